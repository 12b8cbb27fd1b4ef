using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Infra.Benchmarks;

/// <summary>A first deployment, one edit and no edit of a project of <c>sgctl init</c>, beside Terraform.</summary>
internal static class DeployBenchmark
{
    private const int Repeats = 3;

    public static void Run(string sgctl)
    {
        if ((Engine.Missing ?? TerraformModule.Missing) is { } missing)
        {
            Console.WriteLine($"Deploying was not measured. {missing}");
            return;
        }

        foreach (var (rules, perGroup) in new[] { (50, 10), (1000, 50) })
        {
            var ours = Measure(rules, perGroup, (project, endpoint) => WithStarter(sgctl, project, endpoint));
            var theirs = Measure(rules, perGroup, WithTerraform);
            foreach (var (name, own, other) in ours.Select(one => (one.Key, one.Value, theirs[one.Key])))
            {
                Console.WriteLine($"| {rules:N0} | {name} | {own:F1} s | {other:F1} s | {own / other:F2} |");
            }
        }
    }

    // Pulumi builds the program before each preview and each update, as it does for a user.
    private static Action WithStarter(string sgctl, TempFolder project, string endpoint)
    {
        var shell = Engine.In(project, endpoint);
        shell.Run(sgctl, "init", ".").Expect();
        project.Replace("Pulumi.yaml", "requiredPulumiVersion", "#");
        project.Stack("aws:region: us-east-1\nruleFiles: [rules.csv]");

        // Like Terraform's 'init', the download of packages is not timed.
        shell.Run("dotnet", "restore", "infra").Expect();
        return () => shell.Run(sgctl, "deploy", "--stack", "dev", "--yes").Expect();
    }

    private static Action WithTerraform(TempFolder project, string endpoint)
    {
        project.Write("main.tf", Workload.Module + Workload.RuleResource("ingress") + Workload.RuleResource("egress"));
        var module = new TerraformModule(project.Path, endpoint);
        module.Init();
        return () =>
        {
            module.Run("plan", "-out=saved.plan");
            module.Run("apply", "saved.plan");
        };
    }

    private static OrderedDictionary<string, double> Measure(
        int rules,
        int perGroup,
        Func<TempFolder, string, Action> prepare
    )
    {
        using var moto = new Moto();
        using var log = new WriteLog(moto.Endpoint);
        using var project = new TempFolder();

        // Moto forgets the description of a rule that names a group, which would be drift in every run.
        project.Write("rules.csv", Regex.Replace(Workload.Rules(rules, perGroup), @"Rule \d+ of the service,,", ",,"));
        var deploy = prepare(project, log.Endpoint);
        double Seconds(int fewestWrites)
        {
            var clock = Stopwatch.StartNew();
            deploy();
            return log.Take().Length >= fewestWrites
                ? clock.Elapsed.TotalSeconds
                : throw new InvalidOperationException("The deployment wrote too little.");
        }

        double Edit(int run)
        {
            project.Replace("rules.csv", $"10.0.0.2/32,,tcp,1034,{1034 + run}", $"10.0.0.2/32,,tcp,1034,{1035 + run}");
            return Seconds(1);
        }

        static double Median(Func<int, double> run) =>
            Enumerable.Range(0, Repeats).Select(run).ToList().Order().ElementAt(Repeats / 2);
        return new()
        {
            ["First deployment"] = Seconds(rules),
            ["One edit"] = Median(Edit),
            ["No edit"] = Median(_ => Seconds(0)),
        };
    }
}
