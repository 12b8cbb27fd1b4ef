using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Cli.Commands;

/// <summary>
/// Most of a small run is loading and compiling code. A second core does that for the later stages, by running them on
/// one row, while the first reads the command line and the settings.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        var spec = new StackSpec("dev", new OneRow()) { RuleFiles = { "rules.csv" } };
        new JsonFields(PlanJson.Of(Planner.Plan(spec, []).Plan!), DiagnosticsJson.Of([])).WriteTo(Stream.Null);
    }

    private sealed class OneRow() : DiskFiles(Path.GetTempPath())
    {
        public override byte[] Read(string path, int maxBytes) =>
            "group,type,protocol,port,peer\na,egress,tcp,1,10.0.0.0/8\n"u8.ToArray();
    }
}
