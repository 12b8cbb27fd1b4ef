using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Deploying;

/// <summary>Divides a deployment into runs. Together they leave the state that one plain run would, sooner.</summary>
internal static class UpRuns
{
    // Below this, a second start of Pulumi costs more than the checkpoints.
    private const int ManyRules = 100;

    // Windows limits a command line to 32,767 characters.
    private const int MostTargetCharacters = 30_000;

    public static List<UpRun> For(Deployment deployment, byte[] savedPlan)
    {
        var (preview, state, mode) = (deployment.Preview, deployment.State!, deployment.Mode);
        if (mode.Destroys)
        {
            return [new(mode, null, [])];
        }

        byte[] plan = SavedPlan.WithAnyCredentials(savedPlan);
        var writes = preview.Steps.FindAll(step => !step.IsBookkeeping);

        // In another owner's group, a live rule may be the owner's, and is never imported.
        bool CanBeTakenOver(PreviewStep step) =>
            step.Op == "create"
            && !deployment.ExistingIds.Contains(step.New!.Known("securityGroupId"))
            && (!step.IsRule || deployment.Row(step.Name) is not null);
        if (writes.Count(step => step.IsRule) >= ManyRules && writes.TrueForAll(CanBeTakenOver))
        {
            // A rule that a kill leaves out of the state is found by what it allows. The next run imports it, or if its
            // row has gone, knows it from the set's record. So that record is saved first, with checkpoints, and so is
            // all else that is created. Those resources are new, so that run can harm nothing.
            bool IsEarly(PreviewStep step) =>
                step.Op == "create" && !step.IsRule && step.Type is not (PulumiNames.Guard or PulumiNames.Exclusive);
            var sets = SavedPlan.RecordingSets(savedPlan);
            List<string> early = [.. preview.Steps.Where(IsEarly).Select(step => step.Urn).Union(sets)];
            if (sets.Count > 0 && Fits(early))
            {
                return [new(mode, null, early), new(mode, plan, [], SkipsCheckpoints: true)];
            }
        }

        // A refresh must look at every resource.
        var targets = state.Resources.Count >= ManyRules && !mode.Refreshes ? SavedPlan.Changing(savedPlan, state) : [];
        return [new(mode, plan, targets is not null && Fits(targets) ? targets : [], writes.Count == 0)];
    }

    /// <summary>Whether a run of <see cref="Opening"/> can come first, and leave all else as it is.</summary>
    public static bool CanOpenFirst(PreparedDeployment prepared) =>
        prepared.Changes!.Imported.Count == 0
        && SavedPlan.Changing(prepared.SavedPlan, prepared.Deployment!.State!) is not null
        && Fits(Opening(prepared.Deployment).Targets);

    /// <summary>A run that creates what is new. A guard and <c>exclusive</c> need all rules, and wait.</summary>
    public static UpRun Opening(Deployment deployment)
    {
        var steps = deployment.Preview.Steps.Where(step =>
            step is { Op: "create", Type: not (PulumiNames.Guard or PulumiNames.Exclusive) }
        );
        return new(new DeployMode(false, false), null, [.. steps.Select(step => step.Urn)]);
    }

    private static bool Fits(List<string> urns) =>
        urns.Sum(urn => urn.Length + " --target ".Length)
        <= (OperatingSystem.IsWindows() ? 1 : 10) * MostTargetCharacters;
}
