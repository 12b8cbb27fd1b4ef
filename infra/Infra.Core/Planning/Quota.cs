using Infra.Core.PrefixLists;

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
    public static List<QuotaUse> Use(Plan plan, IEnumerable<PlannedRule>? rules = null, Plan? earlier = null) =>
        [
            // Text keys, since grouping by a tuple or an enum is compiled anew at each start.
            .. (rules ?? plan.Rules)
                .GroupBy(rule => rule.Rule.Group)
                .SelectMany(group => group.GroupBy(rule => rule.Rule.Direction.Name()))
                .Select(same => Count(same, peer => plan.PrefixList(peer) ?? earlier?.PrefixList(peer))),
        ];

    public static void Check(Plan plan, DiagnosticBag diagnostics)
    {
        foreach (var use in Use(plan).Where(use => use.Used > plan.RulesPerGroup))
        {
            diagnostics.Error(
                Codes.Quota,
                use.Last.Location,
                $"'{use.Group}' has {use}, and the quota is "
                    + $"{plan.RulesPerGroup}: merge ranges, split the group, or set 'rulesPerGroup' to "
                    + "your account's quota"
            );
        }
    }

    /// <summary>Whether the peer counts as IPv4 (false), as IPv6 (true), or as both.</summary>
    public static bool[] Families(Peer peer) =>
        Weight(peer, null) switch
        {
            (_, 0) => [false],
            (0, _) => [true],
            _ => [false, true],
        };

    private static QuotaUse Count(IEnumerable<PlannedRule> rules, Func<Peer, PlannedPrefixList?> listOf)
    {
        int v4 = 0,
            v6 = 0;
        var last = rules.First();
        foreach (var rule in rules)
        {
            var weight = Weight(rule.Rule.Peer, listOf(rule.Rule.Peer));
            (v4, v6) = (v4 + weight.V4, v6 + weight.V6);
            last = Location.Order.Compare(rule.Location, last.Location) > 0 ? rule : last;
        }

        return new QuotaUse(last.Rule.Group, last.Rule.Direction, v6 > v4, Math.Max(v4, v6), last);
    }

    private static (int V4, int V6) Weight(Peer peer, PlannedPrefixList? list) =>
        list is not null
            ? list.IsV6
                ? (0, list.MaxEntries)
                : (list.MaxEntries, 0)
            : (peer.Kind == PeerKind.Ipv6 ? 0 : 1, peer.Kind == PeerKind.Ipv4 ? 0 : 1);
}
