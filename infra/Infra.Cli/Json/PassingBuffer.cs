using System.Buffers;

namespace Infra.Cli.Json;

/// <summary>
/// Passes what is written straight on to a stream. Given the stream itself, a <c>Utf8JsonWriter</c> would keep a long
/// list of plain values in memory until its end.
/// </summary>
internal sealed class PassingBuffer(Stream output) : IBufferWriter<byte>
{
    private byte[] buffer = new byte[1 << 16];

    public void Advance(int count) => output.Write(buffer, 0, count);

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (sizeHint > buffer.Length)
        {
            buffer = new byte[sizeHint];
        }

        return buffer;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
