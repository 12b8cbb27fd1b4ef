using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;

namespace Infra.Stacks.Live;

/// <summary>The saved output of <c>aws ec2 describe-…</c> commands, in one file or several.</summary>
internal sealed partial class SavedOutput : ILiveSource
{
    public const string Expected = "the JSON output of 'aws ec2 describe-security-groups' or '…-security-group-rules'";

    private readonly Dictionary<string, LiveGroup> groups = [];
    private readonly Dictionary<string, LiveRule> rules = [];
    private readonly List<LiveRule> permissions = [];
    private readonly List<LiveVpc> vpcs = [];
    private readonly List<LiveSubnet> subnets = [];
    private readonly List<LivePrefixList> lists = [];
    private readonly Dictionary<string, LiveInterface> interfaces = [];
    private readonly Dictionary<string, string?> owners = [];
    private readonly Dictionary<string, List<Cidr>> entries = [];
    private readonly HashSet<string> kinds = [];

    public string? Region => null;

    /// <summary>The groups that the files list, if they list any.</summary>
    public IEnumerable<LiveGroup> AllGroups => groups.Values;

    /// <summary>The rules of both kinds of file, each once.</summary>
    public IEnumerable<LiveRule> AllRules =>
        rules.Values.Concat(permissions).Select(Owned).DistinctBy(rule => rule.Identity);

    /// <summary>Gives a bare list, as <c>--query SecurityGroups</c> prints it, the name that it had.</summary>
    public static JsonElement Whole(JsonElement root)
    {
        // Scripts and APIs wrap the output, as in {"data": …}.
        if (
            root.ValueKind == JsonValueKind.Object
            && !Fits(root)
            && root.EnumerateObject()
                .Where(inner => inner.Value.ValueKind is JsonValueKind.Object or JsonValueKind.Array)
                .Select(inner => Whole(inner.Value))
                .Where(inner => inner.ValueKind == JsonValueKind.Object && Fits(inner))
                .ToList()
                is [var wrapped]
        )
        {
            return wrapped;
        }

        if (
            root.ValueKind != JsonValueKind.Array
            || root.GetArrayLength() == 0
            || root[0].ValueKind != JsonValueKind.Object
        )
        {
            return root;
        }

        string[] kinds =
        [
            "SecurityGroupRuleId SecurityGroupRules",
            "NetworkInterfaceId NetworkInterfaces",
            "IpPermissions SecurityGroups",
            "PrefixListName PrefixLists",
            "SubnetId Subnets",
            "CidrBlock Vpcs",
        ];
        string? kind = kinds
            .Select(pair => pair.Split(' '))
            .FirstOrDefault(pair => root[0].Child(pair[0]) is not null)
            ?[1];
        return kind is null ? root : JsonElement.Parse($"{{\"{kind}\":{root.GetRawText()}}}");
    }

    public static bool Fits(JsonElement root) =>
        root.Child("SecurityGroups") is not null || root.Child("SecurityGroupRules") is not null;

    public void Add(byte[] bytes, string path) =>
        JsonFile.Read(bytes, path, Expected, json =>
            Whole(json) is var root
            && (
                Fits(root)
                || root.Child("Vpcs") is not null
                || root.Child("Subnets") is not null
                || root.Child("PrefixLists") is not null
                || root.Child("NetworkInterfaces") is not null
                || root.Child("Entries") is not null
            )
                ? Add(root, path)
                : throw JsonFile.WrongKind(path, Expected)
        );

    public SavedOutput Add(JsonElement root, string path = "")
    {
        if (root.Text("NextToken") is not null)
        {
            throw new InputException(
                Codes.Syntax,
                "this is one page of a longer answer: save it again with no --max-items, --max-results or "
                    + "--no-paginate"
            );
        }

        kinds.UnionWith(root.EnumerateObject().Select(property => property.Name));
        foreach (var group in root.Items("SecurityGroups"))
        {
            AddGroup(group);
        }

        foreach (var rule in root.Items("SecurityGroupRules"))
        {
            var live = ReadRule(rule);
            rules[live.Id!] = live;
            owners[live.Rule.Group] = rule.Text("GroupOwnerId") ?? owners.GetValueOrDefault(live.Rule.Group);
        }

        vpcs.AddRange(
            root.Items("Vpcs")
                .Select(vpc => new LiveVpc(
                    vpc.RequiredText("VpcId"),
                    Cidr.ParseLoosely(vpc.RequiredText("CidrBlock")),
                    vpc.Flag("IsDefault"),
                    Tags(vpc).GetValueOrDefault("Name")
                )
                {
                    Ranges = Ranges(vpc),
                    Tags = TagSet.Merge(Pairs(vpc)),
                })
        );
        subnets.AddRange(
            root.Items("Subnets")
                .Select(subnet => new LiveSubnet(
                    subnet.RequiredText("SubnetId"),
                    subnet.RequiredText("VpcId"),
                    Ranges(subnet),
                    TagSet.Merge(Pairs(subnet))
                ))
        );
        lists.AddRange(
            root.Items("PrefixLists")
                .Select(list => new LivePrefixList(
                    list.RequiredText("PrefixListId"),
                    list.RequiredText("PrefixListName"),
                    list.Text("AddressFamily") == "IPv6",
                    list.Number("MaxEntries")
                ))
        );
        foreach (var found in root.Items("NetworkInterfaces").Select(ReadInterface))
        {
            interfaces[found.Id] = found;
        }

        foreach (var list in root.Items("PrefixLists").Where(list => list.Child("Cidrs") is not null))
        {
            entries[list.RequiredText("PrefixListId")] =
            [
                .. list.Items("Cidrs").Select(range => Cidr.ParseLoosely(range.ToString())),
            ];
        }

        // The answer does not say whose entries they are.
        if (root.Child("Entries") is not null)
        {
            string id = root.Text("PrefixListId") ?? ListId().Match(Path.GetFileName(path)).Value;
            entries[id != "" ? id : throw new InputException(
                Codes.Usage,
                "these entries do not say which prefix list they belong to: put its ID in the file's name, as in "
                    + "pl-0123abcd.json"
            )] =
            [
                .. root.Items("Entries").Select(entry => Cidr.ParseLoosely(entry.RequiredText("Cidr"))),
            ];
        }

        return this;
    }

    public IReadOnlyList<LiveGroup> Groups()
    {
        var peers = rules
            .Values.Concat(permissions)
            .Where(live => live.Rule.Peer.Kind == PeerKind.ExternalGroup)
            .ToLookup(live => live.Rule.Group, live => live.Rule.Peer.BareId);
        return
        [
            .. Need("SecurityGroups", "security-groups", groups.Values)
                .Select(group => group with { Owner = owners[group.Id], PeerIds = [.. peers[group.Id]] }),
        ];
    }

    public IReadOnlyList<LiveRule> Rules(IReadOnlyCollection<string> groupIds)
    {
        var ids = groupIds.ToHashSet();
        var found = Need("SecurityGroupRules", "security-group-rules", rules.Values)
            .Where(r => ids.Contains(r.Rule.Group))
            .Select(Owned)
            .ToList();
        // A filtered or older file would leave live rules out without a trace.
        var known = found.Select(rule => rule.Identity).ToHashSet();
        return permissions.Find(rule => ids.Contains(rule.Rule.Group) && !known.Contains(rule.Identity)) is { } lacking
            ? throw new InputException(
                Codes.Ec2,
                $"the saved groups have the rule '{lacking.Rule}', and the saved rules do not: save both again at the "
                    + "same time, with no filter"
            )
            : found;
    }

    public IReadOnlyList<LiveRule> Permissions(IReadOnlyCollection<string> groupIds) =>
        [.. AllRules.Where(rule => groupIds.Contains(rule.Rule.Group))];

    public IReadOnlyList<Cidr>? PrefixListEntries(string id) => entries.GetValueOrDefault(id);

    public IReadOnlyList<LiveVpc> Vpcs() => Need("Vpcs", "vpcs", vpcs);

    public IReadOnlyList<LiveSubnet> Subnets() => Need("Subnets", "subnets", subnets);

    public IReadOnlyList<LivePrefixList> PrefixLists() => Need("PrefixLists", "managed-prefix-lists", lists);

    public IReadOnlyList<LiveInterface> Interfaces() =>
        Need("NetworkInterfaces", "network-interfaces --include-managed-resources", interfaces.Values.ToList());

    public GroupUses Uses(IReadOnlyList<LiveGroup> groups) =>
        new([], ["whether a launch template or configuration, or another VPC, uses it: saved output does not say"]);

    public ILiveSource Anew() => this;

    public string? Account() => null;

    private LiveRule Owned(LiveRule rule) => rule.OwnedBy(owners.GetValueOrDefault(rule.Rule.Group));

    private T Need<T>(string kind, string command, T value) =>
        kinds.Contains(kind) ? value : throw new InputException(
            Codes.Usage,
            $"the saved output is not enough: add --live with the output of 'aws ec2 describe-{command}'"
        );

    private void AddGroup(JsonElement group)
    {
        string id = AwsId.Require("sg", group.RequiredText("GroupId"), Codes.Syntax);
        groups[id] = new LiveGroup(
            id,
            group.Text("GroupName") ?? "",
            group.Text("Description") ?? "",
            group.Text("VpcId"),
            Tags(group)
        )
        {
            AwsTags = LiveGroup.OfAws(Pairs(group)),
        };
        owners[id] = group.Text("OwnerId") ?? owners.GetValueOrDefault(id);
        foreach (
            var (list, direction) in new[]
            {
                ("IpPermissions", Direction.Ingress),
                ("IpPermissionsEgress", Direction.Egress),
            }
        )
        {
            foreach (var permission in group.Items(list))
            {
                IEnumerable<LiveRule> Peers(string name, Func<JsonElement, string> peer) =>
                    permission
                        .Items(name)
                        .Select(entry =>
                            LiveRule.Of(id, direction, ServiceOf(permission), peer(entry), entry.Text("Description"))
                        );
                permissions.AddRange([
                    .. Peers("IpRanges", entry => entry.RequiredText("CidrIp")),
                    .. Peers("Ipv6Ranges", entry => entry.RequiredText("CidrIpv6")),
                    .. Peers("PrefixListIds", entry => entry.RequiredText("PrefixListId")),
                    .. Peers("UserIdGroupPairs", GroupPeer),
                ]);
            }
        }
    }

    private static LiveInterface ReadInterface(JsonElement found) =>
        new(
            found.RequiredText("NetworkInterfaceId"),
            found.Text("VpcId"),
            [.. found.Items("Groups").Select(group => group.RequiredText("GroupId"))]
        )
        {
            InstanceId = found.Child("Attachment")?.Text("InstanceId"),
            Type = found.Text("InterfaceType"),
            Description = found.Text("Description"),
            AttachedAt = found.Child("Attachment")?.Text("AttachTime") is { } time
                ? DateTimeOffset.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal)
                : null,
            Addresses = LiveInterface.Ranges([
                found.Text("PrivateIpAddress"),
                .. found.Items("PrivateIpAddresses").Select(item => item.Text("PrivateIpAddress")),
                .. found.Items("Ipv6Addresses").Select(item => item.Text("Ipv6Address")),
                .. found.Items("Ipv4Prefixes").Select(item => item.Text("Ipv4Prefix")),
                .. found.Items("Ipv6Prefixes").Select(item => item.Text("Ipv6Prefix")),
            ]),
        };

    private static LiveRule ReadRule(JsonElement rule) =>
        LiveRule.Of(
            rule.RequiredText("GroupId"),
            rule.GetProperty("IsEgress").GetBoolean() ? Direction.Egress : Direction.Ingress,
            ServiceOf(rule),
            rule.Text("CidrIpv4")
                ?? rule.Text("CidrIpv6")
                ?? rule.Text("PrefixListId")
                ?? GroupPeer(rule.GetProperty("ReferencedGroupInfo")),
            rule.Text("Description")
        ) with
        {
            Id = AwsId.Require("sgr", rule.RequiredText("SecurityGroupRuleId"), Codes.Syntax),
            Tags = Tags(rule),
        };

    private static List<Cidr> Ranges(JsonElement network)
    {
        IEnumerable<string?> Associated(string name) =>
            network
                .Items($"{name}AssociationSet")
                .Where(item => item.Child($"{name}State")?.Text("State") == "associated")
                .Select(item => item.Text(name));
        return LiveInterface.Ranges([
            network.Text("CidrBlock"),
            .. Associated("CidrBlock"),
            .. Associated("Ipv6CidrBlock"),
        ]);
    }

    private static Service ServiceOf(JsonElement rule) =>
        LiveRule.ServiceOf(rule.RequiredText("IpProtocol"), rule.Number("FromPort"), rule.Number("ToPort"));

    private static string GroupPeer(JsonElement pair) =>
        LiveRule.GroupPeer(pair.RequiredText("GroupId"), pair.Text("UserId"));

    private static IReadOnlyDictionary<string, string> Tags(JsonElement owner) => LiveGroup.Settable(Pairs(owner));

    private static IEnumerable<KeyValuePair<string, string>> Pairs(JsonElement owner) =>
        owner.Items("Tags").Select(tag => KeyValuePair.Create(tag.RequiredText("Key"), tag.Text("Value") ?? ""));

    [GeneratedRegex("pl-[0-9a-f]{8,17}")]
    private static partial Regex ListId();
}
