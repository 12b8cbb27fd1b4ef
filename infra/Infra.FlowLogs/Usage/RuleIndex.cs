using System.Runtime.CompilerServices;

namespace Infra.FlowLogs.Usage;

/// <summary>What a rule's peer stands for today.</summary>
/// <param name="Name">Equal for peers that are certain to be the same.</param>
/// <param name="Ranges">Its addresses, where it is a range or a list whose entries are known.</param>
/// <param name="Group">The number of its group, or -1.</param>
internal sealed record LivePeer(string Name, AddressSet? Ranges, int Group = -1)
{
    /// <summary>Whether it is a plain range. The members of a group and the entries of a list change.</summary>
    public bool IsFixed { get; init; }
}

/// <summary>A rule in the form that is matched against records.</summary>
/// <param name="Number">Where a tally keeps its counts, or -1.</param>
/// <param name="Direction">The direction.</param>
/// <param name="Start">Its first point of <c>ServiceSet</c>.</param>
/// <param name="End">The point after its last.</param>
/// <param name="Peer">The peer.</param>
internal sealed record Matcher(int Number, Direction Direction, int Start, int End, LivePeer Peer)
{
    /// <summary>Equal for rules that allow the same, in any group.</summary>
    public string Traffic => $"{Direction} {Start} {End} {Peer.Name}";

    /// <summary>Whether it is certain to allow all that another rule does.</summary>
    public bool Holds(Matcher other) =>
        Direction == other.Direction && Start <= other.Start && End >= other.End && Peer.Name == other.Peer.Name;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Answer MatchPeer(in Sighting sighting, Network network)
    {
        if (Peer.Ranges is { } ranges)
        {
            return ranges.Contains(sighting.Peer) ? Answer.Yes : Answer.No;
        }

        return Peer.Group < 0 ? Answer.Maybe : network.IsMember(in sighting, Peer.Group);
    }

    /// <summary>
    /// For a sighting that the rule overlaps. A rule for one ICMP type may or may not be what was sent.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Answer Match(in Sighting sighting, Network network)
    {
        var answer = MatchPeer(in sighting, network);

        // What no rule is known to admit shows that our picture of some peer is wrong.
        if (
            answer == Answer.No
            && !Peer.IsFixed
            && (sighting.IsUnexplained || (sighting.Member is null && network.HidesAddresses(Peer.Group)))
        )
        {
            return Answer.Maybe;
        }

        return answer == Answer.Yes && (Start > sighting.Start || End < sighting.End) ? Answer.Maybe : answer;
    }
}

/// <summary>Finds the rules of one group that overlap a sighting's protocol and port, with one binary search.</summary>
internal sealed class RuleIndex
{
    private readonly Half ingress,
        egress;

    public RuleIndex(IEnumerable<Matcher> rules)
    {
        Rules = [.. rules];
        ingress = new Half([.. Rules.Where(rule => rule.Direction == Direction.Ingress)]);
        egress = new Half([.. Rules.Where(rule => rule.Direction == Direction.Egress)]);
    }

    public static RuleIndex Empty { get; } = new([]);

    public List<Matcher> Rules { get; }

    public Matcher[] Overlapping(in Sighting sighting) =>
        (sighting.Direction == Direction.Ingress ? ingress : egress).Overlapping(sighting.Start, sighting.End);

    private sealed class Half
    {
        private readonly int[] edges;
        private readonly Matcher[]?[] fromEdge;
        private readonly Matcher[]?[] ofProtocol = new Matcher[512][];
        private readonly Matcher[] rules;

        public Half(Matcher[] rules)
        {
            this.rules = rules;
            edges = [.. rules.SelectMany(rule => new[] { rule.Start, rule.End }).Append(0).Distinct().Order()];
            fromEdge = new Matcher[edges.Length][];
        }

        // The lists are made on first use. Two threads may make the same one, which does no harm.
        public Matcher[] Overlapping(int start, int end)
        {
            if (end - start > 1)
            {
                // Either all of a protocol's ports, or the upper half.
                return ofProtocol[start >> 15] ??= Between(start, end);
            }

            // Each record asks about a client's port too, which mostly lies past all edges but the last.
            int index =
                edges is [.., var beforeLast, var last] && start >= beforeLast
                    ? edges.Length - (start >= last ? 1 : 2)
                    : edges.AsSpan().BinarySearch(start);
            return fromEdge[index < 0 ? ~index - 1 : index] ??= Between(start, end);
        }

        private Matcher[] Between(int start, int end) =>
            Array.FindAll(rules, rule => rule.Start < end && start < rule.End);
    }
}
