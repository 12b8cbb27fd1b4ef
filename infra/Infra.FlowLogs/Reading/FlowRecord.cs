namespace Infra.FlowLogs.Reading;

/// <summary>What became of a record's packets.</summary>
internal enum FlowOutcome : byte
{
    /// <summary>The log has no field for it.</summary>
    Unsaid,
    Accepted,
    Rejected,

    /// <summary>The interface was quiet.</summary>
    NoData,

    /// <summary>Records were lost.</summary>
    Skipped,
}

/// <summary>
/// One record of a flow log, without its interface. An address is a point as <see cref="IpPoint"/> has it.
/// </summary>
internal struct FlowRecord
{
    /// <summary>
    /// The port that the manual's Athena query writes for any from <see cref="FirstEphemeralPort"/> up.
    /// </summary>
    public const int AnyHighPort = 65536;

    public const int FirstRegisteredPort = 1024;

    public const int FirstEphemeralPort = 32768;

    public UInt128 Source,
        Destination;

    /// <summary>The packet's own addresses, where they are logged. They differ for pods and NAT gateways.</summary>
    public UInt128 PacketSource,
        PacketDestination;

    /// <summary>Seconds since 1970, or 0 where the log has none.</summary>
    public long Start,
        End;

    /// <summary>How many records this one sums up, beyond itself.</summary>
    public long More;

    public int SourcePort,
        DestinationPort;
    public byte Protocol,
        TcpFlags;
    public FlowOutcome Outcome;
    public bool IsIngress,
        IsEgress;

    public readonly long Count => More + 1;

    public readonly bool HasPackets => Outcome is not (FlowOutcome.NoData or FlowOutcome.Skipped);
}

/// <summary>Takes the records of one thread.</summary>
internal interface IFlowSink
{
    void Add(ReadOnlySpan<byte> interfaceId, in FlowRecord record);
}
