namespace Infra.Operations.Live;

/// <summary>A network interface: what makes an address a member of groups.</summary>
internal sealed record LiveInterface(string Id, string? VpcId, IReadOnlyList<string> GroupIds)
{
    public string? InstanceId { get; init; }
    public string? Description { get; init; }

    public override string ToString() => (InstanceId ?? Description) is { Length: > 0 } user ? $"{Id} ({user})" : Id;
}
