using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;

namespace Infra.Operations.Deploying;

/// <summary>One run of <c>pulumi up</c>. Together the runs leave the state that one plain run would, sooner.</summary>
/// <param name="Targets">The only resources to look at. None means all.</param>
/// <param name="SkipsCheckpoints">Saves the state once, at the end, where a kill loses nothing.</param>
/// <param name="FollowsPlan">Whether Pulumi refuses any step that the preview did not have.</param>
internal sealed record UpRun(List<string> Targets, bool SkipsCheckpoints = false, bool FollowsPlan = true)
{
    // Below this, a second start of Pulumi costs more than the checkpoints.
    private const int ManyRules = 100;

    // Windows limits a command line to 32,767 characters.
    private const int MostTargetCharacters = 30_000;

    /// <param name="deployment">The steps, beside EC2.</param>
    /// <param name="state">The stack before them.</param>
    /// <param name="savedPlan">The file of <c>--save-plan</c>, or null where every resource must be looked at.</param>
    public static List<UpRun> For(Deployment deployment, PulumiState state, byte[]? savedPlan)
    {
        var preview = deployment.Preview;
        // In another owner's group, a live rule may be the owner's, and is never imported.
        bool CanBeTakenOver(PreviewStep step) =>
            step.Op == "create"
            && !deployment.ExistingIds.Contains(step.New!.Known("securityGroupId"))
            && (!step.IsRule || deployment.Row(step.Name) is not null);
        var writes = preview.Steps.FindAll(step => !step.IsBookkeeping);
        if (writes.Count(step => step.IsRule) >= ManyRules && writes.TrueForAll(CanBeTakenOver))
        {
            // A rule that a kill leaves out of the state is found by what it allows, and imported by the next run.
            // Nothing else can be, so all else is created first, with checkpoints. Those resources are new, so that run
            // can harm nothing.
            bool IsEarly(PreviewStep step) =>
                step.Op == "create" && !step.IsRule && step.Type is not (PulumiNames.Guard or PulumiNames.Exclusive);
            List<string> early = [.. preview.Steps.Where(IsEarly).Select(step => step.Urn)];
            if (!writes.Exists(IsEarly))
            {
                return [new([], SkipsCheckpoints: true)];
            }

            if (Fits(early))
            {
                return [new(early, FollowsPlan: false), new([], SkipsCheckpoints: true)];
            }
        }

        bool isLarge = state.Resources.Count >= ManyRules && savedPlan is not null;
        return
        [
            new(
                isLarge && SavedPlan.Changing(savedPlan!, state) is { } targets && Fits(targets) ? targets : [],
                writes.Count == 0
            ),
        ];
    }

    private static bool Fits(List<string> urns) =>
        urns.Sum(urn => urn.Length + " --target ".Length)
        <= (OperatingSystem.IsWindows() ? 1 : 10) * MostTargetCharacters;
}
