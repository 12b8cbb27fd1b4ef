namespace Infra.Core.Planning;

/// <summary>How much of the rule quota one group uses in one direction and IP family.</summary>
/// <param name="Group">The group's key.</param>
/// <param name="Direction">The direction.</param>
/// <param name="IsV6">The family.</param>
/// <param name="Used">The rules, with a prefix list of this stack counted as its maximum entries.</param>
/// <param name="Last">The rule that stands last in the files.</param>
internal sealed record QuotaUse(string Group, Direction Direction, bool IsV6, int Used, PlannedRule Last)
{
    public override string ToString() => $"{Used} {(IsV6 ? "IPv6" : "IPv4")} {Direction.Name()} rules";
}

/// <summary>Counts rules as EC2 does.</summary>
internal static class Quota
{
    /// <summary>The fuller family of each group and direction.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="rules">The rules to count, where they are not the plan's.</param>
    /// <param name="earlier">The plan that knows the prefix lists which this one no longer has.</param>
    public static List<QuotaUse> Use(Plan plan, IEnumerable<PlannedRule>? rules = null, Plan? earlier = null)
    {
        var counts = new Dictionary<(string, Direction), (int V4, int V6, PlannedRule Last)>();
        foreach (var rule in rules ?? plan.Rules)
        {
            var key = (rule.Rule.Group, rule.Rule.Direction);
            var (v4, v6, last) = counts.GetValueOrDefault(key, (0, 0, rule));
            var (moreV4, moreV6) = Weight(rule.Rule.Peer, plan.PrefixList(rule.Rule.Peer) ?? earlier?.PrefixList(rule.Rule.Peer));
            counts[key] = (v4 + moreV4, v6 + moreV6, Location.Order.Compare(rule.Location, last.Location) > 0 ? rule : last);
        }

        return
        [
            .. counts.Select(count => new QuotaUse(count.Key.Item1, count.Key.Item2, count.Value.V6 > count.Value.V4,
                Math.Max(count.Value.V4, count.Value.V6), count.Value.Last)),
        ];
    }

    public static void Check(Plan plan, DiagnosticBag diagnostics)
    {
        foreach (var use in Use(plan).Where(use => use.Used > plan.RulesPerGroup))
        {
            diagnostics.Error(Codes.Quota, use.Last.Location, $"'{use.Group}' has {use}, and the quota is "
                + $"{plan.RulesPerGroup}: merge ranges, split the group, or set 'rulesPerGroup' to your account's quota");
        }
    }

    /// <summary>Whether the peer counts as IPv4 (false), as IPv6 (true), or as both.</summary>
    public static bool[] Families(Peer peer) => Weight(peer, null) switch { (_, 0) => [false], (0, _) => [true], _ => [false, true] };

    private static (int V4, int V6) Weight(Peer peer, PrefixLists.PlannedPrefixList? list) => list is not null
        ? list.IsV6 ? (0, list.MaxEntries) : (list.MaxEntries, 0)
        : (peer.Kind == PeerKind.Ipv6 ? 0 : 1, peer.Kind == PeerKind.Ipv4 ? 0 : 1);
}
