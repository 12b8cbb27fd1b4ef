namespace Infra.Stacks.Live;

/// <summary>A group as EC2 or a Terraform state describes it. A trimmed file may lack all but the ID.</summary>
internal sealed record LiveGroup(
    string Id,
    string Name,
    string Description,
    string? VpcId,
    IReadOnlyDictionary<string, string> Tags
)
{
    public bool IsDefault => Name == "default";

    /// <summary>The account. In a shared VPC, each account sees the groups of the others.</summary>
    public string? Owner { get; init; }

    /// <summary>The tags that AWS has set.</summary>
    public IReadOnlyDictionary<string, string> AwsTags { get; init; } = TagSet.Empty;

    /// <summary>The IDs of the groups that its rules name.</summary>
    public IReadOnlyList<string> PeerIds { get; init; } = [];

    public static IReadOnlyDictionary<string, string> OfAws(IEnumerable<KeyValuePair<string, string>> tags) =>
        TagSet.Merge(tags.Where(tag => Core.Planning.Checks.AwsText.IsReserved(tag.Key)));

    /// <summary>The tags that a user can set. AWS adds others.</summary>
    public static IReadOnlyDictionary<string, string> Settable(IEnumerable<KeyValuePair<string, string>> tags) =>
        TagSet.Merge(tags.Where(tag => !Core.Planning.Checks.AwsText.IsReserved(tag.Key)));
}

/// <summary>A VPC with its first range.</summary>
internal sealed record LiveVpc(string Id, Cidr Range, bool IsDefault, string? Name)
{
    /// <summary>All of its ranges, of both families.</summary>
    public IReadOnlyList<Cidr> Ranges { get; init; } = [Range];

    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;
}

/// <summary>A subnet with its ranges of both families.</summary>
internal sealed record LiveSubnet(
    string Id,
    string VpcId,
    IReadOnlyList<Cidr> Ranges,
    IReadOnlyDictionary<string, string> Tags
);
