namespace Infra.EndToEnd.Tests.OnTheEngine;

public sealed class AdoptingTests : EngineTest
{
    [EngineFact]
    public async Task Keeping_a_stray_revokes_nothing()
    {
        Deploy();
        await AddStray("db-dev", 22);
        var before = await OwnRules();
        Shell.Sgctl($"adopt --group-id {await GroupId("db-dev")} --apply --yes").Expect();
        Assert.Equal(2, File.ReadAllLines(Project.At("config/adopted/dev/rules.csv")).Length);
        Pulumi("up --yes --skip-preview").Expect();
        Assert.Empty(Writes.Take());
        Assert.Equal(before, await OwnRules());
    }

    [EngineFact]
    public async Task An_adoption_that_fails_leaves_the_project_as_it_was()
    {
        Pulumi("stack init").Expect();
        Set("prefixLists.inside.entries[0].cidr", "10.0.0.0/8");
        Project.Replace("rules.csv", "10.0.0.0/8", "${inside_prefix_list_id}");
        Deploy();
        await AddStray("db-dev", 22);
        string adopt = $"adopt --group-id {await GroupId("db-dev")} --apply --yes",
            stack = Project.Read(StackFile);

        // With its row gone, the rule would be adopted by the list's ID, and Pulumi holds it by the variable.
        string rules = Project.Read("rules.csv");
        Project.Replace("rules.csv", "db,egress,tcp,53,${inside_prefix_list_id},", "");
        Assert.Contains("would delete it", Shell.Sgctl(adopt).Expect(2).Errors);
        Project.Write("rules.csv", rules.Replace("443", "8443"));
        Assert.Contains("a cutover is pending", Shell.Sgctl(adopt).Expect(1).Output);
        Assert.Equal(stack, Project.Read(StackFile));
        Assert.False(File.Exists(Project.At("config/adopted/dev/imports.json")));
        Assert.Empty(Writes.Take());
    }

    [EngineFact]
    public async Task An_adopted_rule_with_a_secret_peer_is_encrypted_in_the_state()
    {
        await Ec2.CreateSecurityGroupAsync(new() { GroupName = "db-dev", Description = "By hand" });
        await AddStray("db-dev", 22);
        Project.Stack("aws:region: us-east-1", "group,type,port,peer\ndb,ingress,22,${vpn}");
        Pulumi("stack init").Expect();
        Pulumi("config set --secret --path secrets.vpn 192.0.2.0/24").Expect();
        Shell.Sgctl($"adopt --group-id {await GroupId("db-dev")} --apply --yes").Expect();
        Assert.DoesNotContain("192.0.2.0/24", Pulumi("stack export").Expect().Output);
        Assert.Empty(Writes.Take());
    }

    [MotoFact(needsPulumi: true)]
    public async Task A_cutover_into_a_new_stack_writes_nothing()
    {
        Module("tf", "readable-rule-file").Run("apply", "-auto-approve");
        File.Delete(Project.At(StackFile));
        var before = await LiveRules();
        Shell.Sgctl("adopt --state tf/terraform.tfstate --stack dev --apply --yes").Expect();
        Assert.Empty(Writes.Take());
        Assert.Empty(Deploy());
        Assert.Equal(before, await LiveRules());
        Shell.Sgctl("verify").Expect();
    }
}
