namespace Infra.Cli.Tests.Deploy;

/// <summary>What <c>verify</c> and <c>adopt</c> make of the groups of the repository's other stacks.</summary>
public sealed class SiblingTests : TwoTeamsTest
{
    public SiblingTests()
    {
        Directory.Delete(Project.At(".git"));
        Shell.Git("init");
        Deploy("--all");
        Commit();
    }

    [Fact]
    public void A_siblings_group_is_no_stray()
    {
        Sgctl("verify --all --whole-vpc").Expect();
        string id = Ec2.AddGroup("by-hand").Id;
        Assert.Equal([id], Sgctl("verify --project orders --whole-vpc --json").Json.Pluck("differences", "liveId"));
    }

    [Fact]
    public void The_groups_of_a_removed_stack_are_found_until_they_are_gone()
    {
        Project.Write(Flows, TwoTeams.FlowHead + "# empty on purpose\n");
        Deploy("--all");
        Commit();
        Directory.Delete(Project.At("orders"), recursive: true);
        Commit();
        Append("billing/rules.csv", "# Later");
        Commit();
        string output = Sgctl("verify --all").Expect(1).Output;
        Assert.Contains("== orders/dev", output);
        Assert.Contains("its group 'api-dev' is still there", output);
        Sgctl("verify --all --stack billing/*").Expect();

        Ec2.Groups.RemoveAll(group => group.Name == "api-dev");
        Sgctl("verify --all").Expect();
    }

    [Theory]
    [InlineData("group;type;protocol;port;peer;description", "orders/rules.csv")]
    [InlineData("group;direction;protocol;port;cidr_blocks", "orders/kept.csv")]
    public void The_row_for_keeping_a_stray_can_be_pasted(string header, string file)
    {
        string rows = Project.Read("orders/rules.csv").Split('\n', 2)[1].Replace(',', ';');
        Project.Write("orders/rules.csv", $"{header}\n{rows}");
        var group = Ec2.Groups.Single(one => one.Name == "api-dev");
        Ec2.AddRule(group, "tcp", 8000, 8100, "192.0.2.0/24", rule => rule with { Description = "By hand" });
        string advice = Sgctl("verify --project orders").Expect(1).Output.Split("which imports it:\n")[1];
        File.AppendAllText(Project.At(file), advice.Split("\n\n")[0] + "\n");
        Set("orders", "ruleFiles", "[\"*.csv\", ../shared/flows.csv]");
        Sgctl("verify --project orders").Expect();
    }

    [Fact]
    public void Adopt_writes_the_name_of_a_siblings_group_and_locks_its_ID()
    {
        var (legacy, app) = (Ec2.AddGroup("legacy"), Ec2.Groups.Single(group => group.Name == "app-dev"));
        Ec2.AddRule(legacy, "tcp", 5432, 5432, app.Id);
        Project.Write("data/Pulumi.yaml", "name: data\nruntime: dotnet\n");
        Project.Write("data/Pulumi.dev.yaml", "config:\n  aws:region: us-east-1\n  security-groups:failOn: all\n");
        Sgctl($"adopt --project data --group-id {legacy.Id} --apply --yes").Expect();
        Assert.Contains("5432,billing/dev:app", Project.Read("data/config/adopted/dev/rules.csv"));
        Assert.Contains(app.Id, Project.Read("data/Pulumi.dev.lock.json"));
        Assert.Empty(Pulumi.Writes.Take());
        Sgctl("check --all").Expect();
    }

    [Fact]
    public void Ranges_that_leave_out_a_part_of_the_VPC_stop_a_deployment()
    {
        Set("orders", "vpc", $"{{ id: {TwoTeams.Vpc}, ranges: [192.168.0.0/16] }}");
        Assert.Contains("add that to 'ranges'", Sgctl("verify --project orders").Expect(1).Output);
        Assert.Contains("add that to 'ranges'", Sgctl("deploy --project orders --yes").Expect(2).Errors);
    }

    private void Commit()
    {
        Shell.Git("add", "-A");
        Shell.Git("commit", "-m", "Change");
    }
}
