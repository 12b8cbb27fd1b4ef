namespace Infra.EndToEnd.Tests.OnTheEngine;

public sealed class DeployingTests : EngineTest
{
    [EngineFact]
    public async Task Two_new_projects_deploy_as_they_stand_and_keep_their_own_state()
    {
        foreach (string name in new[] { "team-a", "team-b" })
        {
            Assert.Contains("tcp/443", NewProject(name).Sgctl("deploy --stack dev --yes").Expect().Output);
        }

        string[] rules = Listing.Of(Shell.Sgctl("preview --project team-a --stack dev --json").Json);
        Assert.Equal(
            Listing.Sorted([.. rules, .. rules]),
            Listing.Sorted((await OwnRules()).Values.Select(rule => rule.Replace("-dev", "")))
        );
        var drift = Shell.Sgctl("verify --project team-a --stack dev --json").Json;
        Assert.DoesNotContain(drift.Each("differences"), found => (bool)found["traffic"]);
        Assert.Empty(drift.Each("diagnostics"));
    }

    [EngineFact]
    public void Nothing_is_written_without_a_yes_and_groups_come_before_rules()
    {
        Assert.Contains(
            "Create it?",
            (Shell with { Input = "yes\nno\n"u8.ToArray() }).Sgctl("deploy").Expect(1).Errors
        );
        Shell.Sgctl("deploy --dry-run").Expect();
        Assert.Empty(Writes.Take());
        string[] writes = Deploy();
        Assert.Equal("CreateVpc", writes[0]);
        Assert.Equal(4, writes.Count(write => write.StartsWith("Authorize", StringComparison.Ordinal)));
        Assert.True(Array.LastIndexOf(writes, "CreateSecurityGroup") < Array.IndexOf(writes, "Authorize ingress 5432"));
        Shell.Sgctl("verify").Expect();
        Assert.Empty(Deploy());
    }

    [EngineFact]
    public async Task A_row_that_is_live_is_imported_and_then_gets_its_description()
    {
        Deploy();
        await AddStray("db-dev", 22);
        var before = await OwnRules();
        AddRow("db,ingress,tcp,22,192.0.2.0/24,Support");
        Assert.Equal(["ModifySecurityGroupRules"], Deploy());
        Assert.Equal(before, await OwnRules());
        Shell.Sgctl("verify").Expect();
    }

    [EngineFact]
    public async Task A_refresh_restores_a_missing_rule()
    {
        Deploy();
        await Ec2.RevokeSecurityGroupIngressAsync(
            new()
            {
                GroupId = await GroupId("web-dev"),
                SecurityGroupRuleIds = [(await OwnRules()).Single(rule => rule.Value.Contains("443")).Key],
            }
        );
        Assert.Equal(["Authorize ingress 443"], Deploy("--refresh"));
    }

    [EngineFact]
    public void A_secret_is_deployed_and_never_shown()
    {
        const string Secret = "192.0.2.64/26";
        Deploy();
        Pulumi("config set --secret --path secrets.vpn", Secret).Expect();
        AddRow("web,ingress,tcp,22,${vpn},");
        var outcome = Shell.Sgctl("deploy --yes").Expect();
        Assert.Equal(["Authorize ingress 22"], Writes.Take());
        Assert.Contains("${vpn}", outcome.Output);
        Pulumi("refresh --yes").Expect();
        Assert.DoesNotContain(Secret, outcome.Output + outcome.Errors + Pulumi("stack export").Expect().Output);
        Project.Write("rules.csv", Rules);
        outcome = Shell.Sgctl("deploy --yes").Expect();
        Assert.Equal(["Revoke ingress"], Writes.Take());
        Assert.DoesNotContain(Secret, outcome.Output + outcome.Errors);
    }

    [EngineFact]
    public async Task A_secret_that_is_imported_is_encrypted_in_the_state()
    {
        const string Secret = "192.0.2.0/24";
        Deploy();
        await AddStray("db-dev", 22);
        await AddStray("web-dev", 22);
        Pulumi("config set --secret --path secrets.vpn", Secret).Expect();
        AddRow("db,ingress,tcp,22,${vpn},By hand\nweb,ingress,tcp,22,${vpn},By hand");
        Assert.Contains("history and backups", Shell.Sgctl("deploy --yes").Expect().Errors);
        Assert.DoesNotContain(Secret, Pulumi("stack export").Expect().Output);
    }

    [EngineFact]
    public void A_stack_in_a_VPC_that_exists_needs_nothing_of_OwnVpc()
    {
        Project.Stack(
            "aws:region: us-east-1\ndefaultGroup: {manageEgress: true}",
            Rules.Replace("10.0.0.0/8", "${vpc_cidr}")
        );
        Deploy();
        string own = File.ReadAllText(Checkout.At("docs/ci.md")).Split("\"OwnVpc\"")[1];
        Assert.All(Writes.Actions, action => Assert.DoesNotContain($"ec2:{action}\"", own));
    }

    [EngineFact]
    public async Task Exclusive_revokes_a_stray_only_when_asked_and_after_all_new_rules()
    {
        Deploy();
        await AddStray("db-dev", 22);
        Set("exclusive", "true");
        Blocked("exclusive");
        Assert.Equal(["tcp/22"], Shell.Sgctl("deploy --yes --refresh --json").Expect().Json.Pluck("closed", "traffic"));
        Assert.Equal(["Revoke ingress"], Writes.Take());
        Project.Replace("rules.csv", "5432", "5433");
        string[] writes = Deploy();
        Assert.Equal(["Authorize egress 5433", "Authorize ingress 5433"], writes[..2].Order());
        Assert.Equal(["Revoke egress", "Revoke ingress"], writes[2..].Distinct().Order());
        Shell.Sgctl("verify").Expect();
    }

    [EngineFact]
    public void An_unchanged_starter_is_not_previewed_and_a_range_leaves_its_list_after_its_rule_is_there()
    {
        var shop = NewProject("shop");
        Project.Replace(
            "shop/Pulumi.dev.yaml",
            "config:",
            """
            config:
              security-groups:exclusive: true
              security-groups:prefixLists: { office: { maxEntries: 4, entries: [10.1.0.0/16, 10.2.0.0/16] } }
            """
        );
        File.AppendAllText(Project.At("shop/config/rules.csv"), "web,ingress,tcp,80,${office_prefix_list_id},\n");
        Project.Replace("shop/config/rules.csv", "Queries from the web tier", "");
        Array.ForEach(["Queries", "Replication"], text => Project.Replace("shop/config/rules.csv", text, ""));
        shop.Sgctl("deploy --stack dev --yes").Expect();
        Writes.Take();
        Assert.Contains("dev is unchanged", shop.Sgctl("deploy --stack dev --yes").Expect().Output);

        Project.Replace("shop/Pulumi.dev.yaml", ", 10.2.0.0/16", "");
        File.AppendAllText(Project.At("shop/config/rules.csv"), "web,ingress,tcp,80,10.2.0.0/16,\n");
        shop.Sgctl("deploy --stack dev --yes").Expect();
        Assert.Equal(["Authorize ingress 80", "ModifyManagedPrefixList"], Writes.Take());
        Assert.DoesNotContain("Previewing", shop.Sgctl("deploy --stack dev --yes").Expect().Errors);
    }
}
