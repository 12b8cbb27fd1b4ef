using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Review;

namespace Infra.Deploy.Runs;

/// <summary>
/// The one way to deploy: it prepares every stack, shows that, asks once, and runs the turns of <see cref="Order"/>.
/// One stack is a list of one, also for <c>adopt --apply</c>. What is left after a failure shows in the next previews.
/// </summary>
/// <param name="stacks">The stacks.</param>
/// <param name="run">What they share.</param>
internal sealed class DeployRun(List<StackRun> stacks, RunContext run)
{
    private readonly Dictionary<StackRun, Reviewed> resumed = [];

    /// <summary>Names what all stacks would do. Where just one changes, it is that one's digest.</summary>
    public string? Digest { get; private set; }

    /// <summary>What stops the whole, beside each stack's own blockers.</summary>
    public List<Blocker> Blockers { get; } = [];

    /// <summary>The full paths of the lock files that were written.</summary>
    public SortedSet<string> Files { get; } = new(StringComparer.Ordinal);

    /// <summary>The stacks that some part waits for, as <c>PROJECT/STACK</c>.</summary>
    public List<string> WaitsFor =>
        [.. stacks.SelectMany(stack => stack.Holdback.Stacks).Distinct().Order(StringComparer.Ordinal)];

    /// <summary>Whether nothing is blocked, and nothing has failed.</summary>
    public bool IsFine =>
        Blockers.Count == 0 && !stacks.Exists(stack => stack.Status is StackStatus.Failed or StackStatus.Blocked);

    private List<StackRun> Previewed => stacks.FindAll(stack => stack.Status == StackStatus.NotDeployed);

    /// <summary>Gives whether all is deployed, or in a dry run whether nothing blocks that.</summary>
    /// <param name="show">Is called before the question, and again if a last look finds a blocker.</param>
    /// <exception cref="InputException">The answer was no.</exception>
    public bool Run(Action show)
    {
        try
        {
            stacks.ForEach(stack => stack.Try(stack.CheckFiles));
            if (IsFine)
            {
                Prepare();
            }

            show();
            if (!IsFine || run.Approval.IsDryRun)
            {
                return IsFine;
            }

            Ask();
            Previewed.ForEach(stack => stack.Try(stack.LookAgain));
            if (!IsFine)
            {
                show();
                return false;
            }

            Apply();
            return IsFine && WaitsFor.Count == 0;
        }
        finally
        {
            stacks.ForEach(stack => stack.Try(stack.RemoveIfNew));
        }
    }

    private static string DigestOf(IEnumerable<string?> digests) =>
        digests.OfType<string>().ToList() is var all && all is [var only] ? only : PlanDigest.Of(all);

    private static string? OwnDigest(StackRun stack) => stack.Question is null ? null : stack.Prepared.Digest;

    private void Prepare()
    {
        Tell($"Looking at {Wording.Count(stacks.Count, "stack")}.");
        Parallel.ForEach(stacks, PulumiCli.SeveralAtOnce, stack => stack.Try(stack.SkipIfUnchanged));
        var due = Previewed;
        foreach (var (index, stack) in due.Index())
        {
            Tell($"{stack.Name} ({index + 1} of {due.Count})");
            stack.Try(stack.Prepare);
        }

        if (!IsFine)
        {
            return;
        }

        Digest = DigestOf(due.Select(OwnDigest));
        if (run.Approval.Mismatch(Digest) is { } mismatch && !Resumes(run.Approval.Expected!))
        {
            Blockers.Add(mismatch);
        }

        var outOfOrder = Order.OutOfOrder(due.ConvertAll(stack => stack.Work)).ToList();
        foreach (var stack in due.Where(stack => outOfOrder.Contains(stack.Name)))
        {
            stack.Diagnostics.Warn(
                Codes.HiddenCut,
                null,
                $"{StepSplit.WhyOneRun}. So old traffic may close before all new traffic is open: "
                    + StepSplit.DeployItAlone
            );
        }

        due.ForEach(stack => stack.Try(() => stack.BlockIfUnattended(Digest)));
    }

    // Whether this is what is left of the deployment that is expected. Each stack that it has started knows its part.
    private bool Resumes(string expected)
    {
        var reviews = stacks
            .AsParallel()
            .WithDegreeOfParallelism(PulumiCli.SeveralAtOnce.MaxDegreeOfParallelism)
            .ToDictionary(stack => stack, stack => stack.EarlierReview(expected));
        bool IsWithinReview(StackRun stack) =>
            stack.Question is null || reviews[stack]?.Allows(stack.Prepared.Deployment!) != false;
        if (DigestOf(stacks.Select(stack => reviews[stack]?.Digest ?? OwnDigest(stack))) != expected)
        {
            return false;
        }

        foreach (var (stack, review) in reviews.Where(one => one.Value is not null))
        {
            resumed[stack] = review!;
        }

        return stacks.TrueForAll(IsWithinReview);
    }

    private void Ask()
    {
        var changing = stacks.FindAll(stack => stack.Question is not null);
        string? question =
            stacks.Count == 1 ? stacks[0].Question : $"Deploy this to {Wording.Count(changing.Count, "stack")}?";
        if (changing.Count > 0 && !run.Approval.Confirm(question!))
        {
            string verb = changing.TrueForAll(stack => stack.Plan!.IsPending) ? "imported" : "deployed";
            throw new InputException(Codes.Pulumi, $"nothing was {verb}: when you are ready, {PulumiCli.Again}");
        }
    }

    private void Apply()
    {
        bool WriteLock(StackRun stack) => stack.Try(() => Files.UnionWith(stack.WriteLock()));
        var due = Previewed.ToDictionary(stack => stack.Name);
        Previewed.ForEach(stack => stack.Approve(resumed.GetValueOrDefault(stack)));
        if (!stacks.TrueForAll(WriteLock))
        {
            return;
        }

        // After a failure nothing more runs, or a stack could close what another has failed to replace.
        foreach (var turn in Order.Of([.. due.Values.Select(stack => stack.Work)]))
        {
            var stack = due[turn.Stack];
            if (turn.Kind != TurnKind.Retry)
            {
                string action = turn.Kind == TurnKind.Rest ? "Deploying" : "Opening the new traffic of";
                Tell($"{action} {stack.Name}.");
            }

            // The lock gets the IDs that the turn has found, also if it failed.
            stack.Try(() => stack.Take(turn));
            if (!WriteLock(stack))
            {
                return;
            }
        }
    }

    // With one stack, Pulumi's own lines say enough.
    private void Tell(string line)
    {
        if (stacks.Count > 1)
        {
            run.Surroundings.Log.WriteLine(line);
        }
    }
}
