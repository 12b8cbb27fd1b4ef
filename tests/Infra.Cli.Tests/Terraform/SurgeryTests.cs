using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.Terraform;

public class SurgeryTests : Ec2Test
{
    private const string Command = "surgery --state state.json --plan plan.json",
        Address = "aws_security_group.tier[\"web\"]";

    private JsonNode WebValues =>
        JsonNode.Parse(Project.Read("state.json"))["resources"][1]["instances"][0]["attributes"].DeepClone();

    private static JsonObject Change(string address, string action, JsonNode before, JsonNode after) =>
        new()
        {
            ["address"] = address,
            ["type"] = address.Split('.')[0],
            ["change"] = new JsonObject
            {
                ["actions"] = new JsonArray(action),
                ["before"] = before,
                ["after"] = after,
            },
        };

    private JsonObject Legacy(string name, params string[] ranges) =>
        Change(
            $"aws_security_group_rule.{name}",
            "create",
            null,
            new JsonObject
            {
                ["security_group_id"] = Web.Id,
                ["type"] = "ingress",
                ["protocol"] = "tcp",
                ["from_port"] = 443,
                ["to_port"] = 443,
                ["cidr_blocks"] = new JsonArray([.. ranges.Select(range => (JsonNode)range)]),
            }
        );

    private void Plan(JsonNode groupAfter, params JsonObject[] rules) =>
        Project.Write(
            "plan.json",
            new JsonObject
            {
                ["planned_values"] = new JsonObject(),
                ["resource_changes"] = new JsonArray([
                    Change(Address, groupAfter is null ? "delete" : "update", WebValues, groupAfter),
                    .. rules,
                ]),
            }.ToJsonString()
        );

    [Fact]
    public void The_script_imports_the_rules_and_leaves_the_group_in_the_state()
    {
        Plan(WebValues, Legacy("r[\"it's\"]", "0.0.0.0/0"), Legacy("new", "10.9.0.0/16"));
        var outcome = Sgctl($"{Command} -var-file", "my vars.tfvars").Expect();
        Assert.EndsWith(
            "|| terraform import -input=false '-var-file=my vars.tfvars' 'aws_security_group_rule.r[\"it'\\''s\"]' "
                + $"{Web.Id}_ingress_tcp_443_443_0.0.0.0/0",
            Assert.Single(outcome.Output.Split('\n'), line => line.Contains("|| terraform"))
        );
        Assert.Contains("aws_security_group_rule.new does not exist yet", outcome.Errors);
        Assert.Contains("tcp/23 from 10.0.0.0/8' exists, and no planned resource has it", outcome.Errors);
        Assert.Empty(Ec2.Calls);
    }

    [Fact]
    public void A_plan_that_would_lose_a_group_or_its_rules_is_refused()
    {
        Plan(null, Legacy("r", "0.0.0.0/0"));
        Refuses(Command, "SG110", "'moved' block");
        var emptied = WebValues;
        emptied["ingress"] = new JsonArray();
        Plan(emptied, Legacy("r", "0.0.0.0/0"));
        Refuses(Command, "SG110", "even an empty list revokes");
    }

    [Fact]
    public void One_rule_cannot_go_to_two_resources()
    {
        Plan(WebValues, Legacy("a", "0.0.0.0/0"), Legacy("b", "0.0.0.0/0"));
        Refuses(Command, "SG110", "keep it in one");
    }

    [Fact]
    public void Import_blocks_go_to_a_file_that_is_not_the_users_own()
    {
        Plan(WebValues, Legacy("r", "0.0.0.0/0"));
        Sgctl($"{Command} --out imports.tf").Expect();
        Assert.EndsWith(
            $"import {{\n  to = aws_security_group_rule.r\n  id = \"{Web.Id}_ingress_tcp_443_443_0.0.0.0/0\"\n}}\n",
            Project.Read("imports.tf")
        );
        Refuses($"{Command} --out state.json", "SG001", "did not write this file");
    }

    [Fact]
    public void The_script_leaves_another_state_alone_and_keeps_every_backup()
    {
        Plan(WebValues, Legacy("r", "0.0.0.0/0"));
        Project.Write("surgery.sh", Sgctl(Command).Expect().Output);
        using var programs = new ScriptedPulumi();
        programs.AddProgram("tofu", "case $2 in pull) cat state.json ;; list) ;; *) exit 3 ;; esac");
        var shell = programs.In(Shell with { Variables = new() { ["TF"] = "tofu" } });
        shell.Run("sh", "surgery.sh").Expect(3);
        shell.Run("sh", "surgery.sh").Expect(3);
        Project.Write("state.json", "{}");
        shell.Run("sh", "surgery.sh").Expect(1);
        Assert.Equal(
            [true, true],
            Directory.GetFiles(Project.Path, "backup-*").Select(path => File.ReadAllText(path).Contains(Web.Id))
        );
    }
}
