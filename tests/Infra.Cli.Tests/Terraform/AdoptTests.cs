using System.Text;

namespace Infra.Cli.Tests.Terraform;

public class AdoptTests : Ec2Test
{
    [Fact]
    public void Adopting_from_a_remote_backend_says_beforehand_how_to_release()
    {
        using var programs = new ScriptedPulumi();
        programs.AddProgram("terraform", $"cat '{Project.At("state.json")}'");
        Project.Write("tf/.terraform/terraform.tfstate", """{ "backend": { "type": "cloud" } }""");
        Assert.Contains("--edit-only", programs.In(Shell).Sgctl("adopt --terraform-dir tf --dry-run").Expect().Errors);
    }

    [Fact]
    public void Live_EC2_is_adopted_and_its_differences_from_the_state_are_reported()
    {
        Project.Stack("# Keep me.\ntags: {Env: dev}\nvariables: {env: dev}");
        string stackBefore = Project.Read("Pulumi.dev.yaml");
        var outcome = Adopt();
        var preview = Sgctl("preview --json").Expect().Json;
        Assert.Equal(
            ["db ingress tcp 5432 5432 web", "web egress -1 - - 0.0.0.0/0", "web ingress tcp 443 443 0.0.0.0/0"],
            Listing.Of(preview)
        );
        Assert.Equal([Db.Id, Web.Id], preview.Pluck("groups", "importId"));
        Assert.Equal(["db-2024", "web-2024"], preview.Pluck("groups", "name"));
        Assert.Equal(Ec2.Rules.Select(rule => rule.Id).Reverse(), preview.Pluck("rules", "importId"));
        Assert.Contains("SG105: 'db ingress tcp/5432 from web'", outcome.Errors);
        Assert.Contains("SG106: 'web ingress tcp/23 from 10.0.0.0/8'", outcome.Errors);
        Assert.Equal(
            stackBefore,
            Project
                .Read("Pulumi.dev.yaml")
                .Replace(
                    $"  security-groups:adopted: {Imports}\n  security-groups:vpc: {{ id: {FakeEc2.VpcId} }}\n",
                    ""
                )
        );
        Assert.Matches(
            @"from = aws_security_group.tier\s+lifecycle {\s+destroy = false",
            Project.Read("config/adopted/dev/removed-db.tf")
        );
        Assert.DoesNotContain(
            Project.Snapshot().Where(file => !file.Contains("state.json")).Append(outcome.Output),
            text => text.Contains("hunter2")
        );
        Assert.Equal(["DescribeSecurityGroups", "DescribeSecurityGroupRules"], Ec2.Calls);
        Sgctl("verify").Expect();
    }

    [Fact]
    public void A_dry_run_writes_nothing_and_a_second_run_changes_nothing()
    {
        string[] before = Project.Snapshot();
        Assert.Contains("Would write", Adopt("--dry-run").Output);
        Assert.Equal(before, Project.Snapshot());
        Adopt();
        string[] adopted = Project.Snapshot();
        Assert.Contains("nothing changed", Adopt().Output);
        Assert.Equal(adopted, Project.Snapshot());
        Finish();
        Assert.Contains("nothing changed", Adopt().Output);
    }

    [Fact]
    public void A_UTF_16_state_on_standard_input_can_start_a_new_stack()
    {
        byte[] state = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Project.Read("state.json"))];
        (Shell with { Input = state }).Sgctl("adopt --state - --stack prod").Expect();
        Assert.Contains("aws:region: us-east-1", Project.Read("Pulumi.prod.yaml"));
        Assert.Equal(3, Listing.Of(Sgctl("preview --stack prod --json").Expect().Json).Length);
    }

    [Fact]
    public void Some_instances_go_by_state_rm_and_a_later_adoption_keeps_earlier_rules()
    {
        Adopt("--only db-*");
        Assert.Contains("'aws_security_group.tier[\"db\"]'", Project.Read("config/adopted/dev/state-rm-db.sh"));
        Assert.False(File.Exists(Project.At("config/adopted/dev/removed-db.tf")));
        Finish();
        Sgctl($"adopt --group-id {Web.Id} --key {Web.Id}=site").Expect();
        var rule = Sgctl("preview --json").Expect().Json["rules"][0];
        Assert.Equal(
            ("db-ingress-tcp-5432-site", $"db-ingress-tcp-5432-{Web.Id}"),
            ($"{rule["resource"]}", $"{rule["aliases"][0]}")
        );
    }

    [Fact]
    public void The_rows_of_a_declared_group_are_matched_and_what_differs_is_shown()
    {
        Ec2.AddRule(Web, "tcp", 22, 22, "10.0.0.0/16");
        Project.Stack("", Head + "web,in,tcp,443,0.0.0.0/0,TLS\nweb,in,tcp,22,${vpc_cidr},\nweb,in,tcp,8443,self,");
        Project.Stack($"vpc: {{id: {FakeEc2.VpcId}}}", Project.Read("rules.csv"));
        string warnings = Adopt().Errors;
        Assert.Contains(
            "rules.csv:2: warning SG104: 'web ingress tcp/443 from 0.0.0.0/0' has the description '=HTTPS ${env}'",
            warnings
        );
        Assert.Contains("rules.csv:4: warning SG104: 'web ingress tcp/8443 from web' is not live", warnings);
        Assert.DoesNotContain("web,ingress", Project.Read(Rules));
        Assert.DoesNotContain("", Sgctl("preview --json").Expect().Json.Pluck("rules", "importId"));
        Assert.Contains("the next 'pulumi up' creates it", Finish().Errors);
    }

    [Fact]
    public void Default_tags_that_the_import_would_write_get_a_warning()
    {
        Project.Stack("aws:defaultTags: {tags: {Env: dev}}");
        Web.Tags["Env"] = "dev";
        Assert.Contains("SG112: the import would write 'aws:defaultTags' to 4 resources", Adopt().Errors);
    }

    [Fact]
    public void A_declared_group_with_the_live_name_keeps_its_key()
    {
        Project.Stack("vpc: {id: vpc-0000000f}\ngroups: {site: {name: web-2024}}");
        Assert.Equal(["db", "site"], Adopt("--json").Json.Pluck("groups", "key"));
    }

    [Fact]
    public void An_edit_cannot_turn_a_pending_import_into_a_delete()
    {
        Adopt();
        Project.Replace(Rules, ",443,", ",444,");
        Refuses("preview", "SG101", Ec2.Rules[0].Id);
    }

    [Fact]
    public void An_adopted_group_cannot_be_given_values_that_would_replace_it()
    {
        Project.Stack("groups: {web: {description: New}}");
        Refuses("adopt --state state.json", "SG103", "would replace");
    }

    [Fact]
    public void One_ID_cannot_get_two_keys_nor_a_key_a_new_ID()
    {
        Adopt();
        var other = Ec2.AddGroup("web");
        Refuses($"adopt --group-id {Web.Id} --key {Web.Id}=site", "SG102", "two keys");
        Refuses($"adopt --group-id {other.Id} --key {other.Id}=web", "SG102", $"belongs to {Web.Id}");
    }

    [Fact]
    public void A_group_whose_key_is_adopted_already_gets_a_free_one()
    {
        Adopt();
        var other = Ec2.AddGroup("web");
        var json = Sgctl($"adopt --group-id {other.Id} --json").Expect().Json;
        Assert.Equal([$"web-{other.Id[3..11]}"], json.Pluck("groups", "key"));
        Assert.Contains(Web.Id, Sgctl("preview --json").Expect().Json.Pluck("groups", "importId"));
    }

    [Fact]
    public void A_key_that_Pulumi_has_deployed_cannot_be_given_to_another_group()
    {
        Project.Stack("groups: {web: {}}");
        Refuses("adopt --state state.json", "SG102", $"belongs to {Ec2.AddGroup("web-dev").Id}");
    }

    [Fact]
    public void A_pending_rule_that_was_changed_in_EC2_is_not_imported_under_a_second_name()
    {
        Adopt();
        Ec2.Rules[0] = Ec2.Rules[0] with { To = 444 };
        Refuses("adopt --state state.json", "SG102", "change it back");
    }

    [Fact]
    public void The_rules_are_not_written_where_another_stack_would_deploy_them()
    {
        Project.Write("Pulumi.prod.yaml", "config:\n  ruleFiles: [\"config/**/*.csv\"]");
        Refuses("adopt --state state.json --stack dev", "SG034", "--out");
    }

    [Fact]
    public void Finishing_needs_every_import_in_this_stacks_export()
    {
        Adopt();
        WriteStackExport(without: Ec2.Rules[1].Id);
        Refuses("adopt --finish --stack-export export.json", "SG109", Ec2.Rules[1].Id, exitCode: 1);
        WriteStackExport("prod");
        Refuses("adopt --finish --stack-export export.json", "SG109", "another stack");
    }

    [Fact]
    public void Finishing_drops_the_rules_import_IDs_and_keeps_every_name_and_text()
    {
        Adopt();
        var before = Sgctl("preview --json").Expect().Json;
        Finish();
        var after = Sgctl("preview --json").Expect().Json;
        Assert.Equal(["", "", ""], after.Pluck("rules", "importId"));
        Assert.Equal(before.Pluck("rules", "resource"), after.Pluck("rules", "resource"));
        Assert.Equal(before["groups"].ToJsonString(), after["groups"].ToJsonString());
        Assert.Contains("=HTTPS ${env}", after.Pluck("rules", "description"));
        Assert.Contains(",'=HTTPS $${env}\n", Project.Read(Rules));
        Project.Replace(Rules, ",443,", ",444,");
        Sgctl("preview").Expect();
    }

    [Fact]
    public void Saved_output_can_stand_in_for_EC2()
    {
        Project.Write(
            "groups.json",
            """
            {"SecurityGroups": [{"GroupId": "sg-0000000a", "GroupName": "Old App", "Description": "d",
              "VpcId": "vpc-0000000a",
              "Tags": [{"Key": "aws:cloudformation:stack-name", "Value": "x"}],
              "IpPermissions": [{"IpProtocol": "-1", "UserIdGroupPairs": [{"GroupId": "sg-0000000b",
                "UserId": "111122223333"}]}]}]}
            """
        );
        Project.Write("none.json", """{"SecurityGroupRules": []}""");
        Project.Write("page.json", """{"SecurityGroupRules": [], "NextToken": "x"}""");
        Project.Write(
            "rules.json",
            """
            {"SecurityGroupRules": [{"SecurityGroupRuleId": "sgr-0000000c", "GroupId": "sg-0000000a",
              "GroupOwnerId": "123456789012",
              "IsEgress": false, "IpProtocol": "-1", "FromPort": -1, "ToPort": -1,
              "ReferencedGroupInfo": {"GroupId": "sg-0000000b", "UserId": "111122223333"}}]}
            """
        );
        const string Command = "adopt --group-id sg-0000000a --live groups.json";
        Refuses(Command, "SG034", "describe-security-group-rules");
        Refuses($"{Command} --live none.json", "SG108", "save both again");
        Refuses($"{Command} --live page.json", "SG003", "one page");
        Sgctl($"{Command} --live rules.json").Expect();
        Assert.Equal(
            ["old-app ingress -1 - - 111122223333/sg-0000000b"],
            Listing.Of(Sgctl("preview --json").Expect().Json)
        );
        Assert.Contains("old-app,ingress,,,,,,sg-0000000b,-1,,,", Sgctl("convert groups.json").Expect().Output);
        Assert.Empty(Ec2.Calls);
    }
}
