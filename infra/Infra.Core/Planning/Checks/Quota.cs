using Infra.Core.PrefixLists;

namespace Infra.Core.Planning.Checks;

/// <summary>What rules take from the quota of each IP family.</summary>
internal readonly record struct Weight(int V4, int V6)
{
    /// <summary>The fuller family's count.</summary>
    public int Most => Math.Max(V4, V6);

    public static Weight OfList(int entries, bool isV6) => isV6 ? new(0, entries) : new(entries, 0);

    /// <summary>One rule. A group counts in both families, and so does whatever is not known.</summary>
    public static Weight Of(PeerKind kind) => new(kind == PeerKind.Ipv6 ? 0 : 1, kind == PeerKind.Ipv4 ? 0 : 1);

    public static Weight Sum(IEnumerable<Weight> weights) =>
        weights.Aggregate(default(Weight), (sum, weight) => sum.Plus(weight));

    public Weight Plus(Weight other) => new(V4 + other.V4, V6 + other.V6);

    public string Describe(Direction direction) => $"{Most} {(V6 > V4 ? "IPv6" : "IPv4")} {direction.Name()} rules";
}

/// <summary>How much of the rule quota one group uses in one direction.</summary>
/// <param name="Group">The group's key.</param>
/// <param name="Direction">The direction.</param>
/// <param name="Weight">The rules, with a declared prefix list counted as its maximum entries.</param>
/// <param name="Last">The rule that stands last in the files.</param>
internal sealed record QuotaUse(string Group, Direction Direction, Weight Weight, PlannedRule Last)
{
    public int Used => Weight.Most;

    public override string ToString() => Weight.Describe(Direction);
}

/// <summary>Counts rules as EC2 does.</summary>
internal static class Quota
{
    /// <summary>The use of each group and direction.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="rules">The rules to count, where they are not the plan's.</param>
    /// <param name="earlier">The plan that knows the prefix lists which this one no longer has.</param>
    public static List<QuotaUse> Use(Plan plan, IEnumerable<PlannedRule>? rules = null, Plan? earlier = null) =>
        [
            // Text keys, since grouping by a tuple or an enum is compiled anew at each start.
            .. (rules ?? plan.Rules)
                .GroupBy(rule => rule.Rule.Group)
                .SelectMany(group => group.GroupBy(rule => rule.Rule.Direction.Name()))
                .Select(same => Count(same, plan, earlier)),
        ];

    public static void Check(Plan plan, DiagnosticBag diagnostics)
    {
        foreach (var use in Use(plan).Where(use => use.Used > plan.RulesPerGroup))
        {
            diagnostics.Error(
                Codes.Quota,
                use.Last.Location,
                $"'{use.Group}' has {use}{LargestPart(plan, use)}, and the quota is {plan.RulesPerGroup}: merge "
                    + "ranges, split the group, or set 'rulesPerGroup' to your account's quota"
            );
        }
    }

    public static Weight WeightOf(Peer peer, Plan plan, Plan? earlier = null) =>
        DeclaredWeight(peer, plan) ?? DeclaredWeight(peer, earlier) ?? Weight.Of(peer.Kind);

    /// <summary>The weight of a prefix list that the stack creates or declares.</summary>
    public static Weight? DeclaredWeight(Peer peer, Plan? plan)
    {
        if (plan is null || peer.Kind != PeerKind.PrefixList)
        {
            return null;
        }

        if (plan.PrefixList(peer) is { } own)
        {
            return Weight.OfList(own.MaxEntries, own.IsV6);
        }

        string id = plan.Spec.Loaded.Secrets.Reveal(peer).Value;
        return
            plan.Spec.PrefixLists.Concat(plan.Spec.Loaded.LockedLists).FirstOrDefault(list => list.Id == id)
                is { MaxEntries: int entries } existing
            ? Weight.OfList(entries, existing.IsIpv6)
            : null;
    }

    // The variable or prefix list that takes most of the quota, if any takes more than one rule does.
    private static string LargestPart(Plan plan, QuotaUse use)
    {
        var places = plan.Spec.Loaded.Places;
        string? SourceOf(Peer peer)
        {
            bool IsIt(PrefixListSpec list) => list.Variable == peer.Variable || list.Id == peer.Value;
            if (plan.Spec.PrefixLists.FirstOrDefault(IsIt) is { } list)
            {
                return $"the prefix list '{list.Key}' at {list.Location ?? use.Last.Location}";
            }

            var lookup = plan.Spec.Loaded.Lookups.FirstOrDefault(one => one.Name == peer.Via);
            var place = lookup?.Location ?? places.Of("variables", peer.Via);
            return peer.Via is null ? null : $"${{{peer.Via}}}{(place is null ? "" : $" at {place}")}";
        }

        var (source, weight) = plan
            .Rules.Where(rule => rule.Rule.Group == use.Group && rule.Rule.Direction == use.Direction)
            .GroupBy(rule => SourceOf(rule.Rule.Peer), rule => WeightOf(rule.Rule.Peer, plan))
            .Where(same => same.Key is not null)
            .Select(same => (Source: same.Key, Weight: Weight.Sum(same).Most))
            .OrderByDescending(part => part.Weight)
            .FirstOrDefault();
        return weight > 1 ? $", {weight} of them from {source}" : "";
    }

    private static QuotaUse Count(IEnumerable<PlannedRule> rules, Plan plan, Plan? earlier)
    {
        var weight = default(Weight);
        var last = rules.First();
        foreach (var rule in rules)
        {
            weight = weight.Plus(WeightOf(rule.Rule.Peer, plan, earlier));
            last = Location.Order.Compare(rule.Location, last.Location) > 0 ? rule : last;
        }

        return new QuotaUse(last.Rule.Group, last.Rule.Direction, weight, last);
    }
}
