using Infra.Core.Model;
using Infra.Core.Spec;
using Pulumi;

namespace Infra.Components.Tests;

public class SafetyTests
{
    private const string Guard = "security-groups:index:Guard";
    private readonly Engine engine = new();

    private static StackSpec Spec() =>
        new("dev", ".")
        {
            Groups = { new GroupSpec("db") { RenamedFrom = ["old"] } },
            Rules =
            {
                RuleSpec.Ingress("db", Service.Tcp(1), Peer.AnyIpv4),
                RuleSpec.Egress("web", Service.Tcp(1), Peer.Group("db")),
                RuleSpec.Egress("web", Service.Tcp(2), Peer.AnyIpv4),
            },
        };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_guard_has_its_groups_options_and_depends_on_all_that_names_it(bool protect)
    {
        var spec = Spec();
        spec.ProtectGroups = protect;
        await engine.Register(() => new(spec), protect: true);
        var guard = engine.Options[(Guard, "db")];
        Assert.Equal(protect, guard.Protect);
        Assert.Equal(
            ("security-groups:index:SecurityGroup", "db"),
            (guard.Parent.GetResourceType(), guard.Parent.GetResourceName())
        );
        Assert.Equal("old", await Engine.ValueOf((await Engine.ValueOf(Assert.Single(guard.Aliases))).Name));
        Assert.Equal(
            ["db", "db-ingress-tcp-1-0.0.0.0/0", "web-egress-tcp-1-db"],
            (await Engine.ValueOf(guard.DependsOn)).Select(resource => resource.GetResourceName())
        );
        Assert.Empty(engine.All("Exclusive"));
    }

    [Fact]
    public async Task An_exclusive_group_lists_the_IDs_of_its_rules_in_each_direction()
    {
        var spec = Spec();
        spec.Groups.Add(new GroupSpec("web") { Exclusive = true });
        await engine.Register(() => new(spec));
        var inputs = Assert.Single(engine.All("Exclusive")).Inputs;
        Assert.Equal("id:web", inputs["securityGroupId"]);
        Assert.Empty((IEnumerable<object>)inputs["ingressRuleIds"]);
        Assert.Equal(
            ["id:web-egress-tcp-1-db", "id:web-egress-tcp-2-0.0.0.0/0"],
            (IEnumerable<object>)inputs["egressRuleIds"]
        );
    }

    [Fact]
    public async Task A_group_with_a_secret_peer_encrypts_the_outputs_that_a_refresh_fills()
    {
        var spec = Spec();
        spec.Rules.Add(RuleSpec.Ingress("db", Service.Tcp(2), Peer.FromVariable("vpn")));
        await engine.Register(() =>
            new(spec) { Variables = { ["vpn"] = DeferredValue.Ipv4(Output.CreateSecret("192.0.2.0/24")) } }
        );
        Assert.Equal(["ingress", "egress"], engine.OptionsOf("db").AdditionalSecretOutputs);
        Assert.Empty(engine.OptionsOf("web").AdditionalSecretOutputs);
    }
}
