namespace Infra.Operations.Usage;

/// <summary>The records that one rule matched.</summary>
internal sealed class RuleHits
{
    private Hits certain,
        doubtful;
    private int lastProtocol = -1;
    private SeenTraffic? lastSeen;

    public Hits Certain => certain;

    public Hits Doubtful => doubtful;

    /// <summary>By protocol number. What is most likely a reply is left out.</summary>
    public SortedDictionary<int, SeenTraffic> Seen { get; } = [];

    public void Add(in Sighting sighting, bool isCertain)
    {
        (isCertain ? ref certain : ref doubtful).Add(in sighting);
        if (sighting.Evidence != Evidence.Unlikely)
        {
            if (lastProtocol != sighting.ProtocolNumber)
            {
                lastSeen = SeenIn(lastProtocol = sighting.ProtocolNumber);
            }

            lastSeen!.Add(in sighting);
        }
    }

    public void Add(RuleHits? other)
    {
        if (other is not null)
        {
            certain.Add(other.certain);
            doubtful.Add(other.doubtful);
            foreach (var (protocol, seen) in other.Seen)
            {
                SeenIn(protocol).Add(seen);
            }
        }
    }

    private SeenTraffic SeenIn(int protocol) => Seen.GetValueOrDefault(protocol) ?? (Seen[protocol] = new());
}

/// <summary>Counts the records that each rule matches.</summary>
/// <param name="network">Today's interfaces.</param>
/// <param name="rules">The rules by the number of their group.</param>
/// <param name="anyGroup">Each distinct rule once. An interface that is gone may have been in any group.</param>
/// <param name="count">How many numbers the rules of both kinds have.</param>
/// <param name="since">Records that end before this are left out.</param>
internal sealed class UsageTally(Network network, RuleIndex[] rules, RuleIndex anyGroup, int count, long since)
    : FlowTally(network, rules, since)
{
    /// <summary>By the rule's number.</summary>
    public RuleHits?[] Hits { get; } = new RuleHits[count];

    protected override bool Concerns(Member? member) => true;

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
            if (rule.Number >= 0 && rule.Match(in sighting, Network) is not Answer.No and var answer)
            {
                (Hits[rule.Number] ??= new()).Add(in sighting, answer == Answer.Yes && sighting.IsCertain);
            }
        }
    }
}
