using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.Deploy;

public class GateTests : Ec2Test
{
    private const string Rule = "aws:vpc/securityGroupIngressRule:SecurityGroupIngressRule",
        Group = "aws:ec2/securityGroup:SecurityGroup",
        List = "pl-0123abcd";

    public GateTests() => Project.Stack("groups: {web: {}}");

    private static object Step(string op, string type, string name, object inputs, string id = null) =>
        new
        {
            op,
            urn = $"urn:pulumi:dev::security-groups::a${type}::{name}",
            oldState = id is null ? null : new { id, inputs },
            newState = op == "delete" ? null : new { inputs },
        };

    private object NewRule(string input, string peer, int port = 22, string op = "create", string id = null) =>
        Step(
            op,
            Rule,
            $"rule-{port}",
            new Dictionary<string, object>
            {
                ["securityGroupId"] = Web.Id,
                ["ipProtocol"] = "tcp",
                ["fromPort"] = port,
                ["toPort"] = port,
                [input] = peer,
            },
            id
        );

    private object Outputs(object ruleIds) =>
        new
        {
            op = "same",
            urn = "urn:pulumi:dev::security-groups::pulumi:pulumi:Stack::p-dev",
            oldState = new { outputs = new { groupIds = new { web = Web.Id }, ruleIds } },
        };

    private Outcome Pipe(byte[] preview) => (Shell with { Input = preview }).Sgctl("verify --pulumi-preview - --json");

    private JsonNode Gate(int exitCode, params object[] steps) =>
        Pipe(JsonSerializer.SerializeToUtf8Bytes(new { steps, changeSummary = new { } })).Expect(exitCode).Json;

    private string[] Blockers(params object[] steps) => Gate(1, steps).Pluck("blockers", "kind");

    [Fact]
    public void A_prefix_list_counts_at_its_live_weight()
    {
        Ec2.PrefixLists[List] = new("partners", 59);
        Gate(0, NewRule("prefixListId", List));
        Ec2.PrefixLists[List] = new("partners", 60);
        Assert.Equal(["quota"], Blockers(NewRule("prefixListId", List)));
    }

    [Fact]
    public void A_new_group_cannot_take_a_live_name_in_any_letter_case()
    {
        Assert.Equal(["name"], Blockers(Step("create", Group, "a", new { name = "WEB-2024" })));
        Gate(0, Step("create", Group, "a", new { name = "other", vpcId = FakeEc2.VpcId }));
    }

    [Fact]
    public void A_new_group_in_a_VPC_that_is_not_there_shows_another_account() =>
        Assert.Equal(["account"], Blockers(Step("create", Group, "a", new { name = "a", vpcId = "vpc-0000000f" })));

    [Fact]
    public void A_step_that_is_not_known_is_no_yes() =>
        Assert.Equal(["preview"], Blockers(NewRule("cidrIpv4", "10.0.0.0/8", op: "merge")));

    [Theory]
    [InlineData("Loading environment acme/dev...\n", "", 0)]
    [InlineData("", "\"maybeCorrupt\":true,", 1)]
    [InlineData("", "\"config\":{\"aws:region\":\"eu-west-1\"},", 2)]
    public void What_stands_around_the_steps_is_read_too(string banner, string field, int exitCode)
    {
        Project.Stack("aws:region: us-east-1\ngroups: {web: {}}");
        string step = JsonSerializer.Serialize(NewRule("cidrIpv4", "10.0.0.0/8"));
        Pipe(Encoding.UTF8.GetBytes($"{banner}{{{field}\"steps\":[{step}],\"changeSummary\":{{\"create\":1}}}}"))
            .Expect(exitCode);
    }

    [Fact]
    public void A_summary_with_more_changes_than_steps_is_refused() =>
        Assert.Contains(
            "lost steps",
            Pipe(
                    JsonSerializer.SerializeToUtf8Bytes(
                        new { steps = new[] { Outputs(new { }) }, changeSummary = new { delete = 1 } }
                    )
                )
                .Expect(2)
                .Output
        );

    [Fact]
    public void The_quota_of_an_ESC_environment_counts()
    {
        Project.Write("Pulumi.dev.yaml", "environment: [dev]\n");
        var config = new Dictionary<string, string> { ["security-groups:rulesPerGroup"] = "1" };
        var preview = new
        {
            config,
            steps = new[] { NewRule("cidrIpv4", "10.0.0.0/8") },
            changeSummary = new { },
        };
        Assert.Equal(
            ["quota"],
            Pipe(JsonSerializer.SerializeToUtf8Bytes(preview)).Expect(1).Json.Pluck("blockers", "kind")
        );
    }

    [Fact]
    public void A_group_cannot_go_while_it_is_attached_or_named()
    {
        object delete = Step("delete", Group, "web", new { }, Web.Id);
        Ec2.Interfaces["eni-0123abcd"] = [Web.Id];
        Ec2.AreManaged = true;
        Assert.Equal(["attached", "named"], Blockers(delete));
        Ec2.Interfaces.Clear();
        Gate(0, delete, Step("delete", Rule, "r", new { securityGroupId = Db.Id }, Ec2.Rules[2].Id));
    }

    [Theory]
    [InlineData(
        "DescribeSecurityGroupReferences",
        "<securityGroupReferenceSet><item><groupId>ID</groupId><referencingVpcId>vpc-2</referencingVpcId>"
            + "<transitGatewayId>tgw-1</transitGatewayId></item></securityGroupReferenceSet>",
        "a rule in vpc-2 names it across tgw-1"
    )]
    [InlineData(
        "DescribeSecurityGroupVpcAssociations",
        "<securityGroupVpcAssociationSet><item><groupId>ID</groupId><vpcId>vpc-2</vpcId><state>associated</state>"
            + "</item></securityGroupVpcAssociationSet>",
        "disassociate-security-group-vpc"
    )]
    [InlineData(
        "DescribeAutoScalingGroups",
        "<DescribeAutoScalingGroupsResult><AutoScalingGroups><member><AutoScalingGroupName>batch</AutoScalingGroupName>"
            + "<MixedInstancesPolicy><LaunchTemplate><LaunchTemplateSpecification><Version>1</Version>"
            + "<LaunchTemplateId>lt-1</LaunchTemplateId></LaunchTemplateSpecification></LaunchTemplate>"
            + "</MixedInstancesPolicy></member></AutoScalingGroups></DescribeAutoScalingGroupsResult>",
        "the Auto Scaling group batch starts from an old version"
    )]
    public void A_group_cannot_go_while_something_further_away_uses_it(string action, string answer, string text)
    {
        Ec2.AreManaged = true;
        Ec2.Answers["DescribeLaunchTemplates"] =
            "<launchTemplates><item><launchTemplateId>lt-1</launchTemplateId><latestVersionNumber>2"
            + "</latestVersionNumber><defaultVersionNumber>2</defaultVersionNumber></item></launchTemplates>";
        Ec2.Answers["DescribeLaunchTemplateVersions"] =
            "<launchTemplateVersionSet><item><versionNumber>1</versionNumber><launchTemplateData><networkInterfaceSet>"
            + $"<item><groupSet><groupId>{Db.Id}</groupId></groupSet></item></networkInterfaceSet></launchTemplateData>"
            + "</item></launchTemplateVersionSet>";
        object delete = Step("delete", Group, "db", new { }, Db.Id);
        Assert.Contains("still starts from version 1", $"{Gate(0, delete)["notCompared"]}");
        Ec2.Answers[action] = answer.Replace("ID", Db.Id);
        Assert.Contains(text, $"{Assert.Single(Gate(1, delete).Each("blockers"))}");
    }

    [Fact]
    public void Auto_Scaling_is_asked_again_when_it_throttles()
    {
        const string Action = "DescribeLaunchConfigurations";
        Ec2.Answers[Action] =
            $"<{Action}Result><LaunchConfigurations><member><LaunchConfigurationName>batch</LaunchConfigurationName>"
            + $"<SecurityGroups><member>{Db.Id}</member></SecurityGroups></member></LaunchConfigurations>"
            + $"</{Action}Result>";
        Ec2.Failure = call => Ec2.Calls.IndexOf(Action) == call - 1 ? (400, "Throttling") : null;
        Assert.Equal(["used"], Blockers(Step("delete", Group, "db", new { }, Db.Id)));
        Assert.Equal(2, Ec2.Calls.Count(call => call == Action));
    }

    [Fact]
    public void A_role_that_may_not_ask_for_other_users_is_told_the_permissions_and_goes_on()
    {
        string[] allowed = ["DescribeSecurityGroups", "DescribeSecurityGroupRules", "DescribeNetworkInterfaces"];
        Ec2.Failure = _ => allowed.Contains(Ec2.Calls[^1]) ? null : (403, "AccessDenied");
        string notes = $"{Gate(0, Step("delete", Group, "db", new { }, Db.Id))["notCompared"]}";
        Assert.Equal(4, notes.Split("cannot tell").Length - 1);
        Assert.Contains("allow autoscaling:DescribeLaunchConfigurations", notes);
    }

    [Fact]
    public void A_peer_cannot_move_to_a_group_that_its_members_lack()
    {
        Project.Stack("groups: {web: {}, web2: {}}", Head + "db,ingress,tcp,5432,web2,");
        object[] steps =
        [
            Step("delete", Rule, "db-ingress-tcp-5432-web", new { securityGroupId = Db.Id }, Ec2.Rules[2].Id),
            Step("create", Rule, "db-ingress-tcp-5432-web2", new { securityGroupId = Db.Id }),
            new
            {
                op = "same",
                urn = "urn:pulumi:dev::security-groups::pulumi:pulumi:Stack::p-dev",
                oldState = new { outputs = new { groupIds = new { web = Web.Id, db = Db.Id } } },
            },
        ];
        Gate(0, steps);
        Ec2.Interfaces["eni-0123abcd"] = [Web.Id];
        Assert.Equal(["moved"], Blockers(steps));
    }

    [Fact]
    public void Taking_over_a_default_group_that_is_in_use_would_cut_its_traffic()
    {
        var group = Ec2.AddGroup("default");
        Ec2.AddRule(group, "-1", -1, -1, group.Id);
        object create = Step(
            "create",
            "aws:ec2/defaultSecurityGroup:DefaultSecurityGroup",
            "default",
            new { vpcId = FakeEc2.VpcId }
        );
        Gate(0, create);
        Ec2.Interfaces["eni-0123abcd"] = [group.Id];
        Assert.Equal(["attached"], Blockers(create));
    }

    [Fact]
    public void An_update_fails_where_its_rule_is_gone_and_passes_where_it_is_live()
    {
        Gate(0, NewRule("cidrIpv4", "0.0.0.0/0", 443, "update", Ec2.Rules[0].Id));
        Assert.Equal(["gone"], Blockers(NewRule("cidrIpv4", "0.0.0.0/0", 443, "update", "sgr-0000000f")));
    }

    [Fact]
    public void Two_new_rules_that_are_one_in_EC2_collide() =>
        Assert.Equal(["duplicate"], Blockers(NewRule("cidrIpv4", "10.0.0.0/16"), NewRule("cidrIpv4", "10.0.0.0/16")));

    [Fact]
    public void A_prefix_list_takes_100_new_entries_at_a_time()
    {
        object Create(int count) =>
            Step(
                "create",
                "aws:ec2/managedPrefixList:ManagedPrefixList",
                "l",
                new { entries = Enumerable.Range(0, count).Select(i => new { cidr = $"10.0.{i}.0/24" }) }
            );
        Gate(0, Create(100));
        Assert.Equal(["quota"], Blockers(Create(101)));
    }

    [Fact]
    public void Drift_and_secrets_are_mentioned_and_stop_nothing()
    {
        Project.Stack("", Head + "web,egress,all,,0.0.0.0/0,");
        var ids = new Dictionary<string, string> { ["web-egress-all-0.0.0.0/0"] = Ec2.Rules[1].Id };
        var json = Gate(0, Outputs(ids), NewRule("cidrIpv4", "[secret]"));
        Assert.Equal([Ec2.Rules[0].Id], json.Pluck("differences", "liveId"));
        Assert.StartsWith("rule-22: its peer is a secret", $"{json["notCompared"][0]}");
    }

    [Fact]
    public void A_preview_that_failed_is_a_no_also_where_the_files_are_wrong()
    {
        Assert.Equal(["preview"], Pipe([]).Expect(1).Json.Pluck("blockers", "kind"));
        Project.Stack("grups: {}");
        Assert.Equal(
            ["SG008"],
            Pipe("""{"diagnostics":[{"severity":"error","message":"x"}]}"""u8.ToArray())
                .Expect(1)
                .Json.Pluck("diagnostics", "code")
        );
        Assert.Empty(Ec2.Calls);
    }

    [Fact]
    public void Another_stacks_preview_or_another_file_is_refused()
    {
        Project.Write("p.json", """{"steps":[{"op":"same","urn":"urn:pulumi:prod::p::t::n"}],"changeSummary":{}}""");
        Refuses("verify --pulumi-preview p.json", "SG034", "the stack 'prod'");
        Refuses("verify --pulumi-preview state.json", "SG003", "pulumi preview --json");
    }
}
