namespace Infra.Core.Diagnostics;

/// <summary>The messages about reading one cell.</summary>
internal static class CellMessages
{
    public static Message HalfAPortRange(string detail, string otherDetail) =>
        new(
            Codes.Ports,
            $"the rule has a {detail} port and no {otherDetail} port: give both, the same for one port"
        );

    public static Message NoPort(object protocol) =>
        new(Codes.Ports, $"a {protocol} rule needs a port: give one, or write 0-65535 for every port");

    public static Message NotAPort(string text, string detail) =>
        new(Codes.Ports, $"{Wording.Quote(text)} is not a port: " + detail);

    public static Message OnePortOrTwo(string match, object groups, object otherGroups) =>
        new(
            Codes.Ports,
            $"{Wording.Quote(match)} may be one port or two: write "
                + $"{groups}{otherGroups} for one, and put ';' between two"
        );

    public static Message PortIsADate(string text) =>
        new(
            Codes.Ports,
            $"{Wording.Quote(text)} is a date, which is what a spreadsheet makes of a range such as 1-12: "
                + "format the column as text, and type the ports again"
        );

    public static Message PortOnIcmp(string item) =>
        new(
            Codes.Ports,
            "the ports of an ICMP rule are its type and code, not "
                + $"{Wording.Quote(item)}: write 'all', a type such as 8, or type and code such as 3/4"
        );

    public static Message AllPortsOfWhat() =>
        new(Codes.Protocol, "all ports of which protocol? Write tcp, udp, or 'all' for all traffic, as the protocol");

    public static Message NoProtocolOrPort() =>
        new(
            Codes.Protocol,
            "the rule has no protocol and no port: give a port, or write 'all' as the protocol for all traffic"
        );

    public static Message NotAProtocol(string text, string detail) =>
        new(Codes.Protocol, $"{Wording.Quote(text)} is not a protocol: " + detail);

    public static Message PortContradictsProtocol(string item, object protocol) =>
        new(Codes.Protocol, $"{Wording.Quote(item)} contradicts the protocol {protocol}: keep one of them");

    public static Message ServiceNeedsProtocol(string name) =>
        new(Codes.Protocol, $"{name} runs on tcp and on udp: give the protocol, or 'tcp/udp' for both");
}
