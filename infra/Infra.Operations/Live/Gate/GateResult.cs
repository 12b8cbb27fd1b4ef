namespace Infra.Operations.Live.Gate;

/// <summary>What the gate found. Only blockers stop a deployment.</summary>
internal sealed class GateResult
{
    public List<Blocker> Blockers { get; } = [];

    /// <summary>What may well be meant. It stops only a deployment that no one looks at.</summary>
    public List<Blocker> Doubts { get; } = [];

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

    /// <summary>The strays that <c>exclusive</c> would revoke.</summary>
    public List<LiveRule> Revoked { get; } = [];

    public void Block(BlockerKind kind, PreviewStep step, string message, string fix) =>
        Blockers.Add(new Blocker(kind, step.Name, message, fix));
}
