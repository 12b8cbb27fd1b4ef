using Infra.Benchmarks;

// docs/performance.md describes the method. Arguments select the parts below.
if (args is [nameof(FlowLogBenchmark.DuckDb)])
{
    FlowLogBenchmark.DuckDb();
    return;
}

using var tool = new InstalledTool();
var parts = new Dictionary<string, Action<string>>
{
    ["edit"] = Benchmarks.EditLoop,
    ["deploy"] = DeployBenchmark.Run,
    ["scale"] = Benchmarks.Scale,
    ["many"] = ManyStacksBenchmark.Run,
    ["flows"] = ManyStacksBenchmark.SharedFlows,
    ["policy"] = Benchmarks.Policy,
    ["adopt"] = Benchmarks.Adopt,
    ["logs"] = FlowLogBenchmark.Run,
};
foreach (var part in parts.Where(part => args.Length == 0 || args.Contains(part.Key)))
{
    part.Value(tool.Program);
}
