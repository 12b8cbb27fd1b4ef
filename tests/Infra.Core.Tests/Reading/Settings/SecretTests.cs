using Infra.Core.Settings;

namespace Infra.Core.Tests.Reading.Settings;

public class SecretTests
{
    private const string Secret = "variables: {office: {secure: v1:abc}}",
        Rules = Head + "a,in,tcp,22,${office}";

    private static PlanResult InPulumi(TempFolder project, string variables, bool isSecret)
    {
        var values = new Dictionary<string, string>
        {
            ["security-groups:variables"] = variables,
            ["security-groups:ruleFiles"] = "[\"rules.csv\"]",
        };
        var config = new PulumiConfig(
            "security-groups",
            values.GetValueOrDefault,
            isSecret ? values.Keys.Take(1).ToHashSet() : []
        );
        return Planner.Plan(StackLoader.Load(project.Path, "dev", config));
    }

    [Fact]
    public void A_secret_has_the_same_resource_name_with_and_without_its_value()
    {
        using var project = TempFolder.Project(Secret, Rules);
        var (offline, deployed) = (Load(project), InPulumi(project, """{"office":"192.0.2.0/24"}""", true));
        Assert.Equal(["a-ingress-tcp-22-@office"], offline.Names());
        Assert.Equal(offline.Names(), deployed.Names());
        Assert.Single(offline.With("SG010"));
        Assert.Equal(
            (PeerKind.Unknown, PeerKind.Ipv4),
            (offline.Plan.Rules[0].Rule.Peer.Kind, deployed.Plan.Rules[0].Rule.Peer.Kind)
        );
        Assert.Equal("192.0.2.0/24", deployed.Plan.Secrets["office"]);
    }

    [Fact]
    public void A_bad_secret_is_reported_without_its_value()
    {
        using var project = TempFolder.Project(Secret, Rules);
        Assert.DoesNotContain(
            "192.0.2",
            InPulumi(project, """{"office":"192.0.2.1/24"}""", true).Fails("SG021", 2).Message
        );
    }

    [Fact]
    public void A_secret_that_repeats_a_plain_rule_is_caught_before_EC2()
    {
        using var project = TempFolder.Project(Secret, Rules + "\na,in,tcp,22,192.0.2.0/24");
        InPulumi(project, """{"office":"192.0.2.0/24"}""", true).Fails("SG012", 2);
    }

    [Fact]
    public void An_environment_makes_the_plan_incomplete_until_Pulumi_gives_the_values()
    {
        using var project = TempFolder.Project(rules: Rules);
        project.Write("Pulumi.dev.yaml", project.Read("Pulumi.dev.yaml") + "environment: [network/dev]\n");
        var offline = Load(project).Valid();
        Assert.True(offline.IsIncomplete);
        Assert.Equal(
            ["a ingress tcp 22 22 10.0.0.0/8"],
            InPulumi(project, """{"office":"10.0.0.0/8"}""", false).Lines()
        );
    }

    [Fact]
    public void A_number_that_Pulumi_respells_is_judged_as_it_was_typed()
    {
        using var project = TempFolder.Project("variables: {p: 010}", Head + "a,in,tcp,${p},self");
        Assert.Contains("leading zero", Assert.Single(InPulumi(project, """{"p":8}""", false).With("SG015")).Message);
    }

    [Fact]
    public void Only_groups_with_a_secret_peer_encrypt_their_rule_outputs() =>
        Assert.Equal(
            [
                ["ingress", "egress"],
                [],
            ],
            Stack(Secret, Rules + "\nb,in,tcp,22,a").Valid().Groups.Select(group => group.SecretOutputs)
        );

    [Fact]
    public void A_map_keeps_the_names_of_a_list_and_needs_no_warning()
    {
        var list = Stack("variables: {office: [10.0.0.0/8, {secure: x}]}", Rules);
        var map = Stack("variables: {office: {branch: 10.0.0.0/8, '2': {secure: x}}}", Rules);
        Assert.Equal(["a-ingress-tcp-22-10.0.0.0/8", "a-ingress-tcp-22-@office.2"], list.Names());
        Assert.Equal(list.Names(), map.Names());
        Assert.Equal((1, 0), (list.With("SG037").Length, map.With("SG037").Length));
    }

    [Fact]
    public void Secrets_in_their_own_setting_leave_the_variables_plain()
    {
        using var project = TempFolder.Project(rules: Rules + " ${vpn}");
        var swept = InPulumi(project, """{"office":"10.0.0.0/8","vpn":"192.0.2.0/24"}""", true);
        Assert.Equal(["a-ingress-tcp-22-@office", "a-ingress-tcp-22-@vpn"], swept.Names());
        Assert.Contains("'secrets'", Assert.Single(swept.With("SG037")).Message);

        var values = new Dictionary<string, string>
        {
            ["security-groups:secrets"] = """{"vpn":"192.0.2.0/24"}""",
            ["security-groups:variables"] = """{"office":"10.0.0.0/8"}""",
            ["security-groups:ruleFiles"] = "rules.csv",
        };
        var config = new PulumiConfig("security-groups", values.GetValueOrDefault, values.Keys.Take(1).ToHashSet());
        Assert.Equal(
            ["a-ingress-tcp-22-10.0.0.0/8", "a-ingress-tcp-22-@vpn"],
            Planner.Plan(StackLoader.Load(project.Path, "dev", config)).Names()
        );
    }

    [Fact]
    public void Two_secrets_with_one_value_are_caught_before_EC2()
    {
        using var project = TempFolder.Project("variables: {office: {secure: x}, vpn: {secure: y}}", Rules + " ${vpn}");
        Assert.DoesNotContain(
            "192",
            InPulumi(project, """{"office":"192.0.2.0/24","vpn":"192.0.2.0/24"}""", true).Fails("SG012", 2).Message
        );
    }

    [Fact]
    public void A_secret_group_of_another_account_is_never_updated()
    {
        using var project = TempFolder.Project(Secret, Rules);
        Assert.Contains(
            "description",
            InPulumi(project, """{"office":"111122223333/sg-0123abcd"}""", true).Valid().Rules[0].IgnoreChanges
        );
    }
}
