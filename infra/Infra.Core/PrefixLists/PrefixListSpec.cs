namespace Infra.Core.PrefixLists;

/// <summary>One range of a prefix list. In a spec it may be a <c>${variable}</c> with several.</summary>
public sealed record PrefixListEntry(string Cidr, string? Description = null)
{
    internal Location? Location { get; init; }
}

/// <summary>A managed prefix list, which rules use as <c>${KEY_prefix_list_id}</c>.</summary>
public sealed record PrefixListSpec(string Key, IReadOnlyList<PrefixListEntry> Entries)
{
    /// <summary>
    /// The ID of a list that exists, which the stack uses and does not manage. It takes <see cref="MaxEntries"/>, and
    /// no entries.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>Whether the list of that <see cref="Id"/> counts against the quota of IPv6, and not of IPv4.</summary>
    public bool IsIpv6 { get; init; }

    /// <summary>The name in AWS. The default is <c>KEY-STACK</c>.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// The room to keep, which each rule that uses the list takes from its quota. The default is no more than it needs.
    /// </summary>
    public int? MaxEntries { get; init; }

    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    internal Location? Location { get; init; }

    internal string Variable => Key.ToLowerInvariant() + VariableNames.PrefixListSuffix;
}
