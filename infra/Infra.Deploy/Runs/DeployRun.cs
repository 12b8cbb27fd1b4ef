using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Review;

namespace Infra.Deploy.Runs;

/// <summary>
/// The one way to deploy. One stack is a list of one, and <c>adopt --apply</c> goes the same way.
/// <list type="number">
/// <item>Check the files of every stack.</item>
/// <item>Prepare each stack: preview it with Pulumi, and pass the gate. This writes nothing to AWS.</item>
/// <item>Show the changes, and ask once.</item>
/// <item>Look again, since EC2 may have changed while the user was reading.</item>
/// <item>Run the turns that <see cref="Order"/> gives, and stop at the first failure.</item>
/// </list>
/// The digest is a hash of what the deployment would do: see <see cref="ChangeDigest"/>. A pipeline passes the reviewed
/// one as <c>--expect</c>. No progress is recorded: after a failure, the next preview shows what is left.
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

    private static string DigestOf(IEnumerable<string?> digests)
    {
        var ofChangingStacks = digests.OfType<string>().ToList();
        return ofChangingStacks.Count == 1 ? ofChangingStacks[0] : PlanDigest.Of(ofChangingStacks);
    }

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

    // Say that dev and prod were reviewed together, and the first attempt failed after dev. Now only prod changes, so
    // the digest differs. But dev's last update has a note of its reviewed digest, and with that the two add up again.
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
