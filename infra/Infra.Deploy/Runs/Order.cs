namespace Infra.Deploy.Runs;

/// <summary>What the order needs to know of one stack's deployment.</summary>
internal sealed record Work(string Stack)
{
    /// <summary>Whether it creates or imports anything, or adds entries to a prefix list.</summary>
    public bool Opens { get; init; }

    /// <summary>Whether it deletes anything, or makes any other change that can cut traffic.</summary>
    public bool Closes { get; init; }

    /// <summary>Whether Pulumi can run a part of it. With a new name or provider, it cannot.</summary>
    public bool CanSplit { get; init; } = true;

    /// <summary>Whether some of its rules name a group that another stack of the run has yet to create.</summary>
    public bool NamesNewGroup { get; init; }

    /// <summary>Whether a prefix list only loses entries. Pulumi does that while it creates, and not after.</summary>
    public bool ShrinksList { get; init; }

    /// <summary>The prefix lists that both gain and lose entries, in the order in which they must change.</summary>
    public IReadOnlyList<string> Swaps { get; init; } = [];

    /// <summary>Whether it deletes a group that a rule of another stack names.</summary>
    public bool DeletesNamedGroup { get; init; }

    /// <summary>Whether a part of it waits for a stack that is not in the run.</summary>
    public bool Waits { get; init; }
}

/// <summary>How much of a stack's deployment one turn runs.</summary>
internal enum TurnKind
{
    /// <summary>What opens traffic.</summary>
    Open,

    /// <summary>The change of one prefix list.</summary>
    Swap,

    /// <summary>All that is left, except what must wait for another stack.</summary>
    Rest,

    /// <summary>What had to wait, if it no longer must.</summary>
    Retry,
}

/// <summary>One run of Pulumi. It starts only if all before it have succeeded.</summary>
/// <param name="Stack">The stack.</param>
/// <param name="Kind">What it runs.</param>
/// <param name="List">For a swap, the list.</param>
internal sealed record Turn(string Stack, TurnKind Kind, string? List = null);

/// <summary>
/// The order of a deployment has two passes: every stack opens, and then every stack closes. Say that the port of a
/// flow from billing to orders changes from 7000 to 7001:
/// <code>
/// orders   Open   creates ingress 7001
/// billing  Rest   creates egress 7001, and deletes egress 7000
/// orders   Rest   deletes ingress 7000
/// </code>
/// Within a run Pulumi creates before it deletes, so the last stack to open needs no second run to close.
/// </summary>
internal static class Order
{
    public static List<Turn> Of(IReadOnlyList<Work> stacks)
    {
        var closingLater = stacks.Where(work => work.Closes && !RunsWhole(work)).ToList();
        var firstPass = FirstPass(stacks, closingLater);

        // A group can only be deleted after the other stacks have revoked their rules that name it.
        var closing = closingLater.OrderBy(work => work.DeletesNamedGroup).ToList();
        if (firstPass is [.., { Kind: not TurnKind.Rest } last] && CanCloseAtOnce(closingLater, last) is { } merged)
        {
            firstPass.RemoveAt(firstPass.Count - 1);
            closing = [merged, .. closing.Where(work => work != merged)];
        }

        // Where two stacks delete groups that name each other, the first keeps its group until the second has closed.
        var retried = closing.SkipLast(1).Where(work => work.DeletesNamedGroup).Union(stacks.Where(work => work.Waits));
        return [.. firstPass, .. closing.Select(Rest), .. retried.Select(work => new Turn(work.Stack, TurnKind.Retry))];
    }

    /// <summary>The stacks that cannot be split, where that lets traffic close before all new is open.</summary>
    public static IEnumerable<string> OutOfOrder(IReadOnlyList<Work> stacks)
    {
        var turns = Of(stacks);
        int FirstTurn(Work work) => turns.FindIndex(turn => turn.Stack == work.Stack);
        bool ClosesBefore(Work closer, Work opener) =>
            closer.Closes && opener.Opens && turns.IndexOf(Rest(closer)) < FirstTurn(opener);

        // These turns come after every stack that runs whole.
        bool opensLate = stacks.Any(work => work.NamesNewGroup || work.Swaps.Count > 0);
        foreach (var whole in stacks.Where(work => work is { Closes: true, CanSplit: false }))
        {
            bool closesTooSoon = (opensLate && RunsWhole(whole)) || stacks.Any(other => ClosesBefore(whole, other));
            bool opensTooLate = stacks.Any(other => other.CanSplit && ClosesBefore(other, whole));
            if (closesTooSoon || opensTooLate)
            {
                yield return whole.Stack;
            }
        }
    }

    private static List<Turn> FirstPass(IReadOnlyList<Work> stacks, List<Work> closingLater)
    {
        var turns = new List<Turn>();

        // A stack that closes nothing is finished in one run.
        turns.AddRange(stacks.Where(work => !work.Closes).Select(Rest));

        // In reverse, so that the stack which closes first opens last, and can do both in one run.
        turns.AddRange(closingLater.Where(work => work is { Opens: true, CanSplit: true }).Reverse().Select(Opening));
        turns.AddRange(stacks.Where(work => work.Closes && RunsWhole(work)).Select(Rest));

        // All new groups exist by now, so the rules that name them can be created.
        foreach (var work in stacks.Where(work => work.NamesNewGroup))
        {
            turns.Add(closingLater.Contains(work) && work.CanSplit ? Opening(work) : Rest(work));
        }

        // A swap both opens and closes, so it stands between the passes.
        foreach (var work in closingLater)
        {
            turns.AddRange(work.Swaps.Select(list => new Turn(work.Stack, TurnKind.Swap, list)));
        }

        return turns;
    }

    private static Turn Opening(Work work) => new(work.Stack, TurnKind.Open);

    private static Turn Rest(Work work) => new(work.Stack, TurnKind.Rest);

    // A stack that cannot be split opens and closes in one run, as late in the first pass as it can.
    private static bool RunsWhole(Work work) => work is { CanSplit: false, Opens: true, DeletesNamedGroup: false };

    // The stack of the last turn of the first pass, if the rest of it can run together with that turn.
    private static Work? CanCloseAtOnce(List<Work> closing, Turn last) =>
        closing.Find(work =>
            work.Stack == last.Stack && !work.ShrinksList && (!work.DeletesNamedGroup || closing.Count == 1)
        );
}
