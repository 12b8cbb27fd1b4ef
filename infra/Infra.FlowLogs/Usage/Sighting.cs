using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>Whether something holds, as far as the logs and EC2 show.</summary>
internal enum Answer : byte
{
    No,
    Maybe,
    Yes,
}

/// <summary>How well a record shows that a connection was opened in a direction.</summary>
internal enum Evidence : byte
{
    /// <summary>The record is of the side that opened it, or by its flags of the side that answered.</summary>
    Opened,

    /// <summary>Either side may have opened it.</summary>
    Unclear,

    /// <summary>By its ports, the other side opened it.</summary>
    Unlikely,
}

/// <summary>A connection that a record shows, or may show, as the groups of one interface saw it.</summary>
internal struct Sighting
{
    /// <summary>The interface, or null for one that is gone.</summary>
    public Member? Member;

    public UInt128 Peer;

    /// <summary>The interfaces that have the peer's address today.</summary>
    public Member[] Holders;

    public Direction Direction;

    /// <summary>
    /// The points of <c>ServiceSet</c> that it may be: one, or more where the log does not say.
    /// </summary>
    public int Start,
        End;

    public int ClientPort;

    public Evidence Evidence;

    /// <summary>Whether the record's packets went the other way, as those of a reply do.</summary>
    public bool IsMirrored;

    /// <summary>Whether the record is from the log of the other end.</summary>
    public bool IsSecondHand;

    /// <summary>Whether no rule of the interface is known to admit it.</summary>
    public bool IsUnexplained;

    /// <summary>Whether the record is all but certain to belong to a connection in the other direction.</summary>
    public bool IsPlainReply;

    /// <summary>
    /// Whether only a service's usual ports say that it was opened this way, and the other way is open too.
    /// </summary>
    public bool MayBeReply;

    /// <summary>What the record's TCP flags show.</summary>
    public bool HasHandshake,
        IsReset;

    public long Time,
        Count;

    public readonly int ProtocolNumber => Start >> 16;

    /// <summary>The port, where there is one and the log says it.</summary>
    public readonly int? Port => End - Start == 1 ? Start & 0xffff : null;

    public readonly bool IsCertain => Evidence == Evidence.Opened && Member is not null;

    public void SetService(int protocol, int port, int clientPort)
    {
        ClientPort = clientPort;

        // A packet's later fragments bear no ports, and are logged with 0 for both.
        bool hasPorts = protocol is 6 or 17 && (port, clientPort) != (0, 0);
        Start =
            (protocol << 16)
            + (
                !hasPorts ? 0
                : port == FlowRecord.AnyHighPort ? FlowRecord.FirstEphemeralPort
                : port
            );
        End = hasPorts && port != FlowRecord.AnyHighPort ? Start + 1 : (protocol + 1) << 16;
    }
}

/// <summary>
/// A number of records, and the time of the last. A record, its reply and the other end's count once.
/// </summary>
internal struct Hits
{
    private long own,
        mirrored,
        secondHand;

    public long LastSeen { get; private set; }

    /// <summary>The records whose packets went the way of the connection.</summary>
    public readonly long Own => own;

    public readonly long Records =>
        own > 0 ? own
        : mirrored > 0 ? mirrored
        : secondHand;

    public void Add(in Sighting sighting)
    {
        ref long direct = ref sighting.IsMirrored ? ref mirrored : ref own;
        (sighting.IsSecondHand ? ref secondHand : ref direct) += sighting.Count;
        LastSeen = Math.Max(LastSeen, sighting.Time);
    }

    public void Add(Hits other)
    {
        (own, mirrored, secondHand) = (own + other.own, mirrored + other.mirrored, secondHand + other.secondHand);
        LastSeen = Math.Max(LastSeen, other.LastSeen);
    }
}
