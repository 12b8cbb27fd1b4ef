using System.Text;

namespace Infra.FlowLogs.Reading;

/// <summary>Streams a flow log in text, or the CSV result of the manual's Athena query.</summary>
internal sealed class TextLog(string path, IFlowSink sink, bool needsTime, string? format)
{
    private const int BufferBytes = 1 << 18;

    private FlowField[] fields = [];
    private byte separator;
    private int line;
    private bool isOfGateway;

    /// <summary>What the file held that is no flow log of a VPC, or null.</summary>
    public string? PassedOver { get; private set; }

    public void Read(Stream stream)
    {
        byte[] buffer = System.Buffers.ArrayPool<byte>.Shared.Rent(BufferBytes);
        int kept = 0;
        for (int count; (count = stream.Read(buffer, kept, buffer.Length - kept)) > 0;)
        {
            var rest = buffer.AsSpan(0, kept + count);
            for (int end; (end = rest.IndexOf((byte)'\n')) >= 0; rest = rest[(end + 1)..])
            {
                ReadLine(rest[..end]);
            }

            rest.CopyTo(buffer);
            kept = rest.Length < buffer.Length ? rest.Length : throw Bad(
                "this is not a flow log: its lines do not end",
                line + 1
            );
        }

        ReadLine(buffer.AsSpan(0, kept));
        System.Buffers.ArrayPool<byte>.Shared.Return(buffer);
        if (fields.Length == 0 && PassedOver is null)
        {
            throw Bad("the file is empty", null);
        }
    }

    public void ReadLine(ReadOnlySpan<byte> text)
    {
        line++;
        while (text is [.., <= (byte)' '])
        {
            text = text[..^1];
        }

        if (!text.IsEmpty && (fields.Length == 0 || Parse(text) is not null))
        {
            StartFormat(text);
        }
    }

    // Files that were joined repeat their header, and may change their format there.
    private void StartFormat(ReadOnlySpan<byte> text)
    {
        text = text.StartsWith(Encoding.UTF8.Preamble) ? text[3..] : text;
        string first = Encoding.UTF8.GetString(text[..Math.Min(text.Length, 4096)]);
        if (first.Contains('\0'))
        {
            throw Bad("this is not a flow log in UTF-8 text, gzip or Parquet", line);
        }

        if (first.Contains('\r'))
        {
            throw Bad("its lines end in a carriage return alone", line);
        }

        bool isHeader =
            first.Contains("srcaddr", StringComparison.OrdinalIgnoreCase)
            || first.Contains("log-status", StringComparison.OrdinalIgnoreCase);
        if (isHeader)
        {
            separator = (byte)" ,\t".MaxBy(mark => first.Count(c => c == mark));
            string[] names = first.Split((char)separator);
            isOfGateway = FlowFields.AreOfGateway(names);
            fields = isOfGateway ? [] : FlowFields.Of(names, needsTime);
        }

        if (isOfGateway || (!isHeader && first.Contains(" TransitGateway", StringComparison.Ordinal)))
        {
            PassedOver = FlowFields.GatewayLog;
            return;
        }

        if (first == "Permission Check Successful" || first.StartsWith("CWL CONTROL MESSAGE", StringComparison.Ordinal))
        {
            PassedOver = "the text with which CloudWatch tests its access";
            return;
        }

        if (isHeader)
        {
            return;
        }

        if (fields.Length == 0)
        {
            // An export from CloudWatch Logs has the time of the event before each record.
            separator = (byte)' ';
            fields = FlowFields.Of(
                ((first is ['2', _, _, _, '-', ..] ? "time " : "") + (format ?? FlowFields.DefaultFormat)).Split(' '),
                needsTime
            );
            if (Parse(text) is { } reason)
            {
                throw new InputException(
                    Codes.FlowLog,
                    $"there is no header, and this is not the {(format is null ? "default" : "given")} format "
                        + $"({reason}): give the log's fields with --flow-log-format, as 'aws ec2 describe-flow-logs' "
                        + "shows them under LogFormat",
                    new Location(path, line)
                );
            }
        }
        else if (Parse(text) is { } problem)
        {
            throw Bad(problem, line);
        }
    }

    /// <summary>Hands a record on, or says why the line is none.</summary>
    private string? Parse(ReadOnlySpan<byte> text)
    {
        var record = default(FlowRecord);
        ReadOnlySpan<byte> id = [];
        string? unfit = null;
        var all = fields;
        var cells = new FieldSplitter(text, separator);
        for (int i = 0; i < all.Length; i++)
        {
            if (cells.IsAtEnd)
            {
                return $"the line has {i} of {all.Length} fields";
            }

            var value = cells.Next();
            if (all[i] == FlowField.Other)
            {
                continue;
            }

            value = value is [(byte)'"', .., (byte)'"'] ? value[1..^1] : value;
            if (all[i] == FlowField.Interface)
            {
                id = value;
            }
            else if (!FlowFields.TrySet(ref record, all[i], value))
            {
                unfit ??= Unfit(all[i], value);
                if (!FlowFields.IsOfPackets(all[i]))
                {
                    return unfit;
                }
            }
        }

        if (unfit is not null && record.HasPackets)
        {
            return unfit;
        }

        if (!cells.IsAtEnd)
        {
            return $"the line has more than {all.Length} fields";
        }

        if (!FlowFields.Complete(ref record))
        {
            return "the record has no addresses";
        }

        sink.Add(id, in record);
        return null;
    }

    private static string Unfit(FlowField field, ReadOnlySpan<byte> value) =>
        $"{Wording.Quote(Encoding.UTF8.GetString(value))} is no value for {FlowFields.Name(field)}";

    private InputException Bad(string problem, int? number) => LogFiles.Unreadable(new Location(path, number), problem);
}
