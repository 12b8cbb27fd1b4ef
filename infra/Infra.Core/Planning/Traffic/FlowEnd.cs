namespace Infra.Core.Planning.Traffic;

/// <summary>A rule, for one of the parties that its peer stands for.</summary>
internal readonly record struct Grant(FlowEnd FlowEnd, PlannedRule Rule);

/// <summary>The far end of traffic: known addresses, or a name whose addresses the files do not give.</summary>
/// <param name="Name">The range, key, ID or variable.</param>
/// <param name="Kind">The kind of peer.</param>
/// <param name="Range">The addresses, where they are known.</param>
internal sealed record FlowEnd(string Name, PeerKind Kind, Cidr? Range = null)
{
    /// <summary>Ranges that hold every address that the party may stand for.</summary>
    public IReadOnlyList<Cidr> Bounds
    {
        get => field ?? [Range!.Value];
        init;
    }

    public bool IsGroup => Kind is PeerKind.Group or PeerKind.ExternalGroup;

    public static FlowEnd Of(Cidr range, string? name = null) =>
        new(name ?? range.ToString(), range.IsV6 ? PeerKind.Ipv6 : PeerKind.Ipv4, range);
}
