using Infra.Core.Planning;
using Infra.FlowLogs.Reading;
using Infra.Stacks.Live;

namespace Infra.FlowLogs.Usage;

/// <summary>A connection in the logs that the old rules allowed, and the new ones would not.</summary>
internal sealed record Cut(
    string Group,
    Direction Direction,
    Protocol Protocol,
    int? Port,
    string Peer,
    long Records,
    DateTimeOffset? LastSeen
);

/// <summary>
/// The connections of one certainty, those with most records first, and the records of any beyond them.
/// </summary>
internal sealed record CutList(List<Cut> Cuts, long Unlisted)
{
    public static List<Cut> Sorted(
        IEnumerable<KeyValuePair<Connection, Hits>> connections,
        Dictionary<int, string> keys
    ) =>
        [
            .. connections
                .OrderByDescending(found => found.Value.Records)
                .ThenBy(found => found.Key)
                .Select(found => new Cut(
                    keys[found.Key.Group],
                    found.Key.Direction,
                    Protocol.FromNumber(found.Key.Protocol),
                    found.Key.Port < 0 ? null : found.Key.Port,
                    IpPoint.Format(found.Key.Peer),
                    found.Value.Records,
                    Coverage.TimeOf(found.Value.LastSeen)
                )),
        ];
}

/// <summary>Whether a change cuts a connection.</summary>
internal enum CutVerdict
{
    Cuts,
    CannotTell,
    None,
}

/// <summary>What a change would do to the connections in some logs.</summary>
internal sealed record CutConnections(CutList Certain, CutList Doubtful, LogPeriod Period)
{
    /// <summary>Why the logs cannot show all that the change closes.</summary>
    public List<string> BlindSpots { get; private init; } = [];

    public CutVerdict Verdict =>
        Certain.Cuts.Count > 0 ? CutVerdict.Cuts
        : Doubtful.Cuts.Count > 0 || BlindSpots.Count > 0 ? CutVerdict.CannotTell
        : CutVerdict.None;

    public static CutConnections Between(Plan before, Plan after, ILiveSource live, LogFiles logs)
    {
        var network = new Network(live.Interfaces());
        LiveStack old = new(before, live, network),
            now = new(after, live, network);
        var managed = old.GroupIds.Values.Union(now.GroupIds.Values).ToHashSet();
        var (had, has) = (old.Others(managed), now.Others(managed));
        var (inForce, next) = (old.ByGroup(had), now.ByGroup(has));
        var removed = inForce
            .Zip(next, (was, will) =>
                new RuleIndex(
                    was.Rules.Where(rule => rule.Number >= 0)
                        .ExceptBy(will.Rules.Select(rule => rule.Traffic), rule => rule.Traffic)
                )
            )
            .ToArray();
        int[] groups =
        [
            .. before.Rules.Select(rule =>
                old.GroupIds.TryGetValue(rule.Rule.Group, out string? id) ? network.NumberOf(id) : -1
            ),
        ];
        var change = new RuleChange(inForce, removed, next, groups);
        var tallies = logs.Read(() => new CutTally(network, change, logs.Since));

        // A group that was renamed goes by its new key.
        var keys = now
            .GroupIds.Concat(old.GroupIds)
            .DistinctBy(group => group.Value)
            .ToDictionary(group => network.NumberOf(group.Value), group => group.Key);
        var certain = tallies.Select(tally => tally.Certain).Aggregate((sum, table) => sum.Plus(table));
        var doubtful = tallies.Select(tally => tally.Doubtful).Aggregate((sum, table) => sum.Plus(table));
        var coverage = tallies.Select(tally => tally.Coverage).Aggregate((sum, other) => sum.Plus(other));
        var sure = certain.Trim();
        var period = new LogPeriod(coverage, old, logs);
        bool IsKept(Matcher rule) =>
            groups[rule.Number] >= 0 && next[groups[rule.Number]].Rules.Exists(other => other.Holds(rule));
        var names = after.Rules.Select(rule => rule.Rule).ToHashSet();
        var closed = old
            .Rules.Where(rule =>
                !IsKept(rule) && (groups[rule.Number] >= 0 || !names.Contains(before.Rules[rule.Number].Rule))
            )
            .Select(rule => before.Rules[rule.Number].Rule);
        string? BlindSpot(Rule rule) =>
            period.Gaps.TryGetValue(rule.Group, out string? gap) ? $"the logs do not cover '{rule.Group}' ({gap})"
            : NeverLogged.Reason(rule, old) is { } reason ? $"the logs cannot show the use of '{rule}' ({reason})"
            : null;
        return new CutConnections(
            new CutList(CutList.Sorted(sure, keys), certain.Unlisted),
            new CutList(
                CutList.Sorted(doubtful.Trim().Where(found => !sure.ContainsKey(found.Key)), keys),
                doubtful.Unlisted
            ),
            period
        )
        {
            BlindSpots = [.. closed.Select(BlindSpot).OfType<string>().Distinct()],
        };
    }
}
