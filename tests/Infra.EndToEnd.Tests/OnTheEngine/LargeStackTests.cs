using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>The short cuts that a stack of more than 100 rules takes, and kills in the middle.</summary>
public sealed class LargeStackTests : EngineTest
{
    private void AddManyRows(int count = 110)
    {
        for (int i = 0; i < count; i++)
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
        // Each run may encrypt a secret anew.
        var resources = Pulumi("stack export --show-secrets")
            .Expect()
            .Json["deployment"]
            .Each("resources")
            .Select(resource => resource.AsObject())
            .ToList();
        resources.ForEach(resource => resource.Remove("modified"));

        // The order of dependencies is not fixed.
        static IEnumerable<string> Lines(JsonObject resource) =>
            resource.ToString().Split('\n').Select(line => line.TrimEnd(','));
        return Listing.Sorted(resources.Select(resource => string.Join('\n', Listing.Sorted(Lines(resource)))));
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

    [EngineFact]
    public async Task A_live_row_among_many_new_ones_is_imported()
    {
        Deploy();
        await AddStray("db-dev", 22);
        AddManyRows();
        AddRow("db,ingress,tcp,22,192.0.2.0/24,By hand");
        Assert.Equal(110, Deploy().Length);
        Shell.Sgctl("verify").Expect();
    }

    [EngineFact]
    public async Task A_new_project_with_a_KMS_key_and_refresh_always_deploys_and_takes_edits()
    {
        var direct = Shell with { Endpoint = Endpoint };
        string key = $"{direct.Run("aws", "kms", "create-key").Expect().Json["KeyMetadata"]["KeyId"]}";
        string provider = $"secretsprovider: awskms://{key}?region=us-east-1&awssdk=v2&endpoint={Endpoint}";
        var shop = NewProject("shop");
        shop.Variables["PULUMI_CONFIG_PASSPHRASE"] = "";
        File.AppendAllText(Project.At("shop/Pulumi.yaml"), "options: {refresh: always}\n");
        File.AppendAllText(Project.At("shop/Pulumi.dev.yaml"), provider + "\n");
        AddManyRows(116);
        Project.Write("shop/config/rules.csv", Project.Read("rules.csv"));
        shop.Sgctl("deploy --stack dev --yes").Expect();
        Assert.Contains(provider, Project.Read("shop/Pulumi.dev.yaml"));
        Assert.DoesNotContain("encryptionsalt", Project.Read("shop/Pulumi.dev.yaml"));

        await AddStray("db-dev", 22);
        Writes.Take();
        Project.Replace("shop/config/rules.csv", "443,0.0.0.0/0", "8443,0.0.0.0/0");
        File.AppendAllText(Project.At("shop/config/rules.csv"), "db,ingress,tcp,22,192.0.2.0/24,By hand\n");
        shop.Sgctl("deploy --stack dev --yes").Expect();
        Assert.Equal(["Authorize ingress 8443", "Revoke ingress"], Writes.Take());
        Assert.Contains("121 rules", shop.Sgctl("verify --stack dev").Expect().Output);

        File.AppendAllText(Project.At("shop/infra/Program.cs"), "int typo = ;\n");
        string output = shop.Sgctl("deploy --stack dev --yes").Expect(1).Output;
        Assert.Matches(@"infra/Program\.cs:\d+: error CS1525", output);
    }
}
