using System.Buffers.Binary;
using System.Net;

namespace Infra.FlowLogs.Reading;

/// <summary>Addresses of both families as points on one line, with IPv4 where IPv6 maps it.</summary>
internal static class IpPoint
{
    private const ulong V4 = 0xffff_0000_0000;

    /// <summary>Hashes with one multiplication, as each record looks up its addresses.</summary>
    public static IEqualityComparer<UInt128> Comparer { get; } = new PointComparer();

    public static bool IsV4(UInt128 point) => point >> 32 == 0xffff;

    public static UInt128 First(Cidr range) => range.IsV6 ? range.First : range.First | V4;

    public static UInt128 Last(Cidr range) => range.IsV6 ? range.Last : range.Last | V4;

    /// <summary>Whether it is in a range that VPCs use and the internet does not.</summary>
    public static bool IsPrivate(UInt128 point)
    {
        uint v4 = (uint)point;
        return IsV4(point)
            ? v4 >> 24 == 10 || v4 >> 20 == 0xac1 || v4 >> 16 == 0xc0a8 || v4 >> 22 == 0x191 || v4 >> 17 == 0x6309
            : point >> 121 == 0x7e;
    }

    public static Cidr ToRange(UInt128 point)
    {
        byte[] bytes = new byte[16];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, point);
        return Cidr.Of(IsV4(point) ? bytes[12..] : bytes);
    }

    public static string Format(UInt128 point) => ToRange(point).ToString().Split('/')[0];

    public static bool TryParse(ReadOnlySpan<byte> text, out UInt128 point)
    {
        uint address = 0,
            part = 0;
        int dots = 0,
            digits = 0;
        foreach (byte c in text)
        {
            if ((uint)(c - '0') <= 9 && ++digits <= 3)
            {
                part = (part * 10) + c - '0';
            }
            else if (c == '.' && digits > 0 && part <= 255)
            {
                (address, part, digits, dots) = ((address << 8) | part, 0, 0, dots + 1);
            }
            else
            {
                return TryParseV6(text, out point);
            }
        }

        point = V4 | (address << 8) | part;
        return dots == 3 && digits > 0 && part <= 255;
    }

    private static bool TryParseV6(ReadOnlySpan<byte> text, out UInt128 point)
    {
        Span<byte> bytes = stackalloc byte[16];
        bool isValid =
            text.Contains((byte)':') && IPAddress.TryParse(text, out var parsed) && parsed.TryWriteBytes(bytes, out _);
        point = BinaryPrimitives.ReadUInt128BigEndian(bytes);
        return isValid;
    }

    private sealed class PointComparer : IEqualityComparer<UInt128>
    {
        public bool Equals(UInt128 x, UInt128 y) => x == y;

        public int GetHashCode(UInt128 obj) => QuickHash.Of((ulong)obj ^ (ulong)(obj >> 64));
    }
}
