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

    /// <summary>All that is left, but for what must wait for another stack.</summary>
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
        var closing = stacks.Where(work => work.Closes).ToList();
        var whole = closing.FindAll(RunsWhole);
        var split = closing.Except(whole).ToList();

        // The first pass. A stack that closes nothing is done in it.
        List<Turn> first =
        [
            .. stacks.Except(closing).Select(work => new Turn(work.Stack, TurnKind.Rest)),
            .. split.Where(work => work is { Opens: true, CanSplit: true }).Reverse().Select(Opening),
            .. whole.Select(work => new Turn(work.Stack, TurnKind.Rest)),
            .. stacks
                .Where(work => work.NamesNewGroup)
                .Select(work => split.Contains(work) && work.CanSplit ? Opening(work) : new(work.Stack, TurnKind.Rest)),
            .. split.SelectMany(work => work.Swaps.Select(list => new Turn(work.Stack, TurnKind.Swap, list))),
        ];

        // The second pass. A group goes after the rules that other stacks have on it.
        var second = split.OrderBy(work => work.DeletesNamedGroup).ToList();
        if (first is [.., { Kind: not TurnKind.Rest } last] && CanCloseAtOnce(split, last) is { } merged)
        {
            first.RemoveAt(first.Count - 1);
            second = [merged, .. second.Where(work => work != merged)];
        }

        // Where two stacks delete groups that name each other, the first keeps its group until the second has closed.
        var retried = second.SkipLast(1).Where(work => work.DeletesNamedGroup).Union(stacks.Where(work => work.Waits));
        return
        [
            .. first,
            .. second.Select(work => new Turn(work.Stack, TurnKind.Rest)),
            .. retried.Select(work => new Turn(work.Stack, TurnKind.Retry)),
        ];
    }

    /// <summary>The stacks that cannot be split, where that lets traffic close before all new is open.</summary>
    public static IEnumerable<string> OutOfOrder(IReadOnlyList<Work> stacks)
    {
        var turns = Of(stacks);
        int Start(Work work) => turns.FindIndex(turn => turn.Stack == work.Stack);
        int Closing(Work work) => turns.FindIndex(turn => turn.Stack == work.Stack && turn.Kind == TurnKind.Rest);
        bool ClosesTooSoon(Work closer, Work opener) =>
            closer.Closes && opener.Opens && Closing(closer) < Start(opener);
        bool opensLate = stacks.Any(work => work.NamesNewGroup || work.Swaps.Count > 0);
        return stacks
            .Where(work => work is { Closes: true, CanSplit: false })
            .Where(work =>
                (opensLate && RunsWhole(work))
                || stacks.Any(other => ClosesTooSoon(work, other) || (other.CanSplit && ClosesTooSoon(other, work)))
            )
            .Select(work => work.Stack);
    }

    private static Turn Opening(Work work) => new(work.Stack, TurnKind.Open);

    // A stack that cannot be split opens and closes in one run, as late in the first pass as it can.
    private static bool RunsWhole(Work work) => work is { CanSplit: false, Opens: true, DeletesNamedGroup: false };

    // The stack of the last turn of the first pass, if the rest of it can run together with that turn.
    private static Work? CanCloseAtOnce(List<Work> closing, Turn last) =>
        closing.Find(work =>
            work.Stack == last.Stack && !work.ShrinksList && (!work.DeletesNamedGroup || closing.Count == 1)
        );
}
