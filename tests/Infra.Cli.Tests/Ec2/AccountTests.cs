namespace Infra.Cli.Tests.Ec2;

public class AccountTests : Ec2Test
{
    private void AddSetting(string line) =>
        Project.Write("Pulumi.dev.yaml", $"{Project.Read("Pulumi.dev.yaml")}  " + $"{line}\n");

    [Fact]
    public void The_stacks_profile_comes_before_the_keys_in_the_environment()
    {
        Adopt();
        Ec2.AccessKey = "deployer";
        AddSetting("aws:profile: network");
        Refuses("verify", "SG113", "no such profile");
        Project.Write("no-credentials", "[network]\naws_access_key_id = deployer\naws_secret_access_key = test\n");
        Assert.Empty(Sgctl("verify --json").Expect().Json.Each("differences"));
    }

    [Fact]
    public void The_stacks_roles_are_assumed_in_order()
    {
        Adopt();
        Ec2.AccessKey = "second-id";
        AddSetting(
            "aws:assumeRoles: [{roleArn: 'arn:aws:iam::111122223333:role/first'}, {roleArn: "
                + "'arn:aws:iam::123456789012:role/second', externalId: -id}]"
        );
        Sgctl("verify").Expect();
        Assert.Equal(2, Ec2.Calls.Count(call => call == "AssumeRole"));
    }

    [Fact]
    public void A_role_is_assumed_anew_before_it_expires()
    {
        Adopt();
        (Ec2.AccessKey, Ec2.RoleLifetime) = ("short", TimeSpan.FromMinutes(1));
        AddSetting("aws:assumeRoles: [{roleArn: 'arn:aws:iam::123456789012:role/short'}]");
        Sgctl("verify").Expect();
        Assert.InRange(Ec2.Calls.Count(call => call == "AssumeRole"), 2, 100);
    }

    [Fact]
    public void Another_account_is_an_error_and_no_missing_group()
    {
        Adopt();
        AddSetting($"aws:allowedAccountIds: ['{FakeEc2.Account}']");
        Sgctl("verify").Expect();
        Ec2.AccessKey = "other";
        Refuses("verify", "SG113", "444455556666");
    }

    [Theory]
    [InlineData("aws:accessKey: {secure: x}", "aws:allowedAccountIds")]
    [InlineData("aws:assumeRoles: [{roleArn: {secure: x}}]", "--config-json")]
    public void A_sign_in_that_sgctl_cannot_follow_stops_only_what_reads_EC2(string setting, string fix)
    {
        Adopt();
        AddSetting(setting);
        Sgctl("check").Expect();
        Refuses("verify", "SG113", fix);
    }

    [Fact]
    public void Tags_that_the_provider_ignores_are_no_drift()
    {
        Adopt();
        (Web.Tags["kubernetes.io/cluster/a"], Ec2.Rules[0].Tags["Scanned"]) = ("owned", "yes");
        Assert.Equal(2, Sgctl("verify --json").Expect(1).Json.Each("differences").Count());
        AddSetting("aws:ignoreTags: {keys: [Scanned], keyPrefixes: [kubernetes.io/]}");
        Sgctl("verify").Expect();
    }

    [Fact]
    public void The_allowed_account_picks_its_own_group_in_a_shared_VPC()
    {
        Project.CopyFrom(Checkout.Fixture("cases/deploy/one-name-in-two-accounts"));
        AddSetting("aws:allowedAccountIds: ['111122223333']");
        Assert.Empty(Sgctl("verify --live groups.json --live rules.json --json").Expect().Json.Each("differences"));
    }

    [Fact]
    public void Foreign_rules_are_not_adopted_and_are_listed_apart_and_count_against_the_quota()
    {
        var foreign = Ec2.AddRule(Web, "tcp", 80, 80, "10.0.0.0/8");
        foreign.Tags["owner"] = "lb-1";
        Project.Stack("foreignRules: [{group: web, tag: owner=lb-*}]");
        Adopt();
        Assert.DoesNotContain(foreign.Id, Project.Read(Imports));
        AddSetting("security-groups:rulesPerGroup: 1");
        var json = Sgctl("verify --json").Expect().Json;
        Assert.Equal([foreign.Id], json.Pluck("foreign", "liveId"));
        Assert.Contains("SG206", json.Pluck("diagnostics", "code"));
    }

    [Fact]
    public void No_group_is_exclusive_while_a_cutover_is_pending()
    {
        Project.Stack("exclusive: true\ngroups: {other: {}}");
        Adopt();
        Assert.Equal(["", "", ""], Sgctl("preview --json").Json.Pluck("groups", "exclusive"));
        Finish();
        Assert.Equal(["true", "true", "true"], Sgctl("preview --json").Json.Pluck("groups", "exclusive"));
    }
}
