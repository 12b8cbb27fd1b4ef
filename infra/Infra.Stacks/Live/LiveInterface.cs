namespace Infra.Stacks.Live;

/// <summary>A network interface: what makes an address a member of groups.</summary>
internal sealed record LiveInterface(string Id, string? VpcId, IReadOnlyList<string> GroupIds)
{
    public string? InstanceId { get; init; }

    public string? Description { get; init; }

    /// <summary>Its private addresses, and the ranges that are delegated to it.</summary>
    public IReadOnlyList<Cidr> Addresses { get; init; } = [];

    public DateTimeOffset? AttachedAt { get; init; }

    /// <summary>EC2's <c>InterfaceType</c>.</summary>
    public string? Type { get; init; }

    public bool IsNetworkBalancer =>
        Type == "network_load_balancer" || Description?.StartsWith("ELB net/", StringComparison.Ordinal) == true;

    public static List<Cidr> Ranges(IEnumerable<string?> addresses) =>
        [.. addresses.Where(text => !string.IsNullOrEmpty(text)).Select(text => Cidr.ParseLoosely(text!)).Distinct()];

    public override string ToString() => (InstanceId ?? Description) is { Length: > 0 } user ? $"{Id} ({user})" : Id;
}
