namespace Infra.Benchmarks;

/// <summary>Projects with three stacks of 50 rules, after an edit to an address that all share.</summary>
internal static class ManyStacksBenchmark
{
    private static readonly string[] Stacks = ["dev", "test", "prod"];

    public static void Run(string sgctl)
    {
        using TempFolder few = Projects(100),
            many = Projects(1000);
        foreach (var (words, exitCode) in new[] { ("check", 0), ("diff --against HEAD", 1) })
        {
            var one = Measurement.Of(11, new(few.Path), sgctl, $"{words} --project p0 --stack dev", exitCode);
            var all = Measurement.Of(5, new(few.Path), sgctl, $"{words} --all", exitCode);
            var tenfold = Measurement.Of(3, new(many.Path), sgctl, $"{words} --all", exitCode);
            Console.WriteLine(
                $"| {words} | {one} | {all}, {all.Seconds / one.Seconds:F1} times | {all.PeakBytes / 1e6:F0} MB "
                    + $"| {tenfold}, {tenfold.Seconds / all.Seconds:F1} times | {tenfold.PeakBytes / 1e6:F0} MB |"
            );
        }

        if (TerraformModule.Missing is { } missing)
        {
            Console.WriteLine($"Terraform was not measured. {missing}");
            return;
        }

        using var moto = new Moto();
        foreach (string name in new[] { "p0", "p1", "p2" })
        {
            string code = Workload.Module + Workload.RuleResource("ingress") + Workload.RuleResource("egress");
            few.Write($"{name}/main.tf", code);
            var module = new TerraformModule(few.At(name), moto.Endpoint);
            module.Init();
            Console.WriteLine($"| terraform plan, {name} | {Measurement.Of(1, module.Shell, "terraform", "plan")} |");
        }
    }

    /// <summary>One file of flows that all stacks read, with 200 rows for each project.</summary>
    public static void SharedFlows(string sgctl)
    {
        foreach (int count in new[] { 100, 1000 })
        {
            using var top = new TempFolder();
            Directory.CreateDirectory(top.At(".git"));
            top.Write("shared/addresses.csv", "name,value\noffice,198.51.100.0/24\n");
            string Row(int i)
            {
                var (project, n) = Math.DivRem(i, 200);
                string source = n % 10 == 0 ? "${office}" : $"p{(project + 1 + (n % 40)) % count}:g{n / 10 % 10}";
                return $"{source},p{project}:g{n % 10},tcp,{1000 + n}\n";
            }

            var rows = Enumerable.Range(0, count * 200).Select(Row);
            top.Write("shared/flows.csv", TwoTeams.FlowHead + string.Concat(rows));
            for (int i = 0; i < count; i++)
            {
                var groups = Enumerable.Range(0, 10).Select(key => $"g{key}: {{ name: p{i}g{key} }}");
                top.Write($"p{i}/Pulumi.yaml", $"name: p{i}\nruntime: dotnet\n");
                foreach (var (number, stack) in Stacks.Index())
                {
                    top.Write(
                        $"p{i}/Pulumi.{stack}.yaml",
                        $$"""
                        config:
                          security-groups:vpc: { id: vpc-0000000{{number}} }
                          security-groups:groups: { {{string.Join(", ", groups)}} }
                          security-groups:variableFiles: [../shared/addresses.csv]
                          security-groups:ruleFiles: [../shared/flows.csv]
                        """
                    );
                }
            }

            var one = Measurement.Of(5, new(top.Path), sgctl, "check --project p0 --stack dev");
            var all = Measurement.Of(3, new(top.Path), sgctl, "check --all");
            Console.WriteLine($"| {count * 3:N0} | {count * 200:N0} | {one} | {all} | {all.PeakBytes / 1e6:F0} MB |");
        }
    }

    private static TempFolder Projects(int count)
    {
        var top = new TempFolder();
        top.Write("shared/addresses.csv", "name,value\noffice,198.51.100.0/24\n");
        for (int i = 0; i < count; i++)
        {
            // Each has a flow to the next project, and one from the last.
            top.Write($"p{i}/Pulumi.yaml", $"name: p{i}\nruntime: dotnet\n");
            top.Write($"p{i}/rules.csv", Workload.Rules(47, 24));
            top.Write(
                $"p{i}/flows.csv",
                $"source,destination,protocol,port\np{i}:app,p{(i + 1) % count}:app,tcp,8443\n"
                    + $"${{office}},p{i}:app,tcp,443\n"
            );
            foreach (string stack in Stacks)
            {
                top.Write(
                    $"p{i}/Pulumi.{stack}.yaml",
                    $$"""
                    config:
                      security-groups:vpc: { cidr: 10.0.0.0/16 }
                      security-groups:groups: { app: {} }
                      security-groups:variableFiles: [../shared/addresses.csv]
                      security-groups:ruleFiles: [rules.csv, flows.csv, ../p{{(i + count - 1) % count}}/flows.csv]

                    """
                );
            }
        }

        var shell = new Shell(top.Path);
        shell.Git("init", "-q");
        shell.Git("add", "-A");
        shell.Git("commit", "-qm", "Rules");
        top.Replace("shared/addresses.csv", "198.51.100.0", "203.0.113.0");
        return top;
    }
}
