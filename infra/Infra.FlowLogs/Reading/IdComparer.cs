using System.Runtime.InteropServices;

namespace Infra.FlowLogs.Reading;

/// <summary>Compares the IDs of interfaces as bytes, so that looking one up makes no string.</summary>
internal sealed class IdComparer : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
{
    public static IdComparer Instance { get; } = new();

    public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

    public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

    public int GetHashCode(byte[] obj) => GetHashCode(obj.AsSpan());

    // IDs end in random digits.
    public int GetHashCode(ReadOnlySpan<byte> alternate) =>
        alternate.Length < sizeof(ulong)
            ? alternate.Length
            : QuickHash.Of(MemoryMarshal.Read<ulong>(alternate[^sizeof(ulong)..]));

    public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();
}
