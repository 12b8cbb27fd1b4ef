namespace Infra.Core.Spec;

/// <summary>One role of the chain that the provider assumes.</summary>
internal sealed record AssumedRole(string Arn, string? ExternalId, string? SessionName, string? SourceIdentity)
{
    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    public string? Account => Arn.Split(':').ElementAtOrDefault(4);
}

/// <summary>The <c>aws:</c> settings that decide where Pulumi writes, and which tags it sees there.</summary>
internal sealed record ProviderSpec
{
    public string? Region { get; init; }
    public string? Profile { get; init; }
    public IReadOnlyList<AssumedRole> Roles { get; init; } = [];
    public IReadOnlyList<string> AllowedAccounts { get; init; } = [];
    public IReadOnlyList<string> ForbiddenAccounts { get; init; } = [];

    /// <summary>The tags that live resources carry beside their own.</summary>
    public IReadOnlyDictionary<string, string> DefaultTags { get; init; } = TagSet.Empty;
    public IReadOnlyList<string> IgnoredTags { get; init; } = [];
    public IReadOnlyList<string> IgnoredTagPrefixes { get; init; } = [];

    /// <summary>Why sgctl cannot sign in as Pulumi does. It stops only the commands that call AWS.</summary>
    public InputException? Obstacle { get; init; }

    /// <summary>The place of <c>aws:assumeRole</c>, which sgctl follows and the provider no longer takes.</summary>
    public Location? OldRoleSetting { get; init; }

    /// <summary>The account, where the settings leave only one.</summary>
    public string? Account =>
        Roles is [.., var last] ? last.Account
        : AllowedAccounts is [var only] ? only
        : null;

    public bool Allows(string account) =>
        (AllowedAccounts.Count == 0 || AllowedAccounts.Contains(account)) && !ForbiddenAccounts.Contains(account);

    public IReadOnlyDictionary<string, string> WithoutIgnored(IReadOnlyDictionary<string, string> tags) =>
        IgnoredTags.Count + IgnoredTagPrefixes.Count == 0 ? tags : TagSet.Merge(tags.Where(tag => !Ignores(tag.Key)));

    private bool Ignores(string key) =>
        IgnoredTags.Contains(key) || IgnoredTagPrefixes.Any(prefix => key.StartsWith(prefix, StringComparison.Ordinal));
}
