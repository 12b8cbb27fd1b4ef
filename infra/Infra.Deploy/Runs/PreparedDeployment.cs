using Infra.Deploy.Gate;
using Infra.Stacks.Live;
using Infra.Stacks.Review;

namespace Infra.Deploy.Runs;

/// <summary>What a deployment would do, and what stands in its way. Making it has written nothing.</summary>
/// <param name="Gate">The blockers and the drift.</param>
internal sealed record PreparedDeployment(GateResult Gate)
{
    /// <summary>Blockers that are not the gate's: no one has reviewed it, or it has no safe order.</summary>
    public IReadOnlyList<Blocker> OtherBlockers { get; init; } = [];

    public List<Blocker> Blockers => [.. Gate.Blockers, .. OtherBlockers];

    /// <summary>The steps, with what EC2 has. Null where the gate blocks.</summary>
    public Deployment? Deployment { get; init; }

    /// <summary>The file of <c>--save-plan</c>, which holds Pulumi to those steps.</summary>
    public byte[] SavedPlan { get; init; } = [];

    /// <summary>The rows that are live already, and that the steps import: their IDs by resource name.</summary>
    public IReadOnlyDictionary<string, string> Imports { get; init; } = TagSet.Empty;

    public bool ImportsSecret =>
        Deployment?.Preview.Steps.Exists(step => step.Imports && Deployment.Row(step.Name)?.SecretOutputs.Count > 0)
        == true;

    /// <summary>What waits for stacks that are not deployed with it.</summary>
    public Holdback Holdback { get; init; } = Holdback.None;

    /// <summary>The traffic that stays open meanwhile.</summary>
    public List<TrafficChange> Kept
    {
        get
        {
            var ids = Holdback.Steps.Select(step => step.Old!.Id).ToHashSet();
            bool holdsAll = Deployment is not null && Holdback.HoldsAll(Deployment);
            var closed = Changes?.Traffic.Closed ?? [];
            return closed.FindAll(one => holdsAll || one.Rules.Exists(row => ids.Contains(row.Resource)));
        }
    }

    public StepSplit Split => new(Deployment!, SavedPlan);

    public StepChanges? Changes => Deployment?.Changes;

    /// <summary>A hash of what it would do. Null where the gate blocks.</summary>
    public string? Digest => Deployment is null ? null : field ??= new ChangeDigest(Deployment).Value;

    public static PreparedDeployment BlockedBy(Blocker blocker) => new(new GateResult { Blockers = { blocker } });

    /// <summary>What to ask before applying it. Null where only Pulumi's own records change.</summary>
    public string? Question(string stack)
    {
        string imports = $"Import {Wording.Count(Changes?.Imported.Count ?? 0, "resource")} into the stack {stack}";
        return Changes switch
        {
            { Imported.Count: > 0, Writes: 0 } => $"{imports}, with no write to AWS?",
            { Imported.Count: > 0 } => $"{imports}, and deploy the rest?",
            { Writes: > 0 } when Deployment!.Mode.Destroys => $"Delete all of this from {stack}?",
            { Writes: > 0 } or { Unprotected.Count: > 0 } => $"Deploy this to {stack}?",
            _ => null,
        };
    }
}
