using System.Text.RegularExpressions;

namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>The short cuts that a stack of more than 100 rules takes, and kills in the middle.</summary>
public sealed class LargeStackTests : EngineTest
{
    private void AddManyRows()
    {
        for (int i = 0; i < 110; i++)
        {
            AddRow($"{(i % 2 == 0 ? "web" : "db")},ingress,tcp,{1000 + i},10.1.0.0/16,Rule {i}");
        }
    }

    private void KillAt(string write, int count)
    {
        using var process = Shell.Start("dotnet", Shell.Tool, "deploy", "--yes");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Writes.OnWrite = line =>
        {
            if (line.StartsWith(write, StringComparison.Ordinal) && --count == 0)
            {
                process.Kill(entireProcessTree: true);
            }
        };
        process.WaitForExit();
        Assert.True(count <= 0);
    }

    private string[] State()
    {
        var resources = Pulumi("stack export")
            .Expect()
            .Json["deployment"]
            .Each("resources")
            .Select(resource => resource.AsObject())
            .ToList();
        resources.ForEach(resource => resource.Remove("modified"));
        // The order of dependencies is not fixed.
        return Listing.Sorted(
            resources.Select(resource =>
                string.Join('\n', Listing.Sorted(resource.ToString().Split('\n').Select(line => line.TrimEnd(','))))
            )
        );
    }

    [EngineFact]
    public void After_a_kill_with_no_checkpoints_the_same_command_takes_over_all_that_was_created()
    {
        AddManyRows();
        KillAt("Authorize", 30);
        string[] writes = [.. Writes.Take(), .. Deploy()];
        Assert.Equal(114, writes.Count(write => write.StartsWith("Authorize", StringComparison.Ordinal)));
        Assert.Equal(2, writes.Count(write => write == "CreateSecurityGroup"));
        Shell.Sgctl("verify").Expect();
        Pulumi("preview --expect-no-changes").Expect();
    }

    [EngineFact]
    public async Task A_rollback_after_a_kill_stops_until_the_rules_that_are_left_are_revoked()
    {
        Deploy();
        var before = await OwnRules();
        AddManyRows();
        KillAt("Authorize", 55);
        Shell.Sgctl("verify").Expect(1);
        Writes.Take();
        Project.Write("rules.csv", Rules);
        Follow($"{Blocked("killed")["fix"]}");
        Deploy();
        Assert.Equal(before, await OwnRules());
    }

    [EngineFact]
    public async Task After_a_kill_with_checkpoints_nothing_is_created_twice()
    {
        KillAt("CreateVpc", 1);
        Writes.Take();
        await Ec2.DeleteVpcAsync(
            new() { VpcId = Regex.Match($"{Blocked("killed")["fix"]}", "delete-vpc --vpc-id (\\S+)").Groups[1].Value }
        );
        KillAt("Authorize", 2);
        string[] writes = [.. Writes.Take(), .. Deploy()];
        Assert.Equal(4, writes.Count(write => write.StartsWith("Authorize", StringComparison.Ordinal)));
        Assert.Single(writes, "CreateVpc");
        Assert.Null(Pulumi("stack export").Json["deployment"]["pending_operations"]);
        Shell.Sgctl("verify").Expect();
    }

    [EngineFact]
    public void A_targeted_deployment_leaves_the_state_that_a_plain_one_would()
    {
        AddManyRows();
        Deploy();
        Project.Replace("rules.csv", "5432", "5433");
        Set("protectGroups", "false");
        Assert.Equal(4, Deploy().Length);
        string[] targeted = State();
        Pulumi("up --yes --skip-preview").Expect();
        Assert.Empty(Writes.Take());
        Assert.Equal(State(), targeted);
    }
}
