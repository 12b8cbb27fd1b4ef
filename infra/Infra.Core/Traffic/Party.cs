namespace Infra.Core.Traffic;

/// <summary>The far end of traffic: known addresses, or a name whose addresses the files do not give.</summary>
/// <param name="Name">The range, key, ID or variable.</param>
/// <param name="Kind">The kind of peer.</param>
/// <param name="Range">The addresses, where they are known.</param>
/// <param name="Bounds">Ranges that hold every address that the name may stand for.</param>
internal sealed record Party(string Name, PeerKind Kind, Cidr? Range, IReadOnlyList<Cidr> Bounds)
{
    public bool IsGroup => Kind is PeerKind.Group or PeerKind.ExternalGroup;

    public static Party Of(Cidr range, string? name = null) =>
        new(name ?? range.ToString(), range.IsV6 ? PeerKind.Ipv6 : PeerKind.Ipv4, range, [range]);
}
