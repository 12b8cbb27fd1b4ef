namespace Infra.Stacks.Live;

/// <summary>What is in EC2 now: read from its API, or from saved output. Failures are input errors.</summary>
internal interface ILiveSource
{
    /// <summary>The region, where it is known.</summary>
    string? Region { get; }

    IReadOnlyList<LiveGroup> Groups();

    /// <summary>The rules of these groups, each with its ID.</summary>
    IReadOnlyList<LiveRule> Rules(IReadOnlyCollection<string> groupIds);

    /// <summary>The same, where the IDs are not needed. Saved groups are then enough.</summary>
    IReadOnlyList<LiveRule> Permissions(IReadOnlyCollection<string> groupIds);

    /// <summary>The ranges of a prefix list, or null where they cannot be known.</summary>
    IReadOnlyList<Cidr>? PrefixListEntries(string id);

    IReadOnlyList<LiveVpc> Vpcs();

    /// <summary>Null where the credentials may not list VPCs, or the saved output lacks them.</summary>
    IReadOnlyList<LiveVpc>? TryVpcs() => Failure.AsDefault(Vpcs);

    IReadOnlyList<LiveSubnet> Subnets();

    IReadOnlyList<LivePrefixList> PrefixLists();

    IReadOnlyList<LiveInterface> Interfaces();

    GroupUses Uses(IReadOnlyList<LiveGroup> groups);

    /// <summary>The same source, without what it has read so far.</summary>
    ILiveSource Anew();

    /// <summary>The account that is read, where it can be known.</summary>
    string? Account();
}
