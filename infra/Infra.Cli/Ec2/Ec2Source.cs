using Amazon.EC2.Model;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;
using Direction = Infra.Core.Model.Direction;

namespace Infra.Cli.Ec2;

/// <summary>
/// Reads EC2 in a few large pages. It reads groups and rules once, and calls no action that writes.
/// </summary>
internal sealed class Ec2Source(AwsSession session) : ILiveSource
{
    private const int PageSize = 1000;
    private const int FilterValues = 200;

    private readonly Dictionary<string, List<LiveRule>> rules = [];
    private Dictionary<string, SecurityGroup>? groups;
    private IReadOnlyList<LivePrefixList>? lists;

    public string? Region => session.Region;

    private Dictionary<string, SecurityGroup> AllGroups =>
        groups ??= Read("groups", () =>
                Pages(
                        token =>
                            session.Ec2.DescribeSecurityGroupsAsync(
                                new DescribeSecurityGroupsRequest { MaxResults = PageSize, NextToken = token }
                            ),
                        page => (page.SecurityGroups, page.NextToken)
                    )
                    .DistinctBy(group => group.GroupId)
            )
            .ToDictionary(group => group.GroupId);

    public IReadOnlyList<LiveGroup> Groups() =>
        [
            .. AllGroups.Values.Select(g => new LiveGroup(
                g.GroupId,
                g.GroupName,
                g.Description ?? "",
                g.VpcId,
                Tags(g.Tags)
            )
            {
                Owner = g.OwnerId,
                AwsTags = LiveGroup.OfAws(Pairs(g.Tags)),
                PeerIds =
                [
                    .. PermissionsOf(g)
                        .SelectMany(permission => permission.UserIdGroupPairs ?? [])
                        .Select(pair => pair.GroupId)
                        .OfType<string>(),
                ],
            }),
        ];

    public IReadOnlyList<LiveRule> Rules(IReadOnlyCollection<string> groupIds)
    {
        var unread = groupIds.Except(rules.Keys).ToList();
        var found = ReadRules(unread).ToLookup(rule => rule.Rule.Group);
        foreach (string id in unread)
        {
            rules[id] = [.. found[id]];
            if (
                groups?.GetValueOrDefault(id) is { } group
                && PermissionsOf(group).Sum(PeerCount) is var shown
                && shown > rules[id].Count
            )
            {
                throw new InputException(
                    Codes.Ec2,
                    $"EC2 shows {Wording.Count(shown, "rule")} in {id}, and lists only {rules[id].Count} of them: "
                        + "someone may be changing the group, so try again"
                );
            }
        }

        return [.. groupIds.Distinct().SelectMany(id => rules[id])];
    }

    private List<LiveRule> ReadRules(List<string> groupIds) => Read("rules", () => groupIds
                .Chunk(FilterValues)
                .SelectMany(ids =>
                    Pages(
                        token =>
                            session.Ec2.DescribeSecurityGroupRulesAsync(
                                new()
                                {
                                    MaxResults = PageSize,
                                    Filters = [new Filter("group-id", [.. ids])],
                                    NextToken = token,
                                }
                            ),
                        page => (page.SecurityGroupRules, page.NextToken)
                    )
                )
                .Select(rule =>
                    Convert(rule).OwnedBy(rule.GroupOwnerId ?? AllGroups.GetValueOrDefault(rule.GroupId)?.OwnerId)
                )
                .DistinctBy(rule => rule.Id));

    public IReadOnlyList<LiveRule> Permissions(IReadOnlyCollection<string> groupIds) => Rules(groupIds);

    // A list that is not live, such as one that a pull request adds, has no entries to read.
    public IReadOnlyList<Cidr>? PrefixListEntries(string id) =>
        !PrefixLists().Any(list => list.Id == id)
            ? null
            : Read($"entries of {id}", () =>
                Pages(
                        token =>
                            session.Ec2.GetManagedPrefixListEntriesAsync(
                                new() { PrefixListId = id, NextToken = token }
                            ),
                        page => (page.Entries, page.NextToken)
                    )
                    .Select(entry => Cidr.ParseLoosely(entry.Cidr))
            );

    public IReadOnlyList<LiveVpc> Vpcs() =>
        Read("VPCs", () =>
            Pages(
                    token => session.Ec2.DescribeVpcsAsync(new DescribeVpcsRequest { NextToken = token }),
                    page => (page.Vpcs, page.NextToken)
                )
                .Select(vpc => new LiveVpc(
                    vpc.VpcId,
                    Cidr.ParseLoosely(vpc.CidrBlock),
                    vpc.IsDefault == true,
                    Tags(vpc.Tags).GetValueOrDefault("Name")
                )
                {
                    Ranges = LiveInterface.Ranges([
                        vpc.CidrBlock,
                        .. (vpc.CidrBlockAssociationSet ?? [])
                            .Where(item => item.CidrBlockState?.State == "associated")
                            .Select(item => item.CidrBlock),
                        .. (vpc.Ipv6CidrBlockAssociationSet ?? [])
                            .Where(item => item.Ipv6CidrBlockState?.State == "associated")
                            .Select(item => item.Ipv6CidrBlock),
                    ]),
                    Tags = TagSet.Merge(Pairs(vpc.Tags)),
                })
        );

    public IReadOnlyList<LiveSubnet> Subnets() =>
        Read("subnets", () =>
            Pages(
                    token => session.Ec2.DescribeSubnetsAsync(new DescribeSubnetsRequest { NextToken = token }),
                    page => (page.Subnets, page.NextToken)
                )
                .Select(subnet => new LiveSubnet(
                    subnet.SubnetId,
                    subnet.VpcId,
                    LiveInterface.Ranges([
                        subnet.CidrBlock,
                        .. (subnet.Ipv6CidrBlockAssociationSet ?? [])
                            .Where(item => item.Ipv6CidrBlockState?.State == "associated")
                            .Select(item => item.Ipv6CidrBlock),
                    ]),
                    TagSet.Merge(Pairs(subnet.Tags))
                ))
        );

    public IReadOnlyList<LivePrefixList> PrefixLists() =>
        lists ??= Read("prefix lists", () =>
            Pages(
                    token => session.Ec2.DescribeManagedPrefixListsAsync(new() { NextToken = token }),
                    page => (page.PrefixLists, page.NextToken)
                )
                .Select(list => new LivePrefixList(
                    list.PrefixListId,
                    list.PrefixListName,
                    list.AddressFamily == "IPv6",
                    list.MaxEntries
                ))
        );

    // EC2 hides the interfaces of EKS, ECS and Lambda unless it is asked for them.
    public IReadOnlyList<LiveInterface> Interfaces() => Read("network interfaces", () => Pages(
                    token =>
                        session.Ec2.DescribeNetworkInterfacesAsync(
                            new DescribeNetworkInterfacesRequest
                            {
                                MaxResults = PageSize,
                                IncludeManagedResources = true,
                                NextToken = token,
                            }
                        ),
                    page => (page.NetworkInterfaces, page.NextToken)
                )
                .DistinctBy(found => found.NetworkInterfaceId)
                .Select(Convert));

    public GroupUses Uses(IReadOnlyList<LiveGroup> groups) => new GroupUseReader(session, groups).Read();

    public ILiveSource Anew() => new Ec2Source(session);

    public string? Account() => Read<string>("account", () =>
        {
            _ = session.Ec2;
            return [session.Account()];
        })[0];

    public static IEnumerable<T> Pages<TPage, T>(
        Func<string?, Task<TPage>> ask,
        Func<TPage, (List<T>? Items, string? Next)> read
    )
    {
        var seen = new HashSet<string>();
        string? token = null;
        do
        {
            (var items, token) = read(ask(token).GetAwaiter().GetResult());
            foreach (var item in items ?? [])
            {
                yield return item;
            }

            if (!string.IsNullOrEmpty(token) && !seen.Add(token))
            {
                throw new InputException(
                    Codes.Ec2,
                    "EC2 gave the same page twice, so its answer would never end: check HTTPS_PROXY and "
                        + "AWS_ENDPOINT_URL"
                );
            }
        } while (!string.IsNullOrEmpty(token));
    }

    private static IEnumerable<IpPermission> PermissionsOf(SecurityGroup group) =>
        (group.IpPermissions ?? []).Concat(group.IpPermissionsEgress ?? []);

    private static int PeerCount(IpPermission permission) =>
        (permission.Ipv4Ranges?.Count ?? 0)
        + (permission.Ipv6Ranges?.Count ?? 0)
        + (permission.PrefixListIds?.Count ?? 0)
        + (permission.UserIdGroupPairs?.Count ?? 0);

    private static LiveInterface Convert(NetworkInterface found) =>
        new(found.NetworkInterfaceId, found.VpcId, [.. (found.Groups ?? []).Select(group => group.GroupId)])
        {
            InstanceId = found.Attachment?.InstanceId,
            Type = found.InterfaceType?.Value,
            Description = found.Description,
            AttachedAt = found.Attachment?.AttachTime,
            Addresses = LiveInterface.Ranges([
                found.PrivateIpAddress,
                .. (found.PrivateIpAddresses ?? []).Select(item => item.PrivateIpAddress),
                .. (found.Ipv6Addresses ?? []).Select(item => item.Ipv6Address),
                .. (found.Ipv4Prefixes ?? []).Select(item => item.Ipv4Prefix),
                .. (found.Ipv6Prefixes ?? []).Select(item => item.Ipv6Prefix),
            ]),
        };

    private List<T> Read<T>(string what, Func<IEnumerable<T>> items)
    {
        var read = new List<T>();
        using var progress = new Progress(session.Log, () => $"Reading {what} from EC2: {read.Count} so far");
        try
        {
            read.AddRange(items());
            return read;
        }
        catch (Exception problem) when (Ec2Failure.Explain(problem, Region) is { } message)
        {
            throw new InputException(Codes.Ec2, $"cannot read the {what}: {message}");
        }
    }

    private static LiveRule Convert(SecurityGroupRule rule) =>
        LiveRule.Of(
            rule.GroupId,
            rule.IsEgress == true ? Direction.Egress : Direction.Ingress,
            LiveRule.ServiceOf(rule.IpProtocol, rule.FromPort, rule.ToPort),
            new[] { rule.CidrIpv4, rule.CidrIpv6, rule.PrefixListId }.FirstOrDefault(peer =>
                !string.IsNullOrEmpty(peer)
            )
                ?? LiveRule.GroupPeer(
                    rule.ReferencedGroupInfo?.GroupId
                        ?? throw new InputException(
                            Codes.Ec2,
                            $"EC2 gives no peer for {rule.SecurityGroupRuleId}: check that rule in the console"
                        ),
                    rule.ReferencedGroupInfo.UserId
                ),
            rule.Description
        ) with
        {
            Id = rule.SecurityGroupRuleId,
            Tags = Tags(rule.Tags),
        };

    private static IReadOnlyDictionary<string, string> Tags(List<Tag>? tags) => LiveGroup.Settable(Pairs(tags));

    private static IEnumerable<KeyValuePair<string, string>> Pairs(List<Tag>? tags) =>
        (tags ?? []).Select(tag => KeyValuePair.Create(tag.Key, tag.Value ?? ""));
}
