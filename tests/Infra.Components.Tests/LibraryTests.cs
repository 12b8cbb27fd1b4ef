using Infra.Core.Model;
using Infra.Core.Spec;
using Pulumi;

namespace Infra.Components.Tests;

public class LibraryTests
{
    private readonly Engine engine = new();

    [Fact]
    public async Task Rules_built_in_code_take_the_callers_outputs()
    {
        await engine.Run(() =>
            new Dictionary<string, object>
            {
                ["ids"] = WebGroups.Create(Output.Create("vpc-mine"), Output.Create("10.0.1.0/24")).RuleIds,
            }
        );
        Assert.Equal("vpc-mine", engine.Inputs("SecurityGroup", "web")["vpcId"]);
        Assert.Equal(3, engine.All("Rule").Length);
        Assert.Equal("10.0.1.0/24", engine.Inputs("Rule", "web-ingress-tcp-443-@subnet")["cidrIpv4"]);
    }

    [Fact]
    public async Task A_file_takes_each_kind_of_output_and_a_prefix()
    {
        using var project = TempFolder.Project(rules: "group,type,port,source\na,in,22,${v6} ${list} ${alb_sg_id}");
        await engine.Register(() =>
            new(new StackSpec("dev", project.Path) { RuleFiles = { "rules.csv" } })
            {
                ResourcePrefix = "x-",
                Variables =
                {
                    ["v6"] = DeferredValue.Ipv6(Output.Create("::/0")),
                    ["list"] = DeferredValue.PrefixList(Output.Create("pl-1")),
                    ["alb_sg_id"] = DeferredValue.Group(Output.Create("sg-1")),
                },
            }
        );
        Assert.Equal("::/0", engine.Inputs("Rule", "x-a-ingress-tcp-22-@v6")["cidrIpv6"]);
        Assert.Equal("pl-1", engine.Inputs("Rule", "x-a-ingress-tcp-22-@list")["prefixListId"]);
        Assert.Equal("sg-1", engine.Inputs("Rule", "x-a-ingress-tcp-22-@alb_sg_id")["referencedSecurityGroupId"]);
    }

    [Fact]
    public async Task The_plans_ignored_properties_reach_the_resource()
    {
        var rule = RuleSpec.Ingress("a", Service.Tcp(1), Peer.ExternalGroup("111122223333/sg-0123abcd"));
        await engine.Register(() => new(new StackSpec("dev", ".") { Rules = { rule } }));
        Assert.Contains("description", engine.OptionsOf("a-ingress-tcp-1-111122223333/sg-0123abcd").IgnoreChanges);
    }

    [Fact]
    public async Task A_mistake_in_code_is_reported_at_its_line()
    {
        var spec = new StackSpec("dev", ".") { Rules = { RuleSpec.Ingress("db", Service.Tcp(1), Peer.Group("web")) } };
        var failure = await Assert.ThrowsAsync<RunException>(() => engine.Register(() => new(spec)));
        Assert.Matches(@"LibraryTests.cs:\d+: error SG019", failure.Message);
        Assert.Empty(engine.All(""));
    }

    [Fact]
    public async Task Groups_are_protected_and_aliased_and_rules_are_aliased_and_never_protected()
    {
        await engine.Register(
            () =>
                new(
                    new StackSpec("dev", ".")
                    {
                        Groups = { new GroupSpec("app") { RenamedFrom = ["web"] } },
                        Rules = { RuleSpec.Ingress("db", Service.Tcp(1), Peer.Group("app")) },
                    }
                ),
            protect: true
        );
        var (group, rule) = (engine.OptionsOf("app"), engine.OptionsOf("db-ingress-tcp-1-app"));
        Assert.Equal((true, false, false), (group.Protect, group.DeleteBeforeReplace, rule.Protect));
        Assert.Equal("web-dev", engine.Inputs("SecurityGroup", "app")["name"]);
        static async Task<string> AliasOf(ResourceOptions options) =>
            await Engine.ValueOf((await Engine.ValueOf(options.Aliases[0])).Name);
        Assert.Equal("web", await AliasOf(group));
        Assert.Equal("web", await AliasOf(engine.Options[("security-groups:index:SecurityGroup", "app")]));
        Assert.Equal("db-ingress-tcp-1-web", await AliasOf(rule));
    }
}
