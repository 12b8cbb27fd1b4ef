namespace Infra.FlowLogs.Reading;

/// <summary>A stream whose first bytes can be looked at, though it may be a pipe.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream inner;
    private ReadOnlyMemory<byte> unread;

    public PeekedStream(Stream inner)
    {
        this.inner = inner;
        byte[] start = new byte[64];
        unread = start.AsMemory(0, inner.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Start => unread.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public void Skip(int count) => unread = unread[count..];

    public override int Read(Span<byte> buffer)
    {
        if (unread.IsEmpty)
        {
            return inner.Read(buffer);
        }

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        Skip(count);
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
