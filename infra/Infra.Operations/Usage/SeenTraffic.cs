using System.Runtime.InteropServices;
using Infra.Operations.Usage.Logs;

namespace Infra.Operations.Usage;

/// <summary>The services and peers that a rule may have admitted, while they are few.</summary>
internal sealed class SeenTraffic
{
    private const int MostServices = 10,
        MostPeers = 256;

    // By the first point of ServiceSet.
    private readonly Dictionary<int, Marks> services = [];
    private readonly HashSet<UInt128> peers = new(IpPoint.Comparer);

    [Flags]
    private enum Marks
    {
        None = 0,
        Opened = 1,
        Answered = 2,
    }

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
            CollectionsMarshal.GetValueRefOrAddDefault(services, sighting.Start, out _) |=
                (isCertain && !sighting.MayBeReply ? Marks.Opened : Marks.None)
                | (isAnswer ? Marks.Answered : Marks.None);
        }

        FirstSeen = Math.Min(FirstSeen, sighting.Time);
        if (peers.Count <= MostPeers)
        {
            peers.Add(sighting.Peer);
        }
    }

    public void Add(SeenTraffic other)
    {
        foreach (var (point, marks) in other.services)
        {
            services[point] = services.GetValueOrDefault(point) | marks;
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
        static bool IsSound(KeyValuePair<int, Marks> seen) =>
            seen.Value.HasFlag(Marks.Opened)
            && (seen.Key & 0xffff) < FlowRecord.FirstEphemeralPort
            && (seen.Key >> 16 != 6 || seen.Value.HasFlag(Marks.Answered));
        static Service At(int point) =>
            Protocol.FromNumber(point >> 16) is { HasPorts: true } protocol
                ? Service.Of(protocol, point & 0xffff, point & 0xffff)
                : Service.Of(Protocol.FromNumber(point >> 16));
        return services.Count is > 0 and <= MostServices && services.All(IsSound)
            ? [.. services.Keys.Order().Select(At)]
            : null;
    }
}
