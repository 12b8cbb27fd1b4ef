using System.Globalization;

namespace Infra.Core.Model;

/// <summary>An IP protocol, or all of them.</summary>
public readonly record struct Protocol
{
    private Protocol(int number) => Number = number;

    public static Protocol All => new(-1);

    public static Protocol Icmp => new(1);

    public static Protocol Tcp => new(6);

    public static Protocol Udp => new(17);

    public static Protocol IcmpV6 => new(58);

    /// <summary>The IANA number, or -1 for all protocols.</summary>
    public int Number { get; }

    internal bool HasPorts => Number is 6 or 17;

    internal bool IsIcmp => Number is 1 or 58;

    public static Protocol FromNumber(int number) =>
        number is >= -1 and <= 255
            ? new Protocol(number)
            : throw new InputException(
                Codes.Protocol,
                $"protocol {number} is out of range: use 0 to 255, or -1 for all"
            );

    /// <summary>The spelling that EC2 returns. The provider compares text, so any other plans a change.</summary>
    public override string ToString() =>
        Number switch
        {
            1 => "icmp",
            6 => "tcp",
            17 => "udp",
            58 => "icmpv6",
            _ => Number.ToString(CultureInfo.InvariantCulture),
        };
}
