using Infra.Core.Spec;

namespace Infra.Stacks.Live;

/// <summary>EC2 as the stack's provider sees it: in its account, and without the tags that it ignores.</summary>
internal sealed class ProviderView(ILiveSource source, ProviderSpec provider) : ILiveSource
{
    public string? Region => source.Region;

    public IReadOnlyList<LiveGroup> Groups()
    {
        var groups = source.Groups();
        var owners = groups.Select(group => group.Owner).OfType<string>().Distinct().ToList();

        // EC2's own answer may hold only shared groups, but there the caller's account has been checked.
        if (source is SavedOutput && owners.Count > 0 && !owners.Exists(IsOurs))
        {
            throw new InputException(
                Codes.Account,
                $"the saved output is from the account {Wording.List(owners)}, where Pulumi does not deploy this "
                    + "stack: save it again with the stack's credentials"
            );
        }

        return [.. groups.Select(group => group with { Tags = provider.WithoutIgnored(group.Tags) })];
    }

    public IReadOnlyList<LiveRule> Rules(IReadOnlyCollection<string> groupIds) =>
        [.. source.Rules(groupIds).Select(rule => rule with { Tags = provider.WithoutIgnored(rule.Tags) })];

    public IReadOnlyList<LiveRule> Permissions(IReadOnlyCollection<string> groupIds) => source.Permissions(groupIds);

    public IReadOnlyList<Cidr>? PrefixListEntries(string id) => source.PrefixListEntries(id);

    public IReadOnlyList<LiveVpc> Vpcs() => source.Vpcs();

    public IReadOnlyList<LiveSubnet> Subnets() => source.Subnets();

    public IReadOnlyList<LivePrefixList> PrefixLists() => source.PrefixLists();

    public IReadOnlyList<LiveInterface> Interfaces() => source.Interfaces();

    public GroupUses Uses(IReadOnlyList<LiveGroup> groups) => source.Uses(groups);

    public ILiveSource Anew() => new ProviderView(source.Anew(), provider);

    public string? Account() => provider.Account ?? source.Account();

    private bool IsOurs(string account) => provider.Allows(account) && (provider.Account ?? account) == account;
}
