namespace Infra.FlowLogs.Reading;

/// <summary>The fields of a flow log that we use.</summary>
internal enum FlowField : byte
{
    Other,
    Interface,
    Source,
    Destination,
    SourcePort,
    DestinationPort,
    Protocol,
    Start,
    End,
    Action,
    Status,
    TcpFlags,
    Direction,
    PacketSource,
    PacketDestination,
    Records,
}

/// <summary>Reads the names and values of fields, in text and in Parquet alike.</summary>
internal static class FlowFields
{
    public const string DefaultFormat =
        "version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end "
        + "action log-status";

    public const string GatewayLog = "the flow log of a transit gateway, which has no groups";

    // In the order of the enum.
    private static readonly string[] Names =
    [
        "",
        "interface-id",
        "srcaddr",
        "dstaddr",
        "srcport",
        "dstport",
        "protocol",
        "start",
        "end",
        "action",
        "log-status",
        "tcp-flags",
        "flow-direction",
        "pkt-srcaddr",
        "pkt-dstaddr",
        "records",
    ];

    private const long LastSecond = 253_402_300_799;

    public static string Name(FlowField field) => Names[(int)field];

    public static bool AreOfGateway(IEnumerable<string> names) =>
        names.Any(name => name.TrimStart('"').StartsWith("tgw", StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// Whether a record without packets has no value for a field. Converters fill those with anything, such as None.
    /// </summary>
    public static bool IsOfPackets(FlowField field) =>
        field is not (FlowField.Start or FlowField.End or FlowField.Records or FlowField.Status);

    /// <exception cref="InvalidDataException">A field that we cannot do without is missing.</exception>
    public static FlowField[] Of(IEnumerable<string> names, bool needsTime)
    {
        FlowField[] fields =
        [
            .. names.Select(name =>
                (FlowField)Math.Max(0, Array.FindIndex(Names, known => Spelling.Same(known, name)))
            ),
        ];
        var missing = Enum.GetValues<FlowField>()
            .Where(field =>
                field is >= FlowField.Interface and <= FlowField.Protocol || (needsTime && field == FlowField.End)
            )
            .Except(fields)
            .ToList();
        return missing.Count == 0
            ? fields
            : throw new InvalidDataException(
                $"the log has no {Wording.List(missing.Select(Name), 7)}, so its records cannot be matched: log "
                    + "the default fields"
            );
    }

    /// <summary>Gives false for a value that the field cannot have. A dash, or nothing, is no value.</summary>
    public static bool TrySet(ref FlowRecord record, FlowField field, ReadOnlySpan<byte> text)
    {
        if (text is [] or [(byte)'-'])
        {
            return true;
        }

        switch (field)
        {
            case FlowField.Source:
                return IpPoint.TryParse(text, out record.Source);
            case FlowField.Destination:
                return IpPoint.TryParse(text, out record.Destination);
            case FlowField.PacketSource:
                return IpPoint.TryParse(text, out record.PacketSource);
            case FlowField.PacketDestination:
                return IpPoint.TryParse(text, out record.PacketDestination);
            case FlowField.Action:
                bool isAccepted = text.SequenceEqual("ACCEPT"u8);
                record.Outcome =
                    !record.HasPackets ? record.Outcome
                    : isAccepted ? FlowOutcome.Accepted
                    : FlowOutcome.Rejected;
                return isAccepted || text.SequenceEqual("REJECT"u8);
            case FlowField.Status:
                if (text.SequenceEqual("OK"u8))
                {
                    return true;
                }

                record.Outcome = text.SequenceEqual("NODATA"u8) ? FlowOutcome.NoData : FlowOutcome.Skipped;
                return record.Outcome == FlowOutcome.NoData || text.SequenceEqual("SKIPDATA"u8);
            case FlowField.Direction:
                (record.IsIngress, record.IsEgress) = (text.SequenceEqual("ingress"u8), text.SequenceEqual("egress"u8));
                return record.IsIngress || record.IsEgress;
            default:
                long number = 0;
                foreach (byte c in text)
                {
                    if ((uint)(c - '0') > 9)
                    {
                        return false;
                    }

                    number = (number * 10) + c - '0';
                }

                return text.Length <= 18 && TrySet(ref record, field, number);
        }
    }

    public static bool TrySet(ref FlowRecord record, FlowField field, long number)
    {
        switch (field)
        {
            case FlowField.SourcePort:
                record.SourcePort = (int)number;
                return number is >= 0 and <= FlowRecord.AnyHighPort;
            case FlowField.DestinationPort:
                record.DestinationPort = (int)number;
                return number is >= 0 and <= FlowRecord.AnyHighPort;
            case FlowField.Protocol:
                record.Protocol = (byte)number;
                return number is >= 0 and <= 255;
            case FlowField.TcpFlags:
                record.TcpFlags = (byte)number;
                return number is >= 0 and <= 511;
            case FlowField.Start:
                record.Start = number;
                return number is >= 0 and <= LastSecond;
            case FlowField.End:
                record.End = number;
                return number is >= 0 and <= LastSecond;
            case FlowField.Records:
                record.More = number - 1;
                return number > 0;
            default:
                return false;
        }
    }

    /// <summary>Whether a record that was read in full has all that it needs.</summary>
    public static bool Complete(ref FlowRecord record)
    {
        // With no field for the status, that is how a quiet interface and lost records look. We cannot tell which.
        if (
            record is { Source: var source, Outcome: FlowOutcome.Unsaid }
            && source == 0
            && record.Destination == 0
            && record.Protocol == 0
        )
        {
            record.Outcome = FlowOutcome.Skipped;
        }

        // Neighbour discovery comes from the address ::, which is 0 too.
        return !record.HasPackets || record.Destination != 0;
    }
}
