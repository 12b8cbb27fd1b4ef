namespace Infra.Cli.Tests.Deploy;

/// <summary>Two groups that name each other have successors, and are retired in one commit.</summary>
public sealed class RetirementTests : TwoTeamsTest
{
    public RetirementTests()
    {
        Deploy("--all");
        Succeed("");
        Deploy("--all");
        Succeed(", retired: true");
    }

    [Fact]
    public void Together_they_go_in_one_deployment()
    {
        string[] writes = Deploy("--all");
        Assert.Equal(["- api-dev", "- app-dev"], writes.Where(write => write.Split(' ').Length == 2).Order());
        Sgctl("verify --all").Expect();
    }

    [Fact]
    public void Alone_the_first_keeps_its_group_until_the_second_has_let_go()
    {
        var json = Json("--project billing --yes", 1);
        Assert.Equal("orders/dev", $"{Assert.Single(json["waitsFor"].AsArray())}");
        Assert.DoesNotContain("error", json.Pluck("diagnostics", "severity"));
        Assert.DoesNotContain("- app-dev", Pulumi.Writes.Take());
        Assert.Contains("- api-dev", Deploy("--project orders"));
        Assert.Equal(["- app-dev"], Deploy("--project billing"));
        Sgctl("verify --all").Expect();
    }

    [Fact]
    public void The_rules_of_a_retired_group_do_not_count_as_closed()
    {
        Set("billing", "maxClosed", "0");
        Set("orders", "maxClosed", "0");
        Assert.Contains("- app-dev", Deploy("--all"));
    }

    [Fact]
    public void The_other_stack_keeps_its_rule_while_the_retired_group_has_members()
    {
        Ec2.Interfaces["eni-1"] = [Ec2.Groups.Single(group => group.Name == "app-dev").Id];
        Assert.Contains("attached", Json("--project orders --yes", 1).Pluck("blockers", "kind"));
        Assert.Empty(Pulumi.Writes.Take());
    }

    private void Succeed(string more)
    {
        Set("billing", "groups", $"{{ app: {{ successor: shop{more} }}, shop: {{}} }}");
        Set("orders", "groups", $"{{ api: {{ successor: rest{more} }}, rest: {{}} }}");
    }
}
