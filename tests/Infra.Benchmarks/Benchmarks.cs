namespace Infra.Benchmarks;

/// <summary>Each part prints its figures as rows of Markdown.</summary>
internal static class Benchmarks
{
    public static void EditLoop(string sgctl)
    {
        using var project = TempFolder.Project(rules: Workload.Rules(1000, 50));
        var preview = Measurement.Of(21, new Shell(project.Path), sgctl, "preview --stack dev --json");
        Console.WriteLine($"| sgctl preview --json, 1,000 rules | {preview} |");
        if (TerraformModule.Missing is { } missing)
        {
            Console.WriteLine($"Terraform was not measured. {missing}");
            return;
        }

        using var moto = new Moto();
        project.Write("main.tf", Workload.Module + Workload.RuleResource("ingress") + Workload.RuleResource("egress"));
        var module = new TerraformModule(project.Path, moto.Endpoint);
        module.Init();
        var plan = Measurement.Of(3, module.Shell, "terraform", "plan");
        Console.WriteLine($"| terraform plan, the same file | {plan} | {plan.Seconds / preview.Seconds:F0} times |");
    }

    public static void Scale(string sgctl)
    {
        foreach (bool isOneGroup in new[] { false, true })
        {
            using TempFolder small = Project(30_000, isOneGroup),
                large = Project(300_000, isOneGroup);
            foreach (
                var (words, exitCode) in new[]
                {
                    ("preview --json", 0),
                    ("check --json", 0),
                    ("diff --against-rules old.csv --json", 1),
                }
            )
            {
                var (few, many) = (
                    Measurement.Of(5, new(small.Path), sgctl, words, exitCode),
                    Measurement.Of(3, new(large.Path), sgctl, words, exitCode)
                );
                Console.WriteLine(
                    $"| {words.Split(' ')[0]}, {(isOneGroup ? "one group" : "120 rules a group")} | {few} | {many} "
                        + $"| {many.Seconds / few.Seconds:F1} | {many.PeakBytes / 1e6:F0} MB |"
                );
            }
        }
    }

    public static void Policy(string sgctl)
    {
        string rules = Workload.Rules(30_000, 120);
        using TempFolder plain = TempFolder.Project("rulesPerGroup: 120", rules),
            checkedToo = TempFolder.Project("rulesPerGroup: 120\npolicy: [policy.csv]", rules);
        checkedToo.Write("policy.csv", Workload.Policy(1000, 250));
        var (without, with) = (
            Measurement.Of(5, new(plain.Path), sgctl, "check --json"),
            Measurement.Of(5, new(checkedToo.Path), sgctl, "check --json")
        );
        Console.WriteLine(
            $"| check, 30,000 rules | {without} | with 1,000 policy rows | {with} | "
                + $"{with.Seconds / without.Seconds:F2} |"
        );
    }

    public static void Adopt(string sgctl)
    {
        using var ec2 = new FakeEc2();
        for (int i = 0; i < 5000; i++)
        {
            ec2.AddRule(
                i % 50 == 0 ? ec2.AddGroup($"g{i / 50}") : ec2.Groups[^1],
                "tcp",
                1024 + i,
                1024 + i,
                "10.0.0.0/8"
            );
        }

        using var project = TempFolder.Project();
        const int Runs = 5;
        var time = Measurement.Of(
            Runs,
            new Shell(project.Path, ec2.Endpoint),
            sgctl,
            $"adopt --dry-run {string.Join(' ', ec2.Groups.Select(group => $"--group-id {group.Id}"))}"
        );
        Console.WriteLine($"| adopt, 100 groups and 5,000 rules | {time} | {ec2.Calls.Count / (Runs + 1)} calls |");
    }

    private static TempFolder Project(int rules, bool isOneGroup)
    {
        int perGroup = isOneGroup ? rules : 120;
        var project = TempFolder.Project(
            $"rulesPerGroup: {perGroup}",
            Workload.Rules(rules, perGroup, isChanged: true)
        );
        project.Write("old.csv", Workload.Rules(rules, perGroup));
        return project;
    }
}
