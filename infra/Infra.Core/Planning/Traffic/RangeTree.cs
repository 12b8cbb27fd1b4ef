namespace Infra.Core.Planning.Traffic;

/// <summary>
/// Address ranges of one family with their rules, as a binary tree. Two ranges are apart or one holds the other,
/// so a question about a range follows one path, and no rule is compared with every other.
/// </summary>
/// <example>
/// With tcp/443 from 10.0.0.0/8, and tcp/22 from both 10.1.0.0/17 and 10.1.128.0/17, the root is 10.0.0.0/8. Below it
/// is 10.1.0.0/16, which has no rule of its own, and joins the two halves. Both halves allow tcp/22, so all of the /16
/// has it. Asked what the /16 lacks, the root takes away tcp/443, and the /16 takes away tcp/22.
/// </example>
internal sealed class RangeTree
{
    private readonly Cidr range;
    private readonly PeerRules own = PeerRules.None;
    private readonly RangeTree? lower,
        upper;

    // What the nodes below allow for every address of this range, and what this node or one below allows for any.
    private readonly ServiceSet wholly = ServiceSet.Empty,
        anywhere;

    /// <param name="sorted">Distinct ranges in their natural order; at least one.</param>
    private RangeTree(ReadOnlySpan<(Cidr Range, PeerRules Rules)> sorted)
    {
        var (first, last) = (sorted[0].Range, sorted[^1].Range);
        int shared = (int)UInt128.LeadingZeroCount(first.First ^ last.First) - (128 - first.Bits);
        range = first.Widen(Math.Min(first.Length, shared));
        if (range == first)
        {
            own = sorted[0].Rules;
            sorted = sorted[1..];
        }

        int split = 0;
        while (split < sorted.Length && range.LowerHalf.Contains(sorted[split].Range))
        {
            split++;
        }

        (lower, upper) = (Of(sorted[..split]), Of(sorted[split..]));
        if (lower?.range.Length == range.Length + 1 && upper?.range.Length == range.Length + 1)
        {
            wholly = lower.own.Allowed.Union(lower.wholly).Intersect(upper.own.Allowed.Union(upper.wholly));
        }

        anywhere = own.Allowed.Union(lower?.anywhere ?? ServiceSet.Empty).Union(upper?.anywhere ?? ServiceSet.Empty);
    }

    public static RangeTree? Of(ReadOnlySpan<(Cidr Range, PeerRules Rules)> sorted) =>
        sorted.IsEmpty ? null : new(sorted);

    /// <summary>The services that at least one address of the range lacks.</summary>
    /// <param name="target">The range.</param>
    /// <param name="services">The services in question.</param>
    /// <param name="withoutOne">Leaves out one rule, which has exactly this range and these services.</param>
    public ServiceSet NotForAll(Cidr target, ServiceSet services, bool withoutOne = false)
    {
        if (range == target)
        {
            return services.Except(withoutOne ? own.Twice : own.Allowed).Except(wholly);
        }

        if (!range.Contains(target))
        {
            return services;
        }

        var rest = services.Except(own.Allowed);
        return Towards(target)?.NotForAll(target, rest, withoutOne) ?? rest;
    }

    /// <summary>The services that no address of the range has.</summary>
    public ServiceSet NotForAny(Cidr target, ServiceSet services)
    {
        if (target.Contains(range))
        {
            return services.Except(anywhere);
        }

        if (!range.Contains(target))
        {
            return services;
        }

        var rest = services.Except(own.Allowed);
        return Towards(target)?.NotForAny(target, rest) ?? rest;
    }

    /// <summary>The rules that allow any of the services for any address of the range, widest first.</summary>
    public IEnumerable<PlannedRule> Allowing(Cidr target, ServiceSet services) =>
        !range.Overlaps(target) || !services.Overlaps(anywhere)
            ? []
            : own.Allowing(services)
                .Concat(new[] { lower, upper }.SelectMany(child => child?.Allowing(target, services) ?? []));

    /// <summary>Exactly what is not allowed, as ranges that are apart.</summary>
    public static IEnumerable<(Cidr Range, ServiceSet Services)> Gaps(RangeTree? node, Cidr target, ServiceSet services)
    {
        while (node is not null && node.range.Contains(target) && node.range != target)
        {
            (services, node) = (services.Except(node.own.Allowed), node.Towards(target));
        }

        if (node is null || !target.Contains(node.range))
        {
            return services.IsEmpty ? [] : [(target, services)];
        }

        // What no part of the range has is one gap. Only the rest is followed into the halves.
        services = node.NotForAll(target, services);
        var nowhere = services.Except(node.anywhere);
        var partly = services.Except(nowhere);
        IEnumerable<(Cidr, ServiceSet)> whole = nowhere.IsEmpty ? [] : [(target, nowhere)];
        return partly.IsEmpty
            ? whole
            : whole.Concat(Gaps(node, target.LowerHalf, partly)).Concat(Gaps(node, target.UpperHalf, partly));
    }

    private RangeTree? Towards(Cidr target) => range.LowerHalf.Contains(target) ? lower : upper;
}
