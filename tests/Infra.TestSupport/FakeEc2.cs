using System.Collections.Specialized;
using System.Globalization;
using System.Net;
using System.Web;
using System.Xml.Linq;

namespace Infra.TestSupport;

/// <summary>A group of <see cref="FakeEc2"/>.</summary>
public sealed record FakeGroup(string Id, string Name, string Description = "Managed by Terraform")
{
    public Dictionary<string, string> Tags { get; init; } = [];
}

/// <summary>A rule of <see cref="FakeEc2"/>. A group peer may have an account and a slash before it.</summary>
public sealed record FakeRule(string Id, string GroupId, string Protocol, int From, int To, string Peer)
{
    public bool IsEgress { get; init; }

    public string? Description { get; init; }

    public Dictionary<string, string> Tags { get; init; } = [];
}

/// <summary>A prefix list of <see cref="FakeEc2"/>.</summary>
public sealed record FakeList(string Name, int MaxEntries, params string[] Entries);

/// <summary>A stand-in for EC2's Describe actions on loopback. Unlike moto it pages, and it fails on demand.</summary>
public sealed class FakeEc2 : IDisposable
{
    public const string Account = "123456789012",
        VpcId = "vpc-0123456789abcdef0";

    private readonly HttpListener listener;
    private readonly Thread server;

    public FakeEc2()
    {
        (listener, Endpoint) = Loopback.Listen();
        server = new Thread(Serve) { IsBackground = true };
        server.Start();
    }

    public string Endpoint { get; }

    /// <summary>The only region that has the groups.</summary>
    public string Region { get; set; } = "us-east-1";

    public int PageSize { get; set; } = 1000;

    public TimeSpan Delay { get; set; }

    public TimeSpan RoleLifetime { get; set; } = TimeSpan.FromHours(1);

    public List<FakeGroup> Groups { get; } = [];

    public List<FakeRule> Rules { get; } = [];

    /// <summary>
    /// The groups of each network interface, by its ID. The first has the address 10.0.0.1, and so on.
    /// </summary>
    public Dictionary<string, string[]> Interfaces { get; } = [];

    /// <summary>By ID.</summary>
    public Dictionary<string, FakeList> PrefixLists { get; } = [];

    /// <summary>The only access key that sees the groups. An assumed role's key is the role's name.</summary>
    public string AccessKey { get; set; } = "test";

    /// <summary>The action of each request so far.</summary>
    public List<string> Calls { get; } = [];

    /// <summary>The error for the request with this number, counted from 1, or null to answer it.</summary>
    public Func<int, (int Status, string Code)?> Failure { get; set; } = _ => null;

    /// <summary>A page that a proxy gives in place of the answer to this action.</summary>
    public string? InterceptedAction { get; set; }

    /// <summary>Changes the XML of each answer, as a faulty proxy would.</summary>
    public Func<string, string> Damage { get; set; } = xml => xml;

    /// <summary>Whether interfaces and launch templates are a managed service's, and shown only on request.</summary>
    public bool AreManaged { get; set; }

    /// <summary>The XML inside the answer to further actions, by action.</summary>
    public Dictionary<string, string> Answers { get; } = [];

    public static string Id(string prefix, int number) => $"{prefix}-{number:x17}";

    public FakeGroup AddGroup(string name)
    {
        Groups.Add(new FakeGroup(Id("sg", Groups.Count + 1), name));
        return Groups[^1];
    }

    public FakeRule AddRule(
        FakeGroup group,
        string protocol,
        int from,
        int to,
        string peer,
        Func<FakeRule, FakeRule>? change = null
    )
    {
        var rule = new FakeRule(Id("sgr", Rules.Count + 1), group.Id, protocol, from, to, peer);
        Rules.Add(change?.Invoke(rule) ?? rule);
        return Rules[^1];
    }

    public void Dispose()
    {
        listener.Close();
        server.Join(TimeSpan.FromSeconds(5));
    }

    private void Serve()
    {
        try
        {
            while (true)
            {
                Answer(listener.GetContext());
            }
        }
        catch (Exception stopped) when (stopped is HttpListenerException or InvalidOperationException)
        {
            // Closing the listener is how the server is told to stop.
        }
    }

    private void Answer(HttpListenerContext context)
    {
        using var reader = new StreamReader(context.Request.InputStream);
        var form = HttpUtility.ParseQueryString(reader.ReadToEnd());
        Calls.Add(form["Action"]!);
        Thread.Sleep(Delay);
        var ids = form
            .AllKeys.Where(key => key!.StartsWith("Filter.1.Value", StringComparison.Ordinal))
            .Select(key => form[key])
            .ToHashSet();
        var failure = Failure(Calls.Count) ?? (ids.Count > 200 ? (400, "FilterLimitExceeded") : null);
        string signature = context.Request.Headers["Authorization"]!;
        bool isOwner = signature.Contains($"={AccessKey}/");
        bool isHome = isOwner && signature.Contains($"/{Region}/");
        bool isHidden = AreManaged && form["IncludeManagedResources"] != "true";
        var body = failure is var (_, code)
            ? new XElement(
                "Response",
                new XElement("Errors", new XElement("Error", new XElement("Code", code), new XElement("Message", code)))
            )
            : form["Action"] switch
            {
                "DescribeLaunchTemplates" or "DescribeLaunchTemplateVersions" when isHidden => new XElement(
                    $"{form["Action"]}Response"
                ),
                { } action when Answers.TryGetValue(action, out string? xml) => XElement.Parse(
                    $"<{action}Response>{xml}</{action}Response>"
                ),
                "DescribeSecurityGroups" => Page(form, "securityGroupInfo", Groups.Where(_ => isHome), GroupXml),
                "DescribeSecurityGroupRules" => Page(
                    form,
                    "securityGroupRuleSet",
                    Rules.Where(rule => isHome && ids.Contains(rule.GroupId)),
                    RuleXml
                ),
                "DescribeNetworkInterfaces" => Page(
                    form,
                    "networkInterfaceSet",
                    Interfaces.Where(_ => !isHidden),
                    InterfaceXml
                ),
                "DescribeManagedPrefixLists" => Page(form, "prefixListSet", PrefixLists, list =>
                    Item(
                        ("prefixListId", list.Key),
                        ("prefixListName", list.Value.Name),
                        ("addressFamily", "IPv4"),
                        ("maxEntries", list.Value.MaxEntries)
                    )
                ),
                "GetManagedPrefixListEntries" => Page(
                    form,
                    "entrySet",
                    PrefixLists[form["PrefixListId"]!].Entries,
                    range => Item(("cidr", range))
                ),
                "GetCallerIdentity" => Sts(form, new XElement("Account", isOwner ? Account : "444455556666")),
                "AssumeRole" => Sts(
                    form,
                    new XElement(
                        "Credentials",
                        Item(
                                ("AccessKeyId", form["RoleArn"]!.Split('/')[^1] + form["ExternalId"]),
                                ("SecretAccessKey", "test"),
                                ("SessionToken", "test"),
                                ("Expiration", $"{DateTime.UtcNow + RoleLifetime:O}")
                            )
                            .Elements()
                    )
                ),
                _ => Page(form, "vpcSet", [VpcId], id =>
                    Item(("vpcId", id), ("cidrBlock", "10.0.0.0/16"), ("isDefault", true))
                ),
            };
        body = form["Action"] == InterceptedAction ? new XElement("html", new XElement("body", "Sign in")) : body;
        context.Response.StatusCode = failure?.Status ?? 200;
        context.Response.Close(
            System.Text.Encoding.UTF8.GetBytes(Damage(body.ToString(SaveOptions.DisableFormatting))),
            willBlock: true
        );
    }

    private XElement Page<T>(NameValueCollection form, string list, IEnumerable<T> items, Func<T, XElement> write)
    {
        int start = int.Parse(form["NextToken"] ?? "0", CultureInfo.InvariantCulture);
        int size = Math.Min(PageSize, int.Parse(form["MaxResults"] ?? "1000", CultureInfo.InvariantCulture));
        var rest = items.Skip(start).Take(size + 1).ToList();
        return new XElement(
            $"{form["Action"]}Response",
            new XElement(list, rest.Take(size).Select(write)),
            rest.Count > size ? new XElement("nextToken", start + size) : null
        );
    }

    private static XElement Sts(NameValueCollection form, XElement result) =>
        new($"{form["Action"]}Response", new XElement($"{form["Action"]}Result", result));

    private XElement InterfaceXml(KeyValuePair<string, string[]> found) =>
        Item(
            ("privateIpAddress", $"10.0.0.{Interfaces.Keys.ToList().IndexOf(found.Key) + 1}"),
            ("networkInterfaceId", found.Key),
            ("vpcId", VpcId),
            ("groupSet", found.Value.Select(id => Item(("groupId", id))))
        );

    private XElement GroupXml(FakeGroup group) =>
        Item(
            ("groupId", group.Id),
            ("groupName", group.Name),
            ("groupDescription", group.Description),
            ("vpcId", VpcId),
            ("ownerId", Account),
            ("tagSet", Tags(group.Tags)),
            (
                "ipPermissions",
                Rules
                    .Where(rule => rule.GroupId == group.Id && rule.Peer.StartsWith("sg-", StringComparison.Ordinal))
                    .Select(rule => Item(("groups", Item(("groupId", rule.Peer)))))
            )
        );

    private static XElement RuleXml(FakeRule rule) =>
        Item(
            ("securityGroupRuleId", rule.Id),
            ("groupId", rule.GroupId),
            ("groupOwnerId", Account),
            ("isEgress", rule.IsEgress),
            ("ipProtocol", rule.Protocol),
            ("fromPort", rule.From),
            ("toPort", rule.To),
            ("description", rule.Description),
            ("tagSet", Tags(rule.Tags)),
            rule.Peer.Contains("sg-") && $"{Account}/{rule.Peer}".Split('/') is [.., var account, var id]
                ? ("referencedGroupInfo", Item(("groupId", id), ("userId", account)).Elements())
                : (
                    rule.Peer.Contains(':') ? "cidrIpv6"
                    : rule.Peer.Contains('.') ? "cidrIpv4"
                    : "prefixListId",
                    rule.Peer
                )
        );

    private static IEnumerable<XElement> Tags(Dictionary<string, string> tags) =>
        tags.Select(tag => Item(("key", tag.Key), ("value", tag.Value)));

    private static XElement Item(params (string Name, object? Value)[] fields) =>
        new(
            "item",
            fields.Where(field => field.Value is not null).Select(field => new XElement(field.Name, field.Value))
        );
}
