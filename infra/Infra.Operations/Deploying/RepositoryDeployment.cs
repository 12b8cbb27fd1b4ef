using System.Collections.Concurrent;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Review;

namespace Infra.Operations.Deploying;

/// <summary>Deploys many stacks as one. It keeps no record: what is left to do shows in the next previews.</summary>
/// <param name="runs">The stacks.</param>
/// <param name="approval">Who says yes.</param>
/// <param name="organization">The stacks' organization in Pulumi, where it is not the default one.</param>
/// <param name="surroundings">The environment and the log.</param>
internal sealed class RepositoryDeployment(
    List<StackRun> runs,
    Approval approval,
    string? organization,
    Surroundings surroundings
)
{
    private readonly ConcurrentDictionary<StackSpec, Lazy<PulumiState?>> states = [];
    private readonly HashSet<string> names = [.. runs.Select(run => run.Stack.Name)];

    /// <summary>Names what all stacks would do. Where just one changes, it is that one's digest.</summary>
    public string? Digest { get; private set; }

    /// <summary>What stops the whole, beside each stack's own blockers.</summary>
    public List<Blocker> Blockers { get; } = [];

    /// <summary>The full paths of the lock files that were written.</summary>
    public SortedSet<string> Files { get; } = new(StringComparer.Ordinal);

    public bool IsFine =>
        Blockers.Count == 0 && runs.TrueForAll(run => run.Status is not (StackStatus.Failed or StackStatus.Blocked));

    private List<StackRun> Previewed => runs.FindAll(run => run.Status == StackStatus.NotDeployed);

    /// <summary>Gives whether nothing was blocked, and nothing failed.</summary>
    /// <param name="mode">What is asked for.</param>
    /// <param name="clashes">The groups with one name.</param>
    /// <param name="show">Is called before the question.</param>
    /// <exception cref="InputException">The answer was no.</exception>
    public bool Run(DeployMode mode, NameClashes clashes, Action show)
    {
        try
        {
            runs.ForEach(run => run.Try(() => Check(run, clashes)));
            var rollout = IsFine ? Prepare(mode) : null;
            show();
            if (rollout is not null && IsFine && !approval.IsDryRun && Confirm(show))
            {
                Apply(rollout);
            }

            return IsFine;
        }
        finally
        {
            runs.ForEach(run => run.Try(run.RemoveIfNew));
        }
    }

    // What only Pulumi can read is checked with its values, when the stack is previewed.
    private static void Check(StackRun run, NameClashes clashes)
    {
        var found = Planner.Plan(run.Stack.Spec).Diagnostics.Where(one => one.Severity == Severity.Error);
        run.Diagnostics.AddRange(run.Stack.Spec.Loaded.HiddenSettings == HiddenSettings.Nothing ? found : []);
        run.Diagnostics.AddRange(clashes.Of(run.Stack));
    }

    private Rollout? Prepare(DeployMode mode)
    {
        surroundings.Log.WriteLine($"Looking at {Wording.Count(runs.Count, "stack")}.");
        void Look(StackRun run)
        {
            Resolve(run);
            run.SkipIfUnchanged(mode.Refreshes ? null : KnownState(run));
        }

        Parallel.ForEach(runs, PulumiCli.SeveralAtOnce, run => run.Try(() => Look(run)));

        // A group can go only with the rules that other stacks have on it, so those stacks are previewed first.
        var due = Previewed.OrderBy(LosesGroups).ToList();
        foreach (var (index, run) in due.Index())
        {
            surroundings.Log.WriteLine($"{run.Stack.Name} ({index + 1} of {due.Count})");
            run.Try(() => run.Prepare(mode, [.. due.SelectMany(other => other.DeletedIds)]));
        }

        if (!IsFine)
        {
            return null;
        }

        List<string> digests = [.. due.Where(run => run.Changes).Select(run => run.Prepared.Digest!)];
        Digest = digests is [var only] ? only : PlanDigest.Of(digests);
        Blockers.AddRange(approval.Mismatch(Digest) is { } other ? [other] : []);
        var rollout = new Rollout(Previewed);
        foreach (var run in rollout.Early)
        {
            run.Diagnostics.Warn(
                Codes.HiddenCut,
                null,
                "this stack renames, imports or changes its provider, so it opens and closes in one run, and may close "
                    + "traffic before another stack has opened its end: deploy that edit first, by itself"
            );
        }

        due.ForEach(run => run.Try(() => run.Prepared = approval.Doubted(run.Prepared, Digest)));
        return rollout;
    }

    private bool Confirm(Action show)
    {
        int count = runs.Count(run => run.Changes);
        if (count > 0 && !approval.Confirm($"Deploy this to {Wording.Count(count, "stack")}?"))
        {
            throw new InputException(Codes.Pulumi, $"nothing was deployed: when you are ready, {PulumiCli.Again}");
        }

        Previewed.ForEach(run => run.Try(run.LookAgain));
        if (!IsFine)
        {
            show();
        }

        return IsFine;
    }

    private void Apply(Rollout rollout)
    {
        void Lock(StackRun run) => Files.UnionWith(run.WriteLock());
        void Resume(StackRun run)
        {
            states.Clear();
            Resolve(run);
            Lock(run);
            if (run.Waits)
            {
                throw new InputException(Codes.Lock, $"a group that it names is still not deployed: {PulumiCli.Again}");
            }
        }

        if (!runs.TrueForAll(run => run.Try(() => Lock(run))))
        {
            return;
        }

        // After a failure nothing more runs, or a stack could close what another has failed to replace.
        foreach (var (run, what, step) in rollout.Steps(Resume))
        {
            surroundings.Log.WriteLine($"{what} {run.Stack.Name}.");
            if (!run.Try(step))
            {
                return;
            }
        }
    }

    private void Resolve(StackRun run) => run.ResolvePeers(new PeerIds(StateOf), names.Contains);

    private bool LosesGroups(StackRun run) =>
        KnownState(run)?.Resources.Exists(held => held.IsGroup && run.Stack.Plan?.GroupOnceCalled(held.Name) is null)
        == true;

    // The preview says what is wrong.
    private PulumiState? KnownState(StackRun run) => new DiagnosticBag().Try(null, () => StateOf(run.Stack.Spec));

    private PulumiState? StateOf(StackSpec spec) =>
        states.GetOrAdd(spec, _ => new(() => PeerIds.StateOf(spec, organization, surroundings))).Value;
}
