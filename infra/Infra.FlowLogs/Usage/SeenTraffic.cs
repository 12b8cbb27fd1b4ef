using System.Runtime.InteropServices;
using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>The services and peers that a rule may have admitted, while they are few.</summary>
internal sealed class SeenTraffic
{
    private const int MostServices = 10,
        MostPeers = 256,
        Several = -1;

    // By the first point of ServiceSet.
    private readonly Dictionary<int, Signs> services = [];
    private readonly HashSet<UInt128> peers = new(IpPoint.Comparer);

    public long FirstSeen { get; private set; } = long.MaxValue;

    /// <summary>Every peer, or null where they are too many to keep.</summary>
    public IReadOnlyCollection<UInt128>? Peers => peers.Count <= MostPeers ? peers : null;

    public void Add(in Sighting sighting, bool isCertain)
    {
        if (sighting.IsPlainReply)
        {
            return;
        }

        if (services.Count <= MostServices)
        {
            // Without flags, the reset that a closed port sends to a scanner looks like an answer.
            bool isAnswer =
                sighting.IsMirrored
                && !sighting.IsReset
                && (
                    sighting.HasHandshake || sighting.Direction == Direction.Egress || IpPoint.IsPrivate(sighting.Peer)
                );
            bool isOpened = isCertain && !sighting.MayBeReply;
            int client =
                sighting.ClientPort == FlowRecord.AnyHighPort && sighting.Count > 1 ? Several : sighting.ClientPort;
            ref var signs = ref CollectionsMarshal.GetValueRefOrAddDefault(services, sighting.Start, out _);
            signs = signs.Plus(new Signs(isOpened, isAnswer, isOpened ? client : 0));
        }

        FirstSeen = Math.Min(FirstSeen, sighting.Time);
        if (peers.Count <= MostPeers)
        {
            peers.Add(sighting.Peer);
        }
    }

    public void Add(SeenTraffic other)
    {
        foreach (var (point, signs) in other.services)
        {
            services[point] = services.GetValueOrDefault(point).Plus(signs);
        }

        peers.UnionWith(other.peers);
        FirstSeen = Math.Min(FirstSeen, other.FirstSeen);
    }

    /// <summary>
    /// All services that were seen, or null if one of them is in doubt: a dynamic port, a probe with no answer, or
    /// what may be a reply. To leave that one out could cut it, and to name it could open a port for nothing.
    /// </summary>
    public List<Service>? Services()
    {
        // Passive FTP, RPC and media streams pick their ports from 1024 up, and seldom the same one twice.
        static bool IsSound(KeyValuePair<int, Signs> seen) =>
            seen.Value.IsOpened
            && seen.Key is not (6 << 16 or 17 << 16)
            && (seen.Key & 0xffff)
                < (seen.Value.ClientPort == Several ? FlowRecord.FirstEphemeralPort : FlowRecord.FirstRegisteredPort)
            && (seen.Key >> 16 != 6 || seen.Value.IsAnswered);
        static Service At(int point) =>
            Protocol.FromNumber(point >> 16) is { HasPorts: true } protocol
                ? Service.Of(protocol, point & 0xffff, point & 0xffff)
                : Service.Of(Protocol.FromNumber(point >> 16));
        return services.Count is > 0 and <= MostServices && services.All(IsSound)
            ? [.. services.Keys.Order().Select(At)]
            : null;
    }

    /// <summary>
    /// What shows that something listens on a port. A long connection has many records, but only one client port.
    /// </summary>
    private readonly record struct Signs(bool IsOpened, bool IsAnswered, int ClientPort)
    {
        public Signs Plus(Signs other) =>
            new(
                IsOpened || other.IsOpened,
                IsAnswered || other.IsAnswered,
                ClientPort == 0 ? other.ClientPort
                    : other.ClientPort == 0 || other.ClientPort == ClientPort ? ClientPort
                    : Several
            );
    }
}
