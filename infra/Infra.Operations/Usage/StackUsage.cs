using Infra.Core.Planning;
using Infra.Operations.Live;
using Infra.Operations.Usage.Logs;
using Infra.Operations.Writing;

namespace Infra.Operations.Usage;

/// <summary>What the logs say of a rule. The order is that of certainty that it is needed.</summary>
internal enum UseStatus
{
    /// <summary>All of its group's interfaces were logged, and nothing matches.</summary>
    Unused,

    /// <summary>The logs do not cover its group.</summary>
    Unknown,

    /// <summary>Only records that may be replies, or whose peer or interface cannot be resolved, match it.</summary>
    Possible,

    /// <summary>It allowed a connection that was opened.</summary>
    Used,
}

/// <summary>The use of one rule.</summary>
/// <param name="Rule">The rule.</param>
/// <param name="Status">The verdict.</param>
/// <param name="Records">How many records it rests on.</param>
/// <param name="LastSeen">The end of the last of those.</param>
/// <param name="Narrower">Rows that would allow what was seen, where the rule allows more.</param>
internal sealed record RuleUse(
    PlannedRule Rule,
    UseStatus Status,
    long Records,
    DateTimeOffset? LastSeen,
    List<string> Narrower
)
{
    public string StatusName => Status.ToString().ToLowerInvariant();
}

/// <summary>The period of some logs, and the groups that they do not cover, each with the reason.</summary>
internal sealed record LogPeriod(Coverage Coverage, SortedDictionary<string, string> Gaps);

/// <summary>Which of a stack's rules carry traffic.</summary>
internal sealed record StackUsage(List<RuleUse> Rules, LogPeriod Period)
{
    public static StackUsage Of(Plan plan, ILiveSource live, FlowLogs logs)
    {
        var network = new Network(live.Interfaces());
        var stack = new LiveStack(plan, live, network);
        var byGroup = stack.ByGroup(stack.Others(stack.GroupIds.Values.ToHashSet()));
        var distinct = stack
            .Rules.DistinctBy(rule => rule.Traffic)
            .Select((rule, index) => rule with { Number = stack.Rules.Count + index })
            .ToDictionary(rule => rule.Traffic);
        var anyGroup = new RuleIndex(distinct.Values);
        var tallies = logs.Read(() =>
            new UsageTally(network, byGroup, anyGroup, stack.Rules.Count + distinct.Count, logs.Since)
        );
        var coverage = tallies.Select(tally => tally.Coverage).Aggregate((sum, next) => sum.Plus(next));
        var gaps = coverage.Gaps(stack);

        var uses = new List<RuleUse>();
        foreach (var (rule, matcher) in plan.Rules.Zip(stack.Rules))
        {
            bool isCovered = !gaps.ContainsKey(rule.Rule.Group);
            var hits = new RuleHits();
            foreach (var tally in tallies)
            {
                hits.Add(tally.Hits[matcher.Number]);

                // An interface that is gone only keeps a rule from being called unused.
                hits.Add(isCovered ? tally.Hits[distinct[matcher.Traffic].Number] : null);
            }

            uses.Add(Judge(rule, hits, isCovered));
        }

        return new StackUsage(uses, new LogPeriod(coverage, gaps));
    }

    private static RuleUse Judge(PlannedRule rule, RuleHits hits, bool isCovered)
    {
        if (hits.Certain.Records > 0)
        {
            return new RuleUse(
                rule,
                UseStatus.Used,
                hits.Certain.Records,
                Coverage.TimeOf(hits.Certain.LastSeen),
                isCovered ? Narrower(rule, hits) : []
            );
        }

        var status =
            hits.Doubtful.Records > 0 ? UseStatus.Possible
            : isCovered ? UseStatus.Unused
            : UseStatus.Unknown;
        return new RuleUse(rule, status, hits.Doubtful.Records, Coverage.TimeOf(hits.Doubtful.LastSeen), []);
    }

    private static List<string> Narrower(PlannedRule planned, RuleHits hits)
    {
        var rule = planned.Rule;
        bool hasManyPorts =
            rule.Service == Service.All
            || (rule.Service.Protocol.HasPorts && rule.Service.FromPort != rule.Service.ToPort);
        bool hasManyPeers = rule.Peer.Addresses is { } range && range.Length < (range.IsV6 ? 56 : 24);
        if (!hasManyPorts && !hasManyPeers)
        {
            return [];
        }

        var narrow = hits.Seen.SelectMany(seen => seen.Value.Narrow(rule, Protocol.FromNumber(seen.Key))).ToList();
        if (narrow.Contains(rule))
        {
            return [];
        }

        var rows = MergedRows.Of(narrow.Select(one => new NamedRule(planned.Spec with { Rule = one })));
        return rows.ConvertAll(row =>
            RuleCsv.Format([MergedRows.UsualColumns.Select(column => row[column])]).TrimEnd('\n')
        );
    }
}
