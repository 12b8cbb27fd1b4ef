using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Tests.Spec;

/// <summary>Whatever a row can say, code can, and both give the same resources.</summary>
public sealed class FlowsInCodeTests
{
    private const string Settings = """
        groups: { web: {}, db: {} }
        variables: { office: [192.0.2.0/24, 198.51.100.0/24], tiers: [db], alb_sg_id: sg-0123456789abcdef0 }
        prefixLists: { vpn: { entries: [10.8.0.0/16] } }
        """;

    private static readonly Dictionary<string, Action<GroupRef, GroupRef>> ByRow = new()
    {
        ["0.0.0.0/0,web,tcp,443"] = (web, _) => web.AllowFrom(Peer.AnyIpv4, Service.Tcp(443)),
        ["web,db,tcp,5432"] = (web, db) => web.AllowTo(db, Service.Tcp(5432)),
        ["web,db,udp,8000-8100"] = (web, db) => db.AllowFrom(web, Service.Udp(8000, 8100)),
        ["db,self,all,"] = (_, db) => db.AllowFrom(db, Service.All),
        ["::/0,web,icmpv6,"] = (web, _) => web.AllowFrom(Peer.AnyIpv6, Service.IcmpV6()),
        ["web,10.0.0.0/8,icmp,8"] = (web, _) => web.AllowTo(Peer.Range("10.0.0.0/8"), Service.Icmp(8)),
        ["web,10.0.0.0/8,50,"] = (web, _) => web.AllowTo(Peer.Range("10.0.0.0/8"), Service.Of(Protocol.FromNumber(50))),
        ["${office},web,tcp,22"] = (web, _) => web.AllowFrom(Peer.FromVariable("office"), Service.Tcp(22)),
        ["web,${tiers},tcp,1"] = (web, _) => web.AllowTo(Peer.FromVariable("tiers"), Service.Tcp(1)),
        ["alb,web,tcp,80"] = (web, _) => web.AllowFrom(Peer.Group("alb"), Service.Tcp(80)),
        ["web,pl-63a5400a,tcp,443"] = (web, _) => web.AllowTo(Peer.PrefixList("pl-63a5400a"), Service.Tcp(443)),
        ["${vpn_prefix_list_id},db,tcp,22"] = (_, db) =>
            db.AllowFrom(Peer.FromVariable("vpn_prefix_list_id"), Service.Tcp(22)),
        ["billing:app,db,tcp,5432"] = (_, db) => db.AllowFrom(Peer.InStack("billing:app"), Service.Tcp(5432)),
    };

    public static TheoryData<string> Rows => [.. ByRow.Keys];

    [Theory]
    [MemberData(nameof(Rows))]
    public void A_flow_in_code_gives_the_resources_of_its_row(string row) =>
        Assert.Equal(FromRows($"source,destination,protocol,port\n{row}\n"), FromCode(ByRow[row]));

    [Fact]
    public void Options_say_what_the_other_columns_do() =>
        Assert.Equal(
            FromRows(
                "group,type,protocol,port,peer,name,description,tags,expires,waive\n"
                    + "db,ingress,tcp,5432,web,sql,Queries,Team=data,2040-01-31,one-sided: Egress is elsewhere\n"
            ),
            FromCode((web, db) =>
                db.AllowFrom(web, Service.Tcp(5432), "Queries", new()
                {
                    Name = "sql",
                    Tags = { ["Team"] = "data" },
                    Expires = new(2040, 1, 31),
                    Waivers = { [Finding.OneSided] = "Egress is elsewhere" },
                    ThisEndOnly = true,
                })
            )
        );

    [Fact]
    public void Rows_and_code_feed_one_group_and_a_key_alone_declares_one()
    {
        using var project = TempFolder.Project(rules: "group,type,protocol,port,peer\nweb,ingress,tcp,80,idle\n");
        var spec = StackLoader.Load(project.Path, "dev");
        spec.Group("Web").AllowTo(Peer.AnyIpv4, Service.All);
        spec.Group("idle");
        var plan = Planner.Plan(spec).Plan;
        Assert.Equal(["idle", "web"], plan.Groups.Select(group => group.Key));
        Assert.Equal(["", "rules.csv"], plan.RulesByFile.Select(file => file.Key).Order());
    }

    [Fact]
    public void A_mistake_names_the_line_of_code()
    {
        var spec = new StackSpec("dev", ".");
        spec.Group("web").AllowTo(Peer.Group("bd"), Service.Tcp(5432));
        var error = Assert.Single(Planner.Plan(spec).Diagnostics, found => found.Severity == Severity.Error);
        Assert.Contains("there is no group 'bd'", error.Message);
        Assert.Contains("AllowTo", File.ReadAllLines(error.Location.File)[error.Location.Line.Value - 1]);
    }

    [Fact]
    public void A_waiver_needs_a_reason_and_another_stack_a_name()
    {
        var web = new StackSpec("dev", ".").Group("web");
        var blank = new RuleOptions { Waivers = { [Finding.Exposed] = " " } };
        Assert.Throws<InputException>(() => web.AllowFrom(Peer.AnyIpv4, Service.Tcp(22), options: blank));
        Assert.Throws<InputException>(() => Peer.InStack("app"));
    }

    private static string[] FromRows(string rows)
    {
        using var project = TempFolder.Project(Settings, rows);
        return Resources(StackLoader.Load(project.Path, "dev"));
    }

    private static string[] FromCode(Action<GroupRef, GroupRef> add)
    {
        using var project = TempFolder.Project(Settings);
        var spec = StackLoader.Load(project.Path, "dev");
        add(spec.Group("web"), spec.Group("db"));
        return Resources(spec);
    }

    private static string[] Resources(StackSpec spec)
    {
        spec.PeerIds["billing/dev:app"] = ["sg-0aaaaaaaaaaaaaaaa"];
        var rules = Planner.Plan(spec).Plan.Rules;
        Assert.NotEmpty(rules);
        return
        [
            .. rules.Select(rule =>
                $"{rule.Resource} {rule.Rule} {rule.Description} {TagSet.Format(rule.Tags)} {rule.Spec.Expires} "
                + string.Join(' ', rule.Spec.Waivers)
            ),
        ];
    }
}
