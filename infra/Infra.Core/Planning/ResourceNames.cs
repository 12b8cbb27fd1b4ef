namespace Infra.Core.Planning;

/// <summary>
/// Names the resources of rules. The names are in users' Pulumi state: a change here recreates live rules, and EC2
/// refuses the new one as a duplicate of the old.
/// </summary>
internal static class ResourceNames
{
    public static string Of(Rule rule) => Of(rule, rule.Group, Peer(rule.Peer));

    /// <summary>The name that the rule has with another group key, and another key or ID as its peer.</summary>
    public static string Of(Rule rule, string group, string peer) =>
        $"{Group(group)}-{rule.Direction.Name()}-{Service(rule.Service)}-{peer}";

    // '::' separates the parts of a URN. No key holds '/' or '@', or has the form of an ID.
    public static string Peer(Peer peer) =>
        peer.Variable is { } name ? $"@{name}"
        : peer.Kind == PeerKind.Ipv6 ? $"ipv6-{peer.Value.Replace(':', '_')}"
        : peer.Value;

    // The first direction word must end the group's key, or two rules could share a name.
    private static string Group(string key) =>
        key.Replace("-ingress", "~ingress", StringComparison.Ordinal)
            .Replace("-egress", "~egress", StringComparison.Ordinal);

    private static string Service(Service service) =>
        (service.FromPort, service.ToPort) switch
        {
            (null, _) => service.Protocol == Protocol.All ? "all" : $"proto{service.Protocol}",
            (-1, _) => $"{service.Protocol}-any",
            (var type, -1) => $"{service.Protocol}-{type}.any",
            var (type, code) when service.Protocol.IsIcmp => $"{service.Protocol}-{type}.{code}",
            var (from, to) => from == to ? $"{service.Protocol}-{from}" : $"{service.Protocol}-{from}to{to}",
        };
}
