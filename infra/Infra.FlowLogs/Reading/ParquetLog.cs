using System.Text;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace Infra.FlowLogs.Reading;

/// <summary>Reads a flow log in Parquet, one row group at a time.</summary>
internal static class ParquetLog
{
    // The library reads a column of a row group whole. Large groups are read by one thread at a time, to bound memory.
    private const int LargeRowGroup = 50_000,
        HugeRowGroup = 250_000;
    private static readonly Lock OneLargeGroup = new();

    /// <summary>Gives what the file is, if it is no flow log of a VPC.</summary>
    public static string? Read(Stream stream, IFlowSink sink, bool needsTime)
    {
        var reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
        var columns = reader.Schema.GetDataFields();
        if (FlowFields.AreOfGateway(columns.Select(column => column.Name)))
        {
            return FlowFields.GatewayLog;
        }

        var fields = FlowFields.Of(columns.Select(column => column.Name), needsTime);
        for (int i = 0; i < reader.RowGroupCount; i++)
        {
            using var group = reader.OpenRowGroupReader(i);
            lock (group.RowCount > LargeRowGroup ? OneLargeGroup : new Lock())
            {
                ReadGroup(group, columns, fields, sink);
            }
        }

        return null;
    }

    private static void ReadGroup(ParquetRowGroupReader group, DataField[] columns, FlowField[] fields, IFlowSink sink)
    {
        FreeMemory(group);
        var records = new FlowRecord[checked((int)group.RowCount)];
        var ids = new byte[records.Length][];
        var known = new HashSet<byte[]>(IdComparer.Instance).GetAlternateLookup<ReadOnlySpan<byte>>();
        byte[] utf8 = new byte[256];
        var unfit = new FlowField[records.Length];
        foreach (var (column, field) in columns.Zip(fields).Where(pair => pair.Second != FlowField.Other))
        {
            bool SetText(int row, ReadOnlyMemory<char> text)
            {
                var value = utf8.AsSpan(0, Encoding.UTF8.GetBytes(text.Span, utf8));
                if (field != FlowField.Interface)
                {
                    return FlowFields.TrySet(ref records[row], field, value);
                }

                known.Add(value);
                return known.TryGetValue(value, out ids[row]!);
            }

            bool SetNumber(int row, long number) => FlowFields.TrySet(ref records[row], field, number);

            FreeMemory(group);
            using var data = group.ReadRawColumnDataBaseAsync(column).AsTask().GetAwaiter().GetResult();
            var refused = data switch
            {
                RawColumnData<int> numbers => Each(numbers, column, records.Length, (row, n) => SetNumber(row, n)),
                RawColumnData<long> numbers => Each(numbers, column, records.Length, SetNumber),
                RawColumnData<double> numbers => Each(numbers, column, records.Length, (row, n) =>
                    double.IsNaN(n) || SetNumber(row, (long)n)
                ),
                RawColumnData<ReadOnlyMemory<char>> texts => Each(texts, column, records.Length, SetText),
                _ => throw new InvalidDataException($"the column {column.Name} holds neither text nor whole numbers"),
            };
            if (refused.Count > 0 && !FlowFields.IsOfPackets(field))
            {
                throw Unfit(refused[0], field);
            }

            refused.ForEach(row => unfit[row] = field);
        }

        for (int row = 0; row < records.Length; row++)
        {
            if (unfit[row] != FlowField.Other && records[row].HasPackets)
            {
                throw Unfit(row, unfit[row]);
            }

            sink.Add(
                FlowFields.Complete(ref records[row])
                    ? ids[row]
                    : throw new InvalidDataException("a record has no addresses"),
                in records[row]
            );
        }
    }

    // Left to itself, the collector lets several columns and row groups pile up.
    private static void FreeMemory(ParquetRowGroupReader group)
    {
        if (group.RowCount > HugeRowGroup)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private static InvalidDataException Unfit(int row, FlowField field) =>
        new($"row {row + 1} of a row group has no valid {FlowFields.Name(field)}");

    /// <summary>Hands each value that is not null on, and gives the rows that were refused.</summary>
    private static List<int> Each<T>(RawColumnData<T> data, DataField column, int rows, Func<int, T, bool> set)
        where T : struct
    {
        var refused = new List<int>();
        var values = data.Values;
        var levels = column.MaxDefinitionLevel > 0 ? data.DefinitionLevels : [];
        for (int row = 0, next = 0; row < rows; row++)
        {
            if ((levels.IsEmpty || levels[row] == column.MaxDefinitionLevel) && !set(row, values[next++]))
            {
                refused.Add(row);
            }
        }

        return refused;
    }
}
