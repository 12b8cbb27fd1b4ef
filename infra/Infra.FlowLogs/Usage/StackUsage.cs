using Infra.Core.Planning;
using Infra.FlowLogs.Reading;
using Infra.Stacks.Live;

namespace Infra.FlowLogs.Usage;

/// <summary>What the logs say of a rule. The order is that of certainty that it is needed.</summary>
internal enum UseStatus
{
    /// <summary>All of its group's interfaces were logged for long enough, and nothing matches.</summary>
    Unused,

    /// <summary>The logs do not cover its group, or cannot show its traffic.</summary>
    Unknown,

    /// <summary>It may have admitted a connection: one in doubt, or one that no rule is known to explain.</summary>
    Possible,

    /// <summary>It allowed a connection that was opened.</summary>
    Used,
}

/// <summary>The use of one rule.</summary>
/// <param name="Rule">The rule.</param>
/// <param name="Status">The verdict.</param>
/// <param name="Records">How many records it rests on.</param>
/// <param name="LastSeen">The end of the last of those.</param>
/// <param name="Days">For how many days its group was logged.</param>
internal sealed record RuleUse(PlannedRule Rule, UseStatus Status, long Records, DateTimeOffset? LastSeen, double Days)
{
    /// <summary>Rows that would allow what was seen, where the rule allows more.</summary>
    public List<string> Narrower { get; init; } = [];

    /// <summary>Why the status is unknown.</summary>
    public string? Reason { get; init; }

    /// <summary>The other stacks that read the same row. The logs say nothing of them.</summary>
    public List<string> AlsoReadBy { get; init; } = [];

    public string StatusName => Status.ToString().ToLowerInvariant();
}

/// <summary>Which of a stack's rules carry traffic.</summary>
/// <param name="Rules">The use of each rule.</param>
/// <param name="Period">What the logs cover.</param>
/// <param name="Unexplained">The accepted connections that no rule is known to admit.</param>
internal sealed record StackUsage(List<RuleUse> Rules, LogPeriod Period, CutList Unexplained)
{
    public static StackUsage Of(Plan plan, ILiveSource live, LogFiles logs)
    {
        var network = new Network(live.Interfaces());
        var stack = new LiveStack(plan, live, network);
        var byGroup = stack.ByGroup(stack.Others(stack.GroupIds.Values.ToHashSet()));
        var distinct = stack
            .Rules.DistinctBy(rule => rule.Traffic)
            .Select((rule, index) => rule with { Number = stack.Rules.Count + index })
            .ToDictionary(rule => rule.Traffic);
        var anyGroup = new RuleIndex(distinct.Values);
        var keys = stack
            .GroupIds.DistinctBy(group => group.Value)
            .ToDictionary(group => network.NumberOf(group.Value), group => group.Key);
        int[] stackGroups = [.. network.Members.Select(member => member.Groups.FirstOrDefault(keys.ContainsKey, -1))];
        var tallies = logs.Read(() =>
            new UsageTally(network, byGroup, anyGroup, stack.Rules.Count + distinct.Count, stackGroups, logs.Since)
        );
        var coverage = tallies.Select(tally => tally.Coverage).Aggregate((sum, next) => sum.Plus(next));
        var period = new LogPeriod(coverage, stack, logs);
        var (advice, shared) = (new NarrowerRows(stack, network, live), new SharedRows(plan));
        var uses = new List<RuleUse>();
        foreach (var (rule, matcher) in plan.Rules.Zip(stack.Rules))
        {
            string? gap = period.Gaps.GetValueOrDefault(rule.Rule.Group);
            var hits = new RuleHits();
            foreach (var tally in tallies)
            {
                hits.Add(tally.Hits[matcher.Number]);

                // An interface that is gone only keeps a rule from being called unused.
                hits.Add(gap is null ? tally.Hits[distinct[matcher.Traffic].Number] : null);
            }

            gap ??= NeverLogged.Reason(rule.Rule, stack);
            var use = Judge(rule, hits, gap, period, network);
            uses.Add(
                use with
                {
                    Narrower = use.Status == UseStatus.Used && gap is null ? advice.For(rule, hits.Seen) : [],
                    AlsoReadBy = shared.Stacks(rule),
                }
            );
        }

        var unexplained = tallies.Select(tally => tally.Unexplained).Aggregate((sum, table) => sum.Plus(table));
        return new StackUsage(
            uses,
            period,
            new CutList(CutList.Sorted(unexplained.Trim(), keys), unexplained.Unlisted)
        );
    }

    private static RuleUse Judge(PlannedRule rule, RuleHits hits, string? gap, LogPeriod period, Network network)
    {
        // Before its own log begins, the address may have been that of a member.
        bool mayHavePassed = hits.Undated.Any(first =>
            first.Value / 3600 < period.Coverage.Of(network.Members[first.Key]).FirstHour - 1
        );
        var status =
            hits.Certain.Records > 0 ? UseStatus.Used
            : hits.Doubtful.Records > 0 || mayHavePassed ? UseStatus.Possible
            : gap is null ? UseStatus.Unused
            : UseStatus.Unknown;
        var found = status == UseStatus.Used ? hits.Certain : hits.Doubtful;
        return new RuleUse(rule, status, found.Records, Coverage.TimeOf(found.LastSeen), period.Days[rule.Rule.Group])
        {
            Reason = status == UseStatus.Unknown ? gap : null,
        };
    }
}
