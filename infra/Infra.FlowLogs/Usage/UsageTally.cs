using System.Runtime.InteropServices;

namespace Infra.FlowLogs.Usage;

/// <summary>The records that one rule matched.</summary>
internal sealed class RuleHits
{
    private Hits certain,
        doubtful;

    public Hits Certain => certain;

    public Hits Doubtful => doubtful;

    public SeenTraffic Seen { get; } = new();

    /// <summary>
    /// The first record from the address of each interface that is not in the rule's peer group, and that does not say
    /// since when it has the address. The key is the interface's index. It matters only while the rule has no hit.
    /// </summary>
    public Dictionary<int, long> Undated { get; } = [];

    public bool HasAny { get; private set; }

    public void Add(in Sighting sighting, bool isCertain)
    {
        (isCertain ? ref certain : ref doubtful).Add(in sighting);
        Seen.Add(in sighting, isCertain);
        HasAny = true;
    }

    public void AddUndated(int holder, long time)
    {
        ref long first = ref CollectionsMarshal.GetValueRefOrAddDefault(Undated, holder, out bool exists);
        first = exists ? Math.Min(first, time) : time;
    }

    public void Add(RuleHits? other)
    {
        if (other is not null)
        {
            certain.Add(other.certain);
            doubtful.Add(other.doubtful);
            Seen.Add(other.Seen);
            HasAny |= other.HasAny;
            foreach (var (holder, time) in other.Undated)
            {
                AddUndated(holder, time);
            }
        }
    }
}

/// <summary>Counts the records that each rule matches.</summary>
/// <param name="network">Today's interfaces.</param>
/// <param name="rules">The rules by the number of their group.</param>
/// <param name="anyGroup">Each distinct rule once. An interface that is gone may have been in any group.</param>
/// <param name="count">How many numbers the rules of both kinds have.</param>
/// <param name="stackGroups">The stack's group of each interface, by the interface's index, or -1.</param>
/// <param name="since">Records that end before this are left out.</param>
internal sealed class UsageTally(
    Network network,
    RuleIndex[] rules,
    RuleIndex anyGroup,
    int count,
    int[] stackGroups,
    long since
) : FlowTally(network, rules, since)
{
    /// <summary>By the rule's number.</summary>
    public RuleHits?[] Hits { get; } = new RuleHits[count];

    public CutTable Unexplained { get; } = new();

    protected override bool Concerns(Member? member) => member is null || stackGroups[member.Index] >= 0;

    protected override void SeeUnexplained(in Sighting sighting) =>
        Unexplained.Add(
            new Connection(
                sighting.Peer,
                stackGroups[sighting.Member!.Index],
                sighting.Direction,
                sighting.ProtocolNumber,
                sighting.Port ?? -1
            ),
            in sighting
        );

    protected override void See(in Sighting sighting)
    {
        if (sighting.Member is null)
        {
            Count(anyGroup, in sighting);
            return;
        }

        foreach (int group in sighting.Member.Groups)
        {
            Count(InForce[group], in sighting);
        }
    }

    private void Count(RuleIndex index, in Sighting sighting)
    {
        foreach (var rule in index.Overlapping(in sighting))
        {
            if (rule.Number < 0)
            {
                continue;
            }

            if (rule.Match(in sighting, Network) is not Answer.No and var answer)
            {
                (Hits[rule.Number] ??= new()).Add(in sighting, answer == Answer.Yes && sighting.IsCertain);
            }
            else if (
                rule.Peer.Group >= 0
                && Hits[rule.Number] is not { HasAny: true }
                && sighting.Holders is [{ Live.AttachedAt: null } holder, ..]
            )
            {
                (Hits[rule.Number] ??= new()).AddUndated(holder.Index, sighting.Time);
            }
        }
    }
}
