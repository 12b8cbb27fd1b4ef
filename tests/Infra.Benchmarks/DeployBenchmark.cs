using System.Diagnostics;

namespace Infra.Benchmarks;

/// <summary>A first deployment of 1,000 rules and one edit of it, beside Terraform.</summary>
internal static class DeployBenchmark
{
    private const int Edits = 3;

    public static void Run(string sgctl)
    {
        if ((Engine.Missing ?? Terraform.Missing) is { } missing)
        {
            Console.WriteLine($"Deploying was not measured. {missing}");
            return;
        }

        var ours = Measure(
            (project, endpoint) =>
            {
                var shell = Engine.Prepare(project, endpoint);
                return () => shell.Run(sgctl, "deploy", "--yes").Expect();
            }
        );
        var theirs = Measure(
            (project, endpoint) =>
            {
                project.Write(
                    "main.tf",
                    Workload.Module + Workload.RuleResource("ingress") + Workload.RuleResource("egress")
                );
                var module = new Terraform(project.Path, endpoint);
                module.Init();
                return () =>
                {
                    module.Run("plan", "-out=saved.plan");
                    module.Run("apply", "saved.plan");
                };
            }
        );
        foreach (
            var (name, own, other) in new[]
            {
                ("First deployment", ours.First, theirs.First),
                ("One edit", ours.Edit, theirs.Edit),
            }
        )
        {
            Console.WriteLine($"| {name} | {own:F0} s | {other:F0} s | {own / other:F2} |");
        }
    }

    private static (double First, double Edit) Measure(Func<TempFolder, string, Action> prepare)
    {
        using var moto = new Moto();
        using var log = new WriteLog(moto.Endpoint);
        using var project = TempFolder.Project("aws:region: us-east-1", Workload.Rules(1000, 50));
        var deploy = prepare(project, log.Endpoint);
        var seconds = new List<double>();
        for (int run = 0; run <= Edits; run++)
        {
            var clock = Stopwatch.StartNew();
            deploy();
            seconds.Add(clock.Elapsed.TotalSeconds);
            if (log.Take().Length < (run == 0 ? 1000 : 1))
            {
                throw new InvalidOperationException("The deployment wrote too little.");
            }

            project.Replace("rules.csv", $"10.0.0.2/32,,tcp,1034,{1034 + run}", $"10.0.0.2/32,,tcp,1034,{1035 + run}");
        }

        return (seconds[0], seconds[1..].Order().ElementAt(Edits / 2));
    }
}
