using System.Text.Json;
using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.Terraform;

public class ReleaseCheckTests : Ec2Test
{
    public ReleaseCheckTests()
    {
        Adopt();
        Finish();
    }

    private static object Forgetting(string id) =>
        new
        {
            planned_values = new { },
            resource_changes = new[]
            {
                new
                {
                    address = "aws_security_group.a",
                    type = "aws_security_group",
                    change = new { actions = new[] { "forget" }, before = new { id } },
                },
            },
        };

    [Fact]
    public void No_group_may_be_left_with_no_owner()
    {
        Assert.Equal(["unowned"], Verify(1, Forgetting("sg-0000000f")).Pluck("blockers", "kind"));
        Sgctl($"adopt --group-id {Web.Id}").Expect();
        Assert.Equal(["pending"], Verify(1, Forgetting(Web.Id)).Pluck("blockers", "kind"));
    }

    [Fact]
    public void An_output_must_keep_its_group()
    {
        var output = new { actions = new[] { "update" }, before = Web.Id };
        Assert.Equal(
            ["output.id"],
            Verify(1, new { planned_values = new { }, output_changes = new { id = output } })
                .Pluck("blockers", "resource")
        );
    }

    [Fact]
    public void The_way_out_names_the_address_that_the_state_has()
    {
        var change = new
        {
            address = "aws_security_group.a[0]",
            previous_address = "aws_security_group.a",
            type = "aws_security_group",
            change = new { actions = new[] { "delete" }, before = new { id = Web.Id } },
        };
        Assert.EndsWith(
            "state rm aws_security_group.a",
            $"{Verify(1, new { planned_values = new { }, resource_changes = new[] { change } })["blockers"][0]["fix"]}"
        );
    }

    private JsonNode Verify(int exitCode, object plan) =>
        (Shell with { Input = JsonSerializer.SerializeToUtf8Bytes(plan) })
            .Sgctl("verify --terraform-plan - --json")
            .Expect(exitCode)
            .Json;

    [Theory]
    [InlineData("aws_security_group", "forget", null)]
    [InlineData("aws_security_group", "no-op", "managed")]
    [InlineData("aws_security_group", "delete", "destroyed")]
    [InlineData("aws_security_group", "create", "created")]
    [InlineData("aws_security_group_rule", "no-op", "managed")]
    [InlineData("aws_vpc_security_group_rules_exclusive", "no-op", "managed")]
    [InlineData("aws_instance", "no-op", null)]
    [InlineData("aws_instance", "update", "changed")]
    [InlineData("terraform_data", "update", null)]
    [InlineData("terraform_data", "delete create", "destroyed")]
    public void A_plan_passes_only_if_it_lets_go_and_changes_nothing(string type, string actions, string? kind)
    {
        var change = new
        {
            actions = actions.Split(' '),
            before = actions == "create" ? null : new { id = Web.Id, security_group_id = Web.Id },
        };
        var json = Verify(
            kind is null ? 0 : 1,
            new
            {
                planned_values = new { },
                resource_changes = new[]
                {
                    new
                    {
                        address = $"{type}.a",
                        type,
                        change,
                    },
                },
            }
        );
        Assert.Equal(
            kind is null ? [] : [$"{kind} {type}.a"],
            json.Each("blockers").Select(blocker => $"{blocker["kind"]} {blocker["resource"]}")
        );
    }

    [Fact]
    public void An_empty_plan_passes_only_for_a_state_that_has_let_go()
    {
        Verify(0, new { planned_values = new { } });
        var json = Verify(
            1,
            new { planned_values = new { }, prior_state = JsonNode.Parse(Project.Read("state.json")) }
        );
        Assert.Equal(["managed", "managed"], json.Pluck("blockers", "kind"));
    }

    [Fact]
    public void A_binary_plan_or_a_state_is_refused()
    {
        Project.Write("binary.plan", "PK\u0003\u0004");
        Refuses("verify --terraform-plan binary.plan", "SG003", "terraform show -json binary.plan");
        Refuses("verify --terraform-plan state.json", "SG003", "saved plan");
    }
}
