namespace Infra.Operations.Deploying;

/// <summary>The order of many stacks: all that opens, in every stack, comes before all that closes.</summary>
internal sealed class Rollout
{
    private readonly List<StackRun> whole,
        opening;

    /// <param name="runs">The stacks that are prepared.</param>
    public Rollout(List<StackRun> runs)
    {
        var closing = runs.FindAll(run => run.Closes);
        opening = closing.FindAll(run => run.CanOpenFirst);

        // Pulumi creates before it deletes, so the last stack to open needs no run of its own to close. A group must
        // wait for the rules that other stacks have on it.
        bool MayCloseEarly(StackRun run) => !run.DeletesGroups || closing.Count == 1;
        var atOnce = closing.Except(opening).Where(MayCloseEarly).ToList();
        if (atOnce.Count == 0 && !runs.Exists(run => run.Waits))
        {
            atOnce.AddRange(opening.Where(MayCloseEarly).OrderByDescending(run => run.Opens).Take(1));
            opening.RemoveAll(atOnce.Contains);
        }

        whole = [.. runs.Except(closing)];
        AtOnce = [.. atOnce.OrderByDescending(run => run.Opens)];
        Last = [.. closing.Except(atOnce).OrderBy(run => run.DeletesGroups)];
        Waiting = runs.FindAll(run => run.Waits);
    }

    /// <summary>The stacks that may close traffic while another has yet to open some.</summary>
    public IEnumerable<StackRun> Early =>
        AtOnce.Where(
            (_, index) => Waiting.Count > 0 || AtOnce.Skip(index + 1).Concat(Last.Except(opening)).Any(run => run.Opens)
        );

    private List<StackRun> AtOnce { get; }

    private List<StackRun> Waiting { get; }

    private List<StackRun> Last { get; }

    /// <summary>Each step is to run only if all before it have succeeded.</summary>
    /// <param name="resolve">Gives a stack that waits the IDs of the groups that exist by then.</param>
    public IEnumerable<(StackRun Run, string What, Action Step)> Steps(Action<StackRun> resolve)
    {
        const string Deploying = "Deploying",
            Opening = "Opening the new traffic of";
        void Resume(StackRun run)
        {
            resolve(run);
            run.Forget();
            Action step = Last.Contains(run) ? run.Open : run.Finish;
            step();
        }

        void Close(StackRun run)
        {
            if (run.DeletesGroups)
            {
                run.Forget();
            }

            run.Finish();
        }

        return
        [
            .. whole.Select(run => (run, Deploying, (Action)run.Finish)),
            .. opening.Select(run => (run, Opening, (Action)run.Open)),
            .. AtOnce.Select(run => (run, Deploying, (Action)run.Finish)),
            .. Waiting.Select(run => (run, "Adding the rules that name new groups to", (Action)(() => Resume(run)))),
            .. Last.Select(run => (run, "Closing the old traffic of", (Action)(() => Close(run)))),
        ];
    }
}
