using System.Buffers.Binary;
using System.Globalization;
using System.Net;

namespace Infra.Core.Model;

/// <summary>An IPv4 or IPv6 range with no host bits.</summary>
public readonly record struct Cidr : IComparable<Cidr>
{
    // A field of UInt128 would keep all code that touches a peer from being compiled ahead of time.
    private readonly ulong high,
        low;

    private Cidr(bool isV6, UInt128 address, int length)
    {
        IsV6 = isV6;
        Length = length;
        address &= ~HostMask;
        (high, low) = ((ulong)(address >> 64), (ulong)address);
    }

    private Cidr(uint address, int length) => (low, Length) = (address, length);

    public bool IsV6 { get; }

    /// <summary>The prefix length.</summary>
    public int Length { get; }

    internal static Cidr AnyV4 => new(false, 0, 0);

    internal static Cidr AnyV6 => new(true, 0, 0);

    internal UInt128 First => new(high, low);

    internal UInt128 Last => First | HostMask;

    internal int Bits => IsV6 ? 128 : 32;

    internal Cidr LowerHalf => new(IsV6, First, Length + 1);

    internal Cidr UpperHalf => new(IsV6, Last, Length + 1);

    private UInt128 HostMask => Length == Bits ? 0 : UInt128.MaxValue >> (128 - Bits + Length);

    /// <summary>Reads <c>10.0.0.0/8</c> or <c>2001:db8::/32</c>, and refuses spellings with two readings.</summary>
    /// <exception cref="InputException">The text is no range, has no length, or has host bits set.</exception>
    public static Cidr Parse(string text)
    {
        var (isV6, address, given) = Split(text);
        if (given is int sound && new Cidr(isV6, address, sound) is var range && range.First == address)
        {
            return range;
        }

        // The shortest prefix of whole bytes that keeps every bit of the address.
        int bits = isV6 ? 128 : 32;
        int snug = bits - (Math.Min((int)UInt128.TrailingZeroCount(address), bits) / 8 * 8);
        throw new InputException(
            given is int length
                ? new Message(
                    Codes.Peer,
                    $"{text} has host bits set: write {new Cidr(isV6, address, length)}, or "
                        + $"{new Cidr(isV6, address, snug)}"
                )
                : NoPrefixLength(
                    text,
                    new Cidr(isV6, address, bits),
                    snug < bits ? $", or a range such as {new Cidr(isV6, address, snug)}" : ""
                )
        );
    }

    private static Message NoPrefixLength(string text, Cidr single, string orRange) =>
        new(
            Codes.Peer,
            $"{Wording.Quote(text)} has no prefix length: write {single} for one address" + orRange
        );

    /// <summary>Reads a range as EC2 does, clearing host bits. A bare address is a range of one.</summary>
    internal static Cidr ParseLoosely(string text)
    {
        var (isV6, address, length) = Split(text);
        return new Cidr(isV6, address, length ?? (isV6 ? 128 : 32));
    }

    /// <summary>The range of one address, from its 4 or 16 bytes.</summary>
    internal static Cidr Of(ReadOnlySpan<byte> address) =>
        address.Length == 4
            ? new(BinaryPrimitives.ReadUInt32BigEndian(address), 32)
            : new(true, BinaryPrimitives.ReadUInt128BigEndian(address), 128);

    /// <summary>The fewest ranges that hold exactly the addresses from one to another.</summary>
    internal static IEnumerable<Cidr> Span(Cidr first, Cidr last)
    {
        IEnumerable<Cidr> Cover(Cidr range)
        {
            if (range.Last < first.First || range.First > last.Last)
            {
                return [];
            }

            return range.First >= first.First && range.Last <= last.Last
                ? [range]
                : Cover(range.LowerHalf).Concat(Cover(range.UpperHalf));
        }

        return Cover(first.Widen(0));
    }

    internal Cidr Widen(int length) => new(IsV6, First, length);

    internal bool Contains(Cidr other) => IsV6 == other.IsV6 && First <= other.First && other.Last <= Last;

    internal bool Overlaps(Cidr other) => Contains(other) || other.Contains(this);

    /// <summary>What is left of this range: 10.0.0.0/8 without 10.0.0.0/9 is 10.128.0.0/9.</summary>
    internal IEnumerable<Cidr> Without(List<Cidr> others)
    {
        var (whole, inside) = (this, others.FindAll(Overlaps));
        if (inside.Count == 0)
        {
            return [this];
        }

        return inside.Exists(other => other.Contains(whole))
            ? []
            : LowerHalf.Without(inside).Concat(UpperHalf.Without(inside));
    }

    /// <summary>IPv4 first, then by address; a range sorts directly before the ranges inside it.</summary>
    public int CompareTo(Cidr other) =>
        IsV6 != other.IsV6 ? IsV6.CompareTo(other.IsV6)
        : First != other.First ? First.CompareTo(other.First)
        : Length - other.Length;

    public static bool operator <(Cidr left, Cidr right) => left.CompareTo(right) < 0;

    public static bool operator <=(Cidr left, Cidr right) => left.CompareTo(right) <= 0;

    public static bool operator >(Cidr left, Cidr right) => left.CompareTo(right) > 0;

    public static bool operator >=(Cidr left, Cidr right) => left.CompareTo(right) >= 0;

    /// <summary>The canonical spelling: dotted decimal, or RFC 5952.</summary>
    public override string ToString()
    {
        int v4 = (int)low;
        int Part(int shift) => (v4 >> shift) & 255;
        return IsV6 ? $"{FormatV6()}/{Length}" : $"{Part(24)}.{Part(16)}.{Part(8)}.{Part(0)}/{Length}";
    }

    // IPAddress.ToString ends some addresses in dotted decimal, which the provider would see as a change.
    private string FormatV6()
    {
        string[] words = new string[8];
        int start = 0,
            longest = 0,
            run = 0;
        for (int i = 0; i < 8; i++)
        {
            words[i] = ((ushort)(First >> (112 - (16 * i)))).ToString("x", CultureInfo.InvariantCulture);
            run = words[i] == "0" ? run + 1 : 0;
            (start, longest) = run > longest ? (i - run + 1, run) : (start, longest);
        }

        return longest < 2
            ? string.Join(':', words)
            : $"{string.Join(':', words[..start])}::{string.Join(':', words[(start + longest)..])}";
    }

    private static (bool IsV6, UInt128 Address, int? Length) Split(string text)
    {
        int slash = text.IndexOf('/');
        string host = slash < 0 ? text : text[..slash];
        bool isV6 = host.Contains(':');
        // IPAddress also takes 10.1 (10.0.0.1), 010.0.0.1 (8.0.0.1), 0x0a.0.0.1, [::1]:80 and fe80::1%eth0.
        if (
            !IPAddress.TryParse(host, out var parsed)
            || (isV6 ? !host.All(c => c == ':' || char.IsAsciiHexDigit(c)) : parsed.ToString() != host)
            || parsed.IsIPv4MappedToIPv6
        )
        {
            throw new InputException(
                Codes.Peer,
                $"{Wording.Quote(text)} is not an address range: write four numbers from 0 to 255 with no leading "
                    + "zeros and a length, as in 10.0.0.0/8, or IPv6 as in 2001:db8::/32"
            );
        }

        byte[] bytes = parsed.GetAddressBytes();
        var address = isV6 ? BinaryPrimitives.ReadUInt128BigEndian(bytes) : BinaryPrimitives.ReadUInt32BigEndian(bytes);
        if (slash < 0)
        {
            return (isV6, address, null);
        }

        var digits = text.AsSpan(slash + 1);
        return
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int length)
            && length <= bytes.Length * 8
            && char.IsAsciiDigit(digits[^1])
            && (digits[0] != '0' || digits.Length == 1)
            ? (isV6, address, length)
            : throw new InputException(
                Codes.Peer,
                $"{Wording.Quote(text)} has a bad prefix length: write a number from 0 to {bytes.Length * 8}"
            );
    }
}
