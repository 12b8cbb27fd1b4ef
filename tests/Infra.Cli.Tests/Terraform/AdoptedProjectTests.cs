using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Terraform;

public class AdoptedProjectTests : Ec2Test
{
    private string Group(string key, string field) =>
        $"{Sgctl("preview --json").Expect().Json.Each("groups").Single(group => $"{group["key"]}" == key)[field]}";

    [Fact]
    public void A_stray_joins_the_file_in_its_form_and_gets_the_column_that_it_needs()
    {
        Adopt();
        Finish();
        Project.Write(Rules, (Project.Read(Rules) + "# Mine\n").Replace("\n", "\r\n"));
        Ec2.AddRule(Db, "udp", 53, 53, "10.0.0.0/8").Tags["Name"] = "dns";
        Sgctl($"adopt --group-id {Db.Id}").Expect();
        Assert.StartsWith(
            "group,type,protocol,port,peer,description,name\r\ndb,ingress,tcp,5432,web,,\r\n",
            Project.Read(Rules)
        );
        Assert.EndsWith("# Mine\r\ndb,ingress,udp,53,10.0.0.0/8,,dns\r\n", Project.Read(Rules));
    }

    [Fact]
    public void A_live_rule_that_has_a_row_and_is_not_in_Pulumi_is_adopted_by_its_groups_ID()
    {
        Adopt();
        Finish();
        Project.Write(Rules, Project.Read(Rules) + "db,ingress,udp,53,10.0.0.0/8,\n");
        var rule = Ec2.AddRule(Db, "udp", 53, 53, "10.0.0.0/8");
        Sgctl($"adopt --group-id {Db.Id}").Expect();
        Assert.Contains(rule.Id, Sgctl("preview --json").Json.Pluck("rules", "importId"));
    }

    [Fact]
    public void The_VPC_is_set_only_where_that_moves_no_group()
    {
        Project.Stack("groups: {mine: {}}");
        Assert.Contains("warning SG041: 'mine' goes to the default VPC", Adopt().Errors);
        Assert.Equal("", Group("mine", "vpcId"));

        Directory.Delete(Project.At("config"), recursive: true);
        Project.Stack("");
        Adopt();
        Project.Write(Rules, Project.Read(Rules) + "new,ingress,tcp,1,web,\n");
        Assert.Equal(FakeEc2.VpcId, Group("new", "vpcId"));
    }

    [Fact]
    public void The_stacks_tags_win_over_the_adopted_ones_after_the_cutover()
    {
        (Web.Tags["ManagedBy"], Web.Tags["Team"]) = ("terraform", "a");
        Project.Stack("tags: {ManagedBy: pulumi}");
        Adopt();
        Assert.Contains("terraform", Group("web", "tags"));
        Finish();
        Assert.Equal("""{"ManagedBy":"pulumi","Team":"a"}""", JsonNode.Parse(Group("web", "tags")).ToJsonString());
    }

    [Theory]
    [InlineData("dev")]
    [InlineData("prod")]
    public void The_sample_of_a_new_project_does_not_join_the_adopted_groups(string stack)
    {
        Sgctl("init new").Expect();
        string warnings = Adopt($"--project new --stack {stack}").Errors;
        Assert.Contains("SG116", warnings);
        Assert.DoesNotContain("SG047", warnings);
        var preview = Sgctl($"preview --project new --stack {stack} --json").Expect().Json;
        Assert.Equal(3, Listing.Of(preview).Length);
        Assert.DoesNotContain("SG104", preview.Pluck("diagnostics", "code"));
        Assert.DoesNotContain("cidr", Project.Read($"new/Pulumi.{stack}.yaml"));
    }

    [Fact]
    public void A_range_with_host_bits_stops_adopt_and_verify_before_the_import()
    {
        Ec2.Rules[0] = Ec2.Rules[0] with { Peer = "10.0.0.0/24" };
        Adopt();
        Ec2.Rules[0] = Ec2.Rules[0] with { Peer = "10.0.0.5/24" };
        Refuses("adopt --state state.json", "SG115", "set its range to 10.0.0.0/24");
        Assert.Contains("cannot be imported", Sgctl("verify").Expect(1).Output);
    }

    [Fact]
    public void All_key_clashes_are_reported_in_one_run()
    {
        Adopt();
        var (web, db) = (Ec2.AddGroup("web").Id, Ec2.AddGroup("db").Id);
        var json = Sgctl($"adopt --group-id {web} --key {web}=web --group-id {db} --key {db}=db --json").Expect(2).Json;
        Assert.Equal(["SG102", "SG102"], json.Pluck("diagnostics", "code"));
    }

    [Fact]
    public void Groups_of_another_region_are_named_with_the_command_for_their_stack()
    {
        Project.Write("far.json", Project.Read("state.json").Replace("us-east-1", "eu-west-1").Replace("sg-0", "sg-f"));
        Project.Write("Pulumi.dr.yaml", "config:\n  aws:region: eu-west-1\n");
        Assert.Contains(
            "sgctl adopt --state state.json --state far.json --stack dr --region eu-west-1",
            Adopt("--state far.json --stack dev").Errors
        );
    }

    [Fact]
    public void A_second_state_gets_release_files_of_its_own()
    {
        Project.Write(
            "other.json",
            $$"""
            {"version": 4, "resources": [{"type": "aws_vpc_security_group_rules_exclusive", "name": "all",
              "instances": [{"attributes": {"security_group_id": "{{Db.Id}}"} }]}]}
            """
        );
        Adopt();
        string first = Project.Read("config/adopted/dev/removed-db.tf");
        Assert.Contains("would revoke every rule", Sgctl("adopt --state other.json").Expect().Output);
        Assert.Equal(first, Project.Read("config/adopted/dev/removed-db.tf"));
        Assert.Contains(
            "from = aws_vpc_security_group_rules_exclusive.all",
            Project.Read("config/adopted/dev/removed-db-2.tf")
        );
    }

    [Theory]
    [InlineData("DescribeSecurityGroups")]
    [InlineData("DescribeSecurityGroupRules")]
    public void A_proxys_page_is_no_empty_list(string action)
    {
        Ec2.InterceptedAction = action;
        Refuses("adopt --state state.json", "SG108", "proxy");
    }

    [Theory]
    [InlineData("login_session = arn:aws:iam::123456789012:user/a")]
    [InlineData("role_arn = arn:aws:iam::123456789012:role/a\nsource_profile = base\nmfa_serial = x")]
    public void A_profile_that_needs_a_person_is_signed_in_through_the_AWS_CLI(string profile)
    {
        using var programs = new ScriptedPulumi();
        programs.AddProgram("aws", """echo '{"Version": 1, "AccessKeyId": "person", "SecretAccessKey": "test"}'""");
        Project.Write("no-config", $"[profile me]\n{profile}\n");
        Project.Stack("aws:profile: me");
        Ec2.AccessKey = "person";
        Assert.Equal(
            ["db", "web"],
            programs.In(Shell).Sgctl("adopt --state state.json --json").Expect().Json.Pluck("groups", "key")
        );
    }

    [Fact]
    public void The_printed_steps_have_the_manuals_numbers()
    {
        static IEnumerable<string> Steps(string text) =>
            Regex.Matches(text, @"(?m)^ *(\d)\. \**(\w+)").Select(step => $"{step.Groups[1]} {step.Groups[2]}");
        Assert.Equal(Steps(File.ReadAllText(Checkout.At("docs/cutover.md"))), Steps(Adopt().Output));
    }
}
