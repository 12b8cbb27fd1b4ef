namespace Infra.FlowLogs.Usage;

/// <summary>The rules before and after a change, each by the number of their group.</summary>
/// <param name="Before">All that was in force.</param>
/// <param name="Removed">Those of the stack's rules that the same group no longer has.</param>
/// <param name="After">All that will be in force.</param>
/// <param name="RemovedGroups">The group of each old rule, by the rule's number.</param>
internal sealed record RuleChange(RuleIndex[] Before, RuleIndex[] Removed, RuleIndex[] After, int[] RemovedGroups)
{
    /// <summary>The removed rules of all groups, for the interfaces that are gone.</summary>
    public RuleIndex AnyRemoved { get; } = new(Removed.SelectMany(index => index.Rules));
}

/// <summary>Collects the connections that a removed rule allowed, and that no other allows.</summary>
internal sealed class CutTally(Network network, RuleChange change, long since)
    : FlowTally(network, change.Before, since)
{
    public CutTable Certain { get; } = new();

    public CutTable Doubtful { get; } = new();

    protected override bool Concerns(Member? member)
    {
        foreach (int group in member?.Groups ?? [])
        {
            if (change.Removed[group].Rules.Count > 0)
            {
                return true;
            }
        }

        return member is null;
    }

    protected override void See(in Sighting sighting)
    {
        if (sighting.Member is { } member)
        {
            foreach (int group in member.Groups)
            {
                Judge(change.Removed[group].Overlapping(in sighting), group, member.Groups, in sighting);
            }

            return;
        }

        // The other groups of an interface that is gone are not known.
        var removed = change.AnyRemoved.Overlapping(in sighting).AsSpan();
        for (int start = 0, end = 0; start < removed.Length; start = end)
        {
            int group = change.RemovedGroups[removed[start].Number];
            while (end < removed.Length && change.RemovedGroups[removed[end].Number] == group)
            {
                end++;
            }

            Judge(removed[start..end], group, [group], in sighting);
        }
    }

    private void Judge(ReadOnlySpan<Matcher> removed, int group, ReadOnlySpan<int> groups, in Sighting sighting)
    {
        var cut = Answer.No;
        foreach (var rule in removed)
        {
            var had = rule.Match(in sighting, Network);
            if (had != Answer.No && StillAllowed(rule, groups, in sighting) is not Answer.Yes and var has)
            {
                cut =
                    cut == Answer.Yes || (had == Answer.Yes && has == Answer.No && sighting.IsCertain)
                        ? Answer.Yes
                        : Answer.Maybe;
            }
        }

        if (cut != Answer.No)
        {
            (cut == Answer.Yes ? Certain : Doubtful).Add(
                new Connection(sighting.Peer, group, sighting.Direction, sighting.ProtocolNumber, sighting.Port ?? -1),
                in sighting
            );
        }
    }

    // If the old rule allowed it, then so does a new one with the same peer, whoever that is.
    private Answer StillAllowed(Matcher old, ReadOnlySpan<int> groups, in Sighting sighting)
    {
        var best = Answer.No;
        foreach (int group in groups)
        {
            foreach (var rule in change.After[group].Overlapping(in sighting))
            {
                var peer = rule.Peer.Name == old.Peer.Name ? Answer.Yes : rule.MatchPeer(in sighting, Network);
                if (
                    peer == Answer.Yes
                    && rule.Start <= Math.Max(old.Start, sighting.Start)
                    && rule.End >= Math.Min(old.End, sighting.End)
                )
                {
                    return Answer.Yes;
                }

                best = peer == Answer.No ? best : Answer.Maybe;
            }
        }

        return best;
    }
}
