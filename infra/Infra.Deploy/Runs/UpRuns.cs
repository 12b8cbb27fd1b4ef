using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Runs;

/// <summary>
/// Chooses the <c>pulumi up</c> commands for one turn. They leave the same state as one plain <c>up</c>, but sooner.
/// Pulumi saves its whole state after each step, which is called a checkpoint, and asks the provider about every
/// resource. So for one new rule in a stack of 1,000 it gets that rule as its only target, and for 1,000 new rules it
/// runs without checkpoints.
/// </summary>
internal static class UpRuns
{
    // Windows limits a command line to 32,767 characters. Other systems take far more.
    private static readonly int MostCharacters = OperatingSystem.IsWindows() ? 30_000 : 300_000;

    /// <param name="deployment">The steps.</param>
    /// <param name="savedPlan">The file that holds Pulumi to them.</param>
    /// <param name="alwaysRefreshes">Whether the project has <c>refresh: always</c>.</param>
    public static List<UpRun> For(Deployment deployment, byte[] savedPlan, bool alwaysRefreshes)
    {
        var mode = deployment.Mode;
        if (mode.Destroys)
        {
            return [new(mode, null, [])];
        }

        var whole = new UpRun(mode, SavedPlan.WithAnyCredentials(savedPlan), []);
        var changes = SavedPlan.Compare(savedPlan, deployment.State!);
        var facts = FactsOf(deployment) with
        {
            Refreshes = mode.Refreshes || alwaysRefreshes,
            IsRestUnchanged =
                deployment.State!.IsEmpty
                || (deployment.State.Pending.Count == 0 && changes is { HasSilentChanges: false }),
        };
        switch (Shortcuts.Choose(facts))
        {
            case Shortcut.NoCheckpoints:
                return [whole with { SkipsCheckpoints = true }];
            case Shortcut.Targets when Fits(changes!.Urns):
                return [whole with { Targets = changes.Urns }];
            case Shortcut.RulesLast when AllButRules(deployment, savedPlan) is { } early && Fits(early):
                return [new(mode, null, early), whole with { SkipsCheckpoints = true }];
            default:
                return [whole];
        }
    }

    /// <summary>Whether a <c>--target</c> for each of these fits on a command line.</summary>
    public static bool Fits(List<string> urns) => urns.Sum(urn => urn.Length + " --target ".Length) <= MostCharacters;

    private static RunFacts FactsOf(Deployment deployment)
    {
        // In another owner's group, a live rule may be the owner's, and is never imported.
        bool CanBeImported(PreviewStep step) =>
            deployment.Row(step.Name) is not null
            && !deployment.ExistingIds.Contains(step.New!.Known("securityGroupId"));
        var writes = deployment.Preview.Steps.FindAll(step => !step.IsBookkeeping);
        int rules = writes.Count(step => step is { Op: "create", IsRule: true } && CanBeImported(step));
        int others = writes.Count(step => step is { Op: "create", IsRule: false });
        return new RunFacts
        {
            Held = deployment.State!.Resources.Count,
            NewRules = rules,
            OtherCreations = others,
            OtherWrites = writes.Count - rules - others,
            Imports = deployment.Preview.Steps.Exists(step => step.Imports),
        };
    }

    // A rule that a kill leaves out of the state is found by what it allows. The next run imports it, or if its row
    // has gone, knows it from the set's record. So that record is saved first, with checkpoints, and so is all else
    // that is created. Gives null for libraries that keep no such record.
    private static List<string>? AllButRules(Deployment deployment, byte[] savedPlan)
    {
        var sets = SavedPlan.RecordingSets(savedPlan);
        var created = deployment.Preview.Steps.Where(step =>
            step is { Op: "create", IsRule: false, Type: not (PulumiNames.Guard or PulumiNames.Exclusive) }
        );
        return sets.Count == 0 ? null : [.. created.Select(step => step.Urn).Union(sets)];
    }
}
