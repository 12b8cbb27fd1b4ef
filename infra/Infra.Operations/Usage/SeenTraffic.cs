using Infra.Operations.Usage.Logs;

namespace Infra.Operations.Usage;

/// <summary>
/// The ports and peers that a rule allowed in one protocol: all while they are few, and else their bounds.
/// </summary>
internal sealed class SeenTraffic
{
    private const int MostListed = 10;

    private readonly List<int> ports = [];
    private readonly List<UInt128> peers = [];
    private int firstPort = int.MaxValue,
        lastPort;
    private UInt128 firstPeer = UInt128.MaxValue,
        lastPeer;

    public void Add(in Sighting sighting)
    {
        (firstPort, lastPort) = (
            Math.Min(firstPort, sighting.Start & 0xffff),
            Math.Max(lastPort, (sighting.End - 1) & 0xffff)
        );
        (firstPeer, lastPeer) = (UInt128.Min(firstPeer, sighting.Peer), UInt128.Max(lastPeer, sighting.Peer));
        if (ports.Count <= MostListed && !ports.Contains(sighting.Port ?? -1))
        {
            ports.Add(sighting.Port ?? -1);
        }

        if (peers.Count <= MostListed && !peers.Contains(sighting.Peer))
        {
            peers.Add(sighting.Peer);
        }
    }

    public void Add(SeenTraffic other)
    {
        (firstPort, lastPort) = (Math.Min(firstPort, other.firstPort), Math.Max(lastPort, other.lastPort));
        (firstPeer, lastPeer) = (UInt128.Min(firstPeer, other.firstPeer), UInt128.Max(lastPeer, other.lastPeer));
        ports.AddRange([.. other.ports.Except(ports)]);
        peers.AddRange([.. other.peers.Except(peers)]);
    }

    /// <summary>Rules that allow all that was seen, and nothing that the wide one does not.</summary>
    public IEnumerable<Rule> Narrow(Rule wide, Protocol protocol) =>
        Services(wide.Service, protocol)
            .SelectMany(service => Peers(wide.Peer).Select(peer => wide with { Service = service, Peer = peer }));

    // The logs have no ICMP types.
    private IEnumerable<Service> Services(Service wide, Protocol protocol)
    {
        if (!protocol.HasPorts)
        {
            return [wide == Service.All ? Service.Of(protocol) : wide];
        }

        return ports.Count <= MostListed && !ports.Contains(-1)
            ? ports.Order().Select(port => Service.Of(protocol, port, port))
            :
            [
                Service.Of(
                    protocol,
                    Math.Max(firstPort, wide.FromPort ?? 0),
                    Math.Min(lastPort, wide.ToPort ?? Service.MaxPort)
                ),
            ];
    }

    // A group or a list says more than the addresses that it has today.
    private IEnumerable<Peer> Peers(Peer wide)
    {
        if (wide.Addresses is null)
        {
            return [wide];
        }

        var first = IpPoint.ToRange(firstPeer);
        return peers.Count <= MostListed
            ? peers.Order().Select(peer => Peer.Of(IpPoint.ToRange(peer)))
            : [Peer.Of(first.Widen((int)UInt128.LeadingZeroCount(firstPeer ^ lastPeer) - (128 - first.Bits)))];
    }
}
