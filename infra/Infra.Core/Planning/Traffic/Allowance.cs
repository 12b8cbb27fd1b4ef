using System.Runtime.InteropServices;

namespace Infra.Core.Planning.Traffic;

/// <summary>All that one group allows in one direction.</summary>
internal sealed class Allowance
{
    private readonly RangeTree? v4,
        v6;
    private readonly Dictionary<string, (FlowEnd FlowEnd, PeerRules Rules)> named;

    public Allowance(IEnumerable<Grant> grants)
    {
        var byParty = grants
            .GroupBy(grant => grant.FlowEnd.Name)
            .Select(same => (same.First().FlowEnd, Rules: new PeerRules(same.Select(grant => grant.Rule))))
            .ToList();
        named = byParty.Where(peer => peer.FlowEnd.Range is null).ToDictionary(peer => peer.FlowEnd.Name);
        var ranges = byParty
            .Where(peer => peer.FlowEnd.Range is not null)
            .Select(p => (Range: p.FlowEnd.Range!.Value, p.Rules))
            .ToList();
        ranges.Sort((left, right) => left.Range.CompareTo(right.Range));
        int split = ranges.Count(peer => !peer.Range.IsV6);
        v4 = RangeTree.Of(CollectionsMarshal.AsSpan(ranges)[..split]);
        v6 = RangeTree.Of(CollectionsMarshal.AsSpan(ranges)[split..]);
        Opaque = [.. named.Values.Where(peer => !peer.FlowEnd.IsGroup)];
    }

    /// <summary>The peers whose addresses the files do not give.</summary>
    public IEnumerable<(FlowEnd FlowEnd, PeerRules Rules)> Named => named.Values;

    /// <summary>Those of them that stand for addresses, and so may hold any group's members.</summary>
    public IReadOnlyList<(FlowEnd FlowEnd, PeerRules Rules)> Opaque { get; }

    /// <summary>The services that are not certain to be allowed for the whole party.</summary>
    /// <param name="party">The far end.</param>
    /// <param name="services">The services in question.</param>
    /// <param name="withoutOne">Leaves out one rule, which has exactly this party and these services.</param>
    public ServiceSet NotForAll(FlowEnd party, ServiceSet services, bool withoutOne = false)
    {
        if (party.Range is { } range)
        {
            return Tree(range)?.NotForAll(range, services, withoutOne) ?? services;
        }

        var rest = services.Except(withoutOne ? ByName(party).Twice : ByName(party).Allowed);
        return party.Bounds.Aggregate(ServiceSet.Empty, (lacking, bound) =>
            lacking.Union(Tree(bound)?.NotForAll(bound, rest) ?? rest)
        );
    }

    /// <summary>The services that no rule for the party's name, or for an address that it may have, allows.</summary>
    public ServiceSet NotForAny(FlowEnd party, ServiceSet services) =>
        party.Bounds.Aggregate(services.Except(ByName(party).Allowed), (rest, bound) =>
            Tree(bound)?.NotForAny(bound, rest) ?? rest
        );

    /// <summary>Exactly what is not allowed.</summary>
    public IEnumerable<(FlowEnd FlowEnd, ServiceSet Services)> Gaps(FlowEnd party, ServiceSet services) =>
        party.Range is { } range
            ? RangeTree.Gaps(Tree(range), range, services).Select(gap => (FlowEnd.Of(gap.Range), gap.Services))
        : NotForAll(party, services) is { IsEmpty: false } rest ? [(party, rest)]
        : [];

    /// <summary>
    /// The rules that allow any of the services for the party's name, or for an address that it may have.
    /// </summary>
    public IEnumerable<PlannedRule> Allowing(FlowEnd party, ServiceSet services) =>
        ByName(party)
            .Allowing(services)
            .Concat(party.Bounds.SelectMany(bound => Tree(bound)?.Allowing(bound, services) ?? []))
            .DistinctBy(rule => rule.Resource);

    public PeerRules ByName(FlowEnd party) => named.TryGetValue(party.Name, out var peer) ? peer.Rules : PeerRules.None;

    private RangeTree? Tree(Cidr range) => range.IsV6 ? v6 : v4;
}
