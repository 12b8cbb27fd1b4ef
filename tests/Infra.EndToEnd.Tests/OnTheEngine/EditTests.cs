namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>Each row of the manual's "What an edit does".</summary>
public sealed class EditTests : EngineTest
{
    public EditTests() => Deploy();

    [EngineFact]
    public void Respelling_writes_nothing_a_label_is_updated_and_a_new_port_comes_before_the_old_one_goes()
    {
        Project.Replace("rules.csv", "web,ingress,tcp,443,0.0.0.0/0,HTTPS\n", "");
        AddRow("WEB,inbound,6,https,0.0.0.0/0,HTTPS");
        Assert.Empty(Deploy());
        Project.Replace("rules.csv", ",HTTPS", ",TLS");
        Assert.Equal(["ModifySecurityGroupRules"], Deploy());
        Project.Replace("rules.csv", "https", "8443");
        var json = Shell.Sgctl("deploy --yes --json").Expect().Json;
        Assert.Equal(["Authorize ingress 8443", "Revoke ingress"], Writes.Take());
        Assert.Equal(["tcp/8443", "tcp/443"], json.Pluck("opened", "traffic").Concat(json.Pluck("closed", "traffic")));
    }

    [EngineFact]
    public void A_new_key_needs_renamedFrom_and_a_group_cannot_be_replaced()
    {
        Project.Replace("rules.csv", "web", "front");
        Blocked("preview");
        Set("groups.front.renamedFrom", "web");
        Assert.Empty(Deploy());
        Set("groups.db.description", "Other");
        Blocked("preview");
    }

    [EngineFact]
    public async Task A_protected_group_keeps_its_rules_until_protection_is_lifted()
    {
        var before = await OwnRules();
        Assert.NotEqual(0, Pulumi("destroy --yes --skip-preview").ExitCode);
        Project.Write("rules.csv", string.Join('\n', Rules.Split('\n')[..2]));
        Assert.NotEqual(0, Pulumi("up --yes --skip-preview").ExitCode);
        Blocked("preview");
        Assert.Equal(before, await OwnRules());
        string without = Project.Read("rules.csv");
        Project.Write("rules.csv", Rules);
        Set("protectGroups", "false");
        Assert.Empty(Deploy());
        Project.Write("rules.csv", without);
        Assert.Equal("DeleteSecurityGroup", Deploy()[^1]);
    }

    [EngineFact]
    public void The_same_peer_in_another_form_needs_the_printed_rename()
    {
        Pulumi("config set --secret --path secrets.inside 10.0.0.0/8").Expect();
        Project.Replace("rules.csv", "53,10.0.0.0/8", "54,${inside}");
        Deploy();
        Project.Replace("rules.csv", "${inside}", "10.0.0.0/8");
        Shell.Run("sh", "-c", $"{Blocked("duplicate")["fix"]}"["run ".Length..] + " --yes").Expect();
        Assert.DoesNotContain(Deploy(), write => write.Contains("gress"));
    }

    [EngineFact]
    public void A_new_description_of_a_list_entry_needs_a_second_list()
    {
        Set("prefixLists.sites.entries[0].cidr", "192.0.2.0/24");
        AddRow("web,ingress,tcp,22,${sites_prefix_list_id},");
        Deploy();
        Set("prefixLists.sites.entries[0].description", "Office");
        Blocked("gap");
        Project.Replace(StackFile, "sites", "offices");
        Project.Replace("rules.csv", "sites", "offices");
        Assert.Equal(
            ["CreateManagedPrefixList", "Authorize ingress 22", "Revoke ingress", "DeleteManagedPrefixList"],
            Deploy()
        );
    }
}
