namespace Infra.Core.Diagnostics;

/// <summary>The messages about values that cannot be valid.</summary>
internal static class ValueMessages
{
    public static Message NoSuchFile() => new(Codes.FileAccess, "there is no such file: check the path");

    public static Message NotAKey(string text, string from) =>
        new(
            Codes.Key,
            $"{Wording.Quote(text)} cannot be a key: use letters, digits, "
                + $"'-', '_' and '.', and no ID or reserved word, as in '{from}'"
        );

    public static Message BadPrefixLength(string text, int bytes) =>
        new(Codes.Peer, $"{Wording.Quote(text)} has a bad prefix length: write a number from 0 to {bytes}");

    public static Message HostBitsSet(string text, object range, object detail) =>
        new(Codes.Peer, $"{text} has host bits set: write {range}, or {detail}");

    public static Message NoPrefixLength(string text, object detail, string otherDetail) =>
        new(
            Codes.Peer,
            $"{Wording.Quote(text)} has no prefix length: write {detail} for one address" + otherDetail
        );

    public static Message NotAPeer(string text) =>
        new(
            Codes.Peer,
            $"{Wording.Quote(text)} is not a peer: write a range such as "
                + "10.0.0.0/8, a group's key, an sg- or pl- ID, 'self' or a ${variable}"
        );

    public static Message NotARange(string text) =>
        new(
            Codes.Peer,
            $"{Wording.Quote(text)} is not an address range: write four numbers "
                + "from 0 to 255 with no leading zeros and a length, as in 10.0.0.0/8, or IPv6 as in 2001:db8::/32"
        );

    public static Message NotAnAccount(string account) =>
        new(Codes.Peer, $"{Wording.Quote(account)} is not an account: write its 12 digits before the group's ID");

    public static Message IcmpCodeWithoutType(int code) =>
        new(Codes.Ports, $"ICMP type -1 (any) cannot have code {code}: write code -1");

    public static Message IcmpOutOfRange(int type, int code) =>
        new(
            Codes.Ports,
            "the ports of an ICMP rule are its type and code, each from -1 to "
                + $"255, not {type} and {code}: write -1 and -1 for all ICMP, or 8 and 0 for ping"
        );

    public static Message PortOutOfRange(int detail) =>
        new(
            Codes.Ports,
            $"port {detail} is out of range: use 0 to 65535, and write 0-65535 or 'all' for every port"
        );

    public static Message PortsRunBackwards(int from, int to) =>
        new(Codes.Ports, $"the port range {from}-{to} runs backwards: write {to}-{from}");

    public static Message PortsWithAllProtocols() =>
        new(
            Codes.PortsNotApplied,
            "protocol -1 (all) would open every port, whatever ports the rule gives: "
                + "write a tcp row and a udp row, or remove the ports"
        );

    public static Message PortsWithPortlessProtocol(object protocol) =>
        new(
            Codes.PortsNotApplied,
            $"EC2 ignores ports for protocol {protocol} and would open every port: remove the ports"
        );

    public static Message ProtocolOutOfRange(int number) =>
        new(Codes.Protocol, $"protocol {number} is out of range: use 0 to 255, or -1 for all");

    public static Message NotAFinding(string text, string table) =>
        new(Codes.Review, $"{Wording.Quote(text)} is not a finding: use {table}");

    public static Message BadVpcRange(string cidr) =>
        new(Codes.Setting, $"{cidr} cannot be a VPC's range: use an IPv4 range from /16 to /28, such as 10.0.0.0/16");

    public static Message WrongForm(string detail, string wanted) => new(Codes.Setting, detail + $": write {wanted}");

    public static Message DependsOnSecret() =>
        new(
            Codes.HiddenValue,
            "this is a secret, which sgctl cannot read, so what depends on it is "
                + "left out: pass --config-json to check it with Pulumi's values"
        );
}
