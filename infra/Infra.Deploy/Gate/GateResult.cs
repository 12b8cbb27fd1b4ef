using Infra.Deploy.Engine;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>What the gate found, or one of its checks. Only blockers stop a deployment.</summary>
internal sealed class GateResult
{
    public List<Blocker> Blockers { get; } = [];

    /// <summary>Possible false alarms. They stop <c>--yes</c>, and at a terminal the user can go on.</summary>
    public List<Blocker> UnattendedBlockers { get; } = [];

    /// <summary>What the reader should know, and what stops nothing.</summary>
    public DiagnosticBag Warnings { get; } = new();

    /// <summary>What the gate could not compare, each with the reason.</summary>
    public List<string> NotCompared { get; } = [];

    /// <summary>Drift that the deployment would not trip over.</summary>
    public List<Difference> Drift { get; } = [];

    /// <summary>
    /// The rows that are live and that Pulumi does not hold: their IDs by resource name. Each is a blocker too.
    /// </summary>
    public Dictionary<string, string> LiveRows { get; } = [];

    /// <summary>All results as one. A blocker that may explain the others comes first.</summary>
    public static GateResult Join(IEnumerable<GateResult> results)
    {
        var all = new GateResult();
        var blockers = new List<Blocker>();
        foreach (var result in results)
        {
            blockers.AddRange(result.Blockers);
            all.UnattendedBlockers.AddRange(result.UnattendedBlockers);
            all.Warnings.AddAll(result.Warnings);
            all.NotCompared.AddRange(result.NotCompared);
            all.Drift.AddRange(result.Drift);
            foreach (var (name, id) in result.LiveRows)
            {
                all.LiveRows[name] = id;
            }
        }

        all.Blockers.AddRange(
            blockers.OrderBy(one => one.Kind != BlockerKind.Project).ThenBy(one => one.Kind != BlockerKind.Killed)
        );
        return all;
    }

    public void Block(BlockerKind kind, PreviewStep step, string message, string fix) =>
        Blockers.Add(new Blocker(kind, step.Name, message, fix));
}
