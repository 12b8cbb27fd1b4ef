using System.Text;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace Infra.Operations.Usage.Logs;

/// <summary>Reads a flow log in Parquet, one row group at a time.</summary>
internal static class ParquetLog
{
    // The library reads a column of a row group whole. Large groups are read by one thread at a time, to bound memory.
    private const int LargeRowGroup = 50_000;
    private static readonly Lock OneLargeGroup = new();

    public static void Read(Stream stream, IFlowSink sink, bool needsTime)
    {
        var reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
        var columns = reader.Schema.GetDataFields();
        var fields = FlowFields.Of(columns.Select(column => column.Name), needsTime);
        for (int i = 0; i < reader.RowGroupCount; i++)
        {
            using var group = reader.OpenRowGroupReader(i);
            lock (group.RowCount > LargeRowGroup ? OneLargeGroup : new Lock())
            {
                ReadGroup(group, columns, fields, sink);
            }
        }
    }

    private static void ReadGroup(ParquetRowGroupReader group, DataField[] columns, FlowField[] fields, IFlowSink sink)
    {
        var records = new FlowRecord[checked((int)group.RowCount)];
        var ids = new byte[records.Length][];
        var known = new HashSet<byte[]>(IdComparer.Instance).GetAlternateLookup<ReadOnlySpan<byte>>();
        byte[] utf8 = new byte[256];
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

            using var data = group.ReadRawColumnDataBaseAsync(column).AsTask().GetAwaiter().GetResult();
            int bad = data switch
            {
                RawColumnData<int> numbers => Each(numbers, column, records.Length, (row, number) =>
                    FlowFields.TrySet(ref records[row], field, number)
                ),
                RawColumnData<long> numbers => Each(numbers, column, records.Length, (row, number) =>
                    FlowFields.TrySet(ref records[row], field, number)
                ),
                RawColumnData<double> numbers => Each(numbers, column, records.Length, (row, number) =>
                    double.IsNaN(number) || FlowFields.TrySet(ref records[row], field, (long)number)
                ),
                RawColumnData<ReadOnlyMemory<char>> texts => Each(texts, column, records.Length, SetText),
                _ => throw new InvalidDataException($"the column {column.Name} holds neither text nor whole numbers"),
            };
            if (bad >= 0)
            {
                throw new InvalidDataException($"row {bad + 1} of a row group has no valid {column.Name}");
            }
        }

        for (int row = 0; row < records.Length; row++)
        {
            sink.Add(
                FlowFields.Complete(ref records[row])
                    ? ids[row]
                    : throw new InvalidDataException("a record has no addresses"),
                in records[row]
            );
        }
    }

    /// <summary>Hands each value that is not null on, and gives the first row that was refused, or -1.</summary>
    private static int Each<T>(RawColumnData<T> data, DataField column, int rows, Func<int, T, bool> set)
        where T : struct
    {
        var values = data.Values;
        var levels = column.MaxDefinitionLevel > 0 ? data.DefinitionLevels : [];
        for (int row = 0, next = 0; row < rows; row++)
        {
            if ((levels.IsEmpty || levels[row] == column.MaxDefinitionLevel) && !set(row, values[next++]))
            {
                return row;
            }
        }

        return -1;
    }
}
