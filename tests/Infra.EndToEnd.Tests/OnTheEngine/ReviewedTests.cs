namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>A deployment does what someone has seen.</summary>
public sealed class ReviewedTests : EngineTest
{
    private string Digest() => $"{Shell.Sgctl("deploy --dry-run --json").Expect().Json["digest"]}";

    [EngineFact]
    public void Only_the_change_that_was_reviewed_is_deployed()
    {
        const string Row = "db,ingress,tcp,22,10.0.0.0/8,";
        Deploy();
        AddRow(Row);
        string reviewed = Digest();
        AddRow("db,ingress,tcp,23,10.0.0.0/8,");
        var json = Shell.Sgctl($"deploy --expect {reviewed} --json").Expect(1).Json;
        Assert.Equal(["digest"], json.Pluck("blockers", "kind"));
        Assert.Empty(Writes.Take());

        Project.Write("rules.csv", Rules.Replace("description\n", $"description\n{Row}\n"));
        Shell.Sgctl($"deploy --expect {reviewed}").Expect();
        Assert.Equal(["Authorize ingress 22"], Writes.Take());

        string nothing = Digest();
        Set("protectGroups", "false");
        Assert.Contains("No longer protected", Shell.Sgctl($"deploy --expect {nothing}").Expect(1).Output);
    }

    [EngineFact]
    public void A_lost_file_is_named_and_closes_too_much_for_no_one_to_look()
    {
        Project.Write("more.csv", "group,type,port,peer\ndb,ingress,22 23 24,10.0.0.0/8\n");
        Project.Replace(StackFile, "[rules.csv]", "['*.csv']\n  security-groups:maxClosed: 2");
        Deploy();
        File.Delete(Project.At("more.csv"));
        string fix = $"{Blocked("closes")["fix"]}";
        var outcome = Shell.Sgctl($"deploy {fix[fix.IndexOf("--expect", StringComparison.Ordinal)..]}").Expect();
        Assert.Contains("more.csv has gone, which closes the traffic of 3 rules", outcome.Errors);
        Assert.Equal(3, Writes.Take().Length);
    }

    [EngineFact]
    public async Task A_stack_with_an_adopted_group_is_destroyed_by_following_the_advice()
    {
        Deploy();
        string vpc = $"{Pulumi("stack output vpcId").Output.Trim()}";
        await Ec2.CreateSecurityGroupAsync(new() { GroupName = "old", Description = "By hand", VpcId = vpc });
        Shell.Sgctl($"adopt --group-id {await GroupId("old")} --apply --yes").Expect();
        Set("protectGroups", "false");
        Assert.Contains("old will stay protected", Shell.Sgctl("deploy --yes").Expect().Errors);
        string member = await AddMember("db-dev");
        Writes.Take();

        Follow($"{Blocked("protected", "--destroy")["fix"]}");
        Writes.Take();
        Blocked("attached", "--destroy");
        await Ec2.DeleteNetworkInterfaceAsync(new() { NetworkInterfaceId = member });
        Assert.Contains("subnet-", $"{Blocked("used", "--destroy")["message"]}");
        string subnet = (await Ec2.DescribeSubnetsAsync()).Subnets.Single(found => found.VpcId == vpc).SubnetId;
        await Ec2.DeleteSubnetAsync(new() { SubnetId = subnet });
        Assert.Equal("DeleteVpc", Deploy("--destroy")[^1]);
        var groups = (await Ec2.DescribeSecurityGroupsAsync()).SecurityGroups;
        Assert.All(groups, left => Assert.Equal("default", left.GroupName));
        Assert.Empty(Deploy("--destroy"));
    }
}
