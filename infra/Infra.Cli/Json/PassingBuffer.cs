using System.Buffers;

namespace Infra.Cli.Json;

/// <summary>
/// Passes each full buffer on to a stream. Given the stream itself, a <c>Utf8JsonWriter</c> would keep a long list of
/// plain values in memory until its end. It would also write to the stream after each nested value, three times a rule.
/// </summary>
internal sealed class PassingBuffer(Stream output) : IBufferWriter<byte>
{
    private byte[] buffer = new byte[1 << 16];
    private int used;

    public void Advance(int count) => used += count;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        int needed = Math.Max(sizeHint, 1);
        if (needed > buffer.Length - used)
        {
            Flush();
        }

        if (needed > buffer.Length)
        {
            buffer = new byte[needed];
        }

        return buffer.AsMemory(used);
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public void Flush()
    {
        output.Write(buffer, 0, used);
        used = 0;
    }
}
