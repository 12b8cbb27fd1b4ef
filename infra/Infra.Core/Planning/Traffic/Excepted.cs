namespace Infra.Core.Planning.Traffic;

/// <summary>The sources that a policy row does not apply to.</summary>
/// <param name="parties">Ranges, and peers that are known by a name or an ID.</param>
/// <param name="groups">Keys of the stack's groups.</param>
internal sealed class Excepted(List<FlowEnd> parties, HashSet<string> groups)
{
    private readonly List<Cidr> ranges = [.. parties.Select(party => party.Range).OfType<Cidr>()];

    /// <summary>
    /// The parts of a party that the row still applies to. With the office excepted, a rule for a wider range still
    /// counts for the rest of that range. A party with unknown addresses is excepted only by its own name.
    /// </summary>
    public IEnumerable<FlowEnd> Leaves(FlowEnd party)
    {
        if (party.Range is { } range)
        {
            return ranges.Exists(range.Overlaps) ? range.Without(ranges).Select(part => FlowEnd.Of(part)) : [party];
        }

        bool isNamed = party.Kind == PeerKind.Group
            ? groups.Contains(party.Name)
            : parties.Exists(other => other.Name == party.Name);
        return isNamed ? [] : [party];
    }
}
