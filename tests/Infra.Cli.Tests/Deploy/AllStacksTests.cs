namespace Infra.Cli.Tests.Deploy;

/// <summary>The order of the writes of <c>deploy --all</c>.</summary>
public sealed class AllStacksTests : TwoTeamsTest
{
    [Fact]
    public void Rules_that_name_a_new_group_come_once_it_exists()
    {
        string[] writes = Deploy("--all");
        Assert.Equal(["+ api-dev ingress 7000 app-dev", "+ app-dev egress 7000 api-dev"], writes[^2..].Order());
        Sgctl("verify --all").Expect();
        Assert.Empty(Deploy("--all"));
    }

    [Fact]
    public void Both_ends_open_before_either_closes()
    {
        Deploy("--all");
        Project.Replace(Flows, "7000", "7001");
        Assert.Equal(
            [
                "+ api-dev ingress 7001 app-dev",
                "+ app-dev egress 7001 api-dev",
                "- app-dev egress 7000 api-dev",
                "- api-dev ingress 7000 app-dev",
            ],
            Deploy("--all")
        );
    }

    [Fact]
    public void After_a_failure_nothing_closes_until_the_same_command_has_opened_all()
    {
        Deploy("--all");
        Project.Replace(Flows, "7000", "7001");
        Pulumi.Writes.Refuses = write => write.StartsWith("+ app", StringComparison.Ordinal);
        Assert.Equal("failed, partly deployed", Statuses(Json("--all --yes", 1)));
        Assert.Equal(["+ api-dev ingress 7001 app-dev"], Pulumi.Writes.Take());

        Pulumi.Writes.Refuses = _ => false;
        Assert.Equal("+ app-dev egress 7001 api-dev", Deploy("--all")[0]);
        Sgctl("verify --all").Expect();
    }

    [Fact]
    public void One_blocked_stack_stops_all()
    {
        Deploy("--all");
        Project.Replace(Flows, "7000", "7001");
        Ec2.AddGroup("taken-dev");
        Append("orders/rules.csv", "taken,egress,udp,53,10.0.0.2/32");
        Assert.Equal("not deployed, blocked", Statuses(Json("--all --yes", 1)));
        Assert.Empty(Pulumi.Writes.Take());
    }

    [Fact]
    public void A_group_goes_after_its_replacement_is_open_and_no_other_stack_names_it()
    {
        Set("billing", "protectGroups", "false");
        Deploy("--all");
        Project.Replace("billing/rules.csv", "app,", "shop,");
        Project.Replace(Flows, "billing:app", "billing:shop");
        var writes = Deploy("--all").ToList();
        Assert.True(writes.FindLastIndex(write => write[0] == '+') < writes.FindIndex(write => write[0] == '-'));
        Assert.Equal("- app-dev", writes[^1]);
        Sgctl("verify --all").Expect();
    }
}
