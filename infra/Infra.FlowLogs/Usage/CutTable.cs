using System.Runtime.InteropServices;
using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>A connection that an old rule allowed.</summary>
/// <param name="Peer">The address at the other end.</param>
/// <param name="Group">The number of the old rule's group.</param>
/// <param name="Direction">The direction.</param>
/// <param name="Protocol">The protocol's number.</param>
/// <param name="Port">The port, or -1.</param>
internal readonly record struct Connection(UInt128 Peer, int Group, Direction Direction, int Protocol, int Port)
    : IComparable<Connection>
{
    /// <summary>Private peers come first, so that scanners cannot push them off the list.</summary>
    public int CompareTo(Connection other) =>
        (!IpPoint.IsPrivate(Peer), Peer, Group, Direction, Protocol, Port).CompareTo(
            (!IpPoint.IsPrivate(other.Peer), other.Peer, other.Group, other.Direction, other.Protocol, other.Port)
        );
}

/// <summary>
/// The first connections in their order, with their records. It stays small whatever the logs hold, and ends up the
/// same however they are shared among threads.
/// </summary>
internal sealed class CutTable
{
    public const int Most = 10_000;

    private readonly Dictionary<Connection, Hits> connections = [];
    private Connection? last;

    /// <summary>The records of the connections that did not fit.</summary>
    public long Unlisted { get; private set; }

    public void Add(Connection connection, in Sighting sighting)
    {
        if (last is { } limit && connection.CompareTo(limit) > 0)
        {
            Unlisted += sighting.IsMirrored || sighting.IsSecondHand ? 0 : sighting.Count;
            return;
        }

        CollectionsMarshal.GetValueRefOrAddDefault(connections, connection, out _).Add(in sighting);
        if (connections.Count == 2 * Most)
        {
            Trim();
        }
    }

    public CutTable Plus(CutTable other)
    {
        Unlisted += other.Unlisted;
        foreach (var (connection, hits) in other.connections)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(connections, connection, out _).Add(hits);
        }

        return this;
    }

    public IReadOnlyDictionary<Connection, Hits> Trim()
    {
        if (connections.Count > Most)
        {
            var sorted = connections.Keys.Order().ToList();
            last = sorted[Most - 1];
            foreach (var connection in sorted.Skip(Most))
            {
                connections.Remove(connection, out var hits);
                Unlisted += hits.Own;
            }
        }

        return connections;
    }
}
