using System.Text.Json.Nodes;

namespace Infra.Cli.Tests;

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
                ["resource_changes"] = new JsonArray(
                    [Change(Address, groupAfter is null ? "delete" : "update", WebValues, groupAfter), .. rules]
                ),
            }.ToJsonString()
        );

    [Fact]
    public void The_script_removes_the_group_imports_the_rules_and_imports_the_group_again()
    {
        Plan(WebValues, Legacy("r[\"it's\"]", "0.0.0.0/0"), Legacy("new", "10.9.0.0/16"));
        var outcome = Sgctl($"{Command} -var-file", "my vars.tfvars").Expect();
        Assert.Equal(
            [
                $"terraform state rm '{Address}'",
                "terraform import -input=false '-var-file=my vars.tfvars' 'aws_security_group_rule.r[\"it'\\''s\"]' "
                    + $"{Web.Id}_ingress_tcp_443_443_0.0.0.0/0",
                $"terraform import -input=false '-var-file=my vars.tfvars' '{Address}' {Web.Id}",
            ],
            outcome.Output.Split('\n').Where(line => line.StartsWith("terraform", StringComparison.Ordinal))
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
}
