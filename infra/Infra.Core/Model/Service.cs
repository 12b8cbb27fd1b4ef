namespace Infra.Core.Model;

/// <summary>A protocol with its port range, or with its ICMP type and code.</summary>
public readonly record struct Service
{
    internal const int MaxPort = 65535;

    private Service(Protocol protocol, int? from, int? to) => (Protocol, FromPort, ToPort) = (protocol, from, to);

    /// <summary>Every protocol and port.</summary>
    public static Service All => Of(Protocol.All);

    public Protocol Protocol { get; }

    /// <summary>The first port, or the ICMP type with -1 for any. Null for other protocols.</summary>
    public int? FromPort { get; }

    /// <summary>The last port, or the ICMP code with -1 for any. Null for other protocols.</summary>
    public int? ToPort { get; }

    public static Service Tcp(int port, int? toPort = null) => Of(Protocol.Tcp, port, toPort ?? port);

    public static Service Udp(int port, int? toPort = null) => Of(Protocol.Udp, port, toPort ?? port);

    public static Service Icmp(int type = -1, int code = -1) => Of(Protocol.Icmp, type, code);

    public static Service IcmpV6(int type = -1, int code = -1) => Of(Protocol.IcmpV6, type, code);

    /// <summary>All traffic of one protocol.</summary>
    public static Service Of(Protocol protocol) =>
        protocol.HasPorts ? new(protocol, 0, MaxPort)
        : protocol.IsIcmp ? new(protocol, -1, -1)
        : new(protocol, null, null);

    internal static Service Of(Protocol protocol, int from, int to)
    {
        if (protocol.HasPorts)
        {
            CheckPorts(from, to);
        }
        else if (protocol.IsIcmp)
        {
            CheckIcmp(from, to);
        }
        else
        {
            return (from, to) is (0, 0) or (-1, -1) or (0, MaxPort) ? Of(protocol) : throw PortsNotApplied(protocol);
        }

        return new Service(protocol, from, to);
    }

    public override string ToString() =>
        (FromPort, ToPort) switch
        {
            (null, _) => Protocol == Protocol.All ? "all traffic" : $"protocol {Protocol}",
            (-1, _) or (0, MaxPort) => $"{Protocol}/all",
            (_, -1) => $"{Protocol} type {FromPort}",
            _ when Protocol.IsIcmp => $"{Protocol} type {FromPort} code {ToPort}",
            _ => FromPort == ToPort ? $"{Protocol}/{FromPort}" : $"{Protocol}/{FromPort}-{ToPort}",
        };

    private static void CheckPorts(int from, int to)
    {
        if (from is < 0 or > MaxPort || to is < 0 or > MaxPort)
        {
            throw new InputException(
                Codes.Ports,
                $"port {(from is < 0 or > MaxPort ? from : to)} is out of range: use 0 to 65535, and write 0-65535 or "
                    + "'all' for every port"
            );
        }

        if (from > to)
        {
            throw new InputException(Codes.Ports, $"the port range {from}-{to} runs backwards: write {to}-{from}");
        }
    }

    private static void CheckIcmp(int type, int code)
    {
        if (type is < -1 or > 255 || code is < -1 or > 255)
        {
            throw new InputException(
                Codes.Ports,
                $"the ports of an ICMP rule are its type and code, each from -1 to 255, not {type} and {code}: write "
                    + "-1 and -1 for all ICMP, or 8 and 0 for ping"
            );
        }

        if (type == -1 && code != -1)
        {
            throw new InputException(Codes.Ports, $"ICMP type -1 (any) cannot have code {code}: write code -1");
        }
    }

    private static InputException PortsNotApplied(Protocol protocol) =>
        new(
            protocol == Protocol.All
                ? new Message(
                    Codes.PortsNotApplied,
                    "protocol -1 (all) would open every port, whatever ports the rule gives: write a tcp row and a "
                        + "udp row, or remove the ports"
                )
                : new Message(
                    Codes.PortsNotApplied,
                    $"EC2 ignores ports for protocol {protocol} and would open every port: remove the ports"
                )
        );
}
