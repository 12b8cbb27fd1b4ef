namespace Infra.Core.Planning.Traffic;

/// <summary>The rules of one group and direction that have the same peer.</summary>
internal sealed class PeerRules
{
    private readonly (int Start, int End, PlannedRule Rule)[] spans;

    // The sorted array is also a search tree: its middle is the root. This is the furthest end below each node.
    private readonly int[] furthest;

    public PeerRules(IEnumerable<PlannedRule> rules)
    {
        spans =
        [
            .. rules.Select(rule =>
                (ServiceSet.SpanOf(rule.Rule.Service).Start, ServiceSet.SpanOf(rule.Rule.Service).End, rule)
            ),
        ];
        Array.Sort(spans, (left, right) =>
            left.Start != right.Start
                ? left.Start - right.Start
                : string.CompareOrdinal(left.Rule.Resource, right.Rule.Resource)
        );
        furthest = new int[spans.Length];
        Index(0, spans.Length);
        Allowed = ServiceSet.OfSorted(spans.Select(span => (span.Start, span.End)));
        int reached = 0;
        Twice =
            spans.Length < 2
                ? ServiceSet.Empty
                : ServiceSet.OfSorted(
                    spans.Select(span =>
                    {
                        int end = Math.Min(span.End, reached);
                        reached = Math.Max(reached, span.End);
                        return (span.Start, end);
                    })
                );
    }

    public static PeerRules None { get; } = new([]);

    public ServiceSet Allowed { get; }

    /// <summary>What at least two of the rules allow.</summary>
    public ServiceSet Twice { get; }

    /// <summary>The rules that allow any of the services.</summary>
    public IEnumerable<PlannedRule> Allowing(ServiceSet services) =>
        services.Overlaps(Allowed)
            ? services.Spans.SelectMany(span => Search(0, spans.Length, span.Start, span.End))
            : [];

    private int Index(int low, int high)
    {
        int middle = (low + high) / 2;
        return low == high
            ? 0
            : furthest[middle] = Math.Max(spans[middle].End, Math.Max(Index(low, middle), Index(middle + 1, high)));
    }

    private IEnumerable<PlannedRule> Search(int low, int high, int start, int end)
    {
        int middle = (low + high) / 2;
        if (low == high || furthest[middle] <= start || spans[low].Start >= end)
        {
            yield break;
        }

        foreach (
            var rule in Search(low, middle, start, end)
                .Concat(spans[middle].Start < end && spans[middle].End > start ? [spans[middle].Rule] : [])
                .Concat(Search(middle + 1, high, start, end))
        )
        {
            yield return rule;
        }
    }
}
