namespace Infra.Cli.Tests.Stacks;

public class LockTests : ProjectTest
{
    private const string Lock = "lock --live ec2.json",
        File = "Pulumi.dev.lock.json";

    public LockTests()
    {
        Project.Stack(
            "lookups:\n  cdn: {prefixList: com.amazonaws.global.cloudfront.origin-facing}\n  inner: {subnets: "
                + "{tags: {Tier: private}}}\n  eks: {group: {tags: {'aws:eks:cluster-name': shop}}}\ngroups: "
                + "{nodes: {id: '${eks}'}}",
            Head + "nodes,in,tcp,443,${cdn},\nnodes,in,tcp,22,${inner},"
        );
        Project.Write(
            "ec2.json",
            """
            {"PrefixLists": [{"PrefixListId": "pl-0000000a",
              "PrefixListName": "com.amazonaws.global.cloudfront.origin-facing"}],
             "SecurityGroups": [{"GroupId": "sg-0000000a", "Tags": [{"Key": "aws:eks:cluster-name", "Value": "shop"}]}],
             "SecurityGroupRules": [], "Subnets": [
              {"SubnetId": "a", "VpcId": "vpc-1", "CidrBlock": "10.0.1.0/24",
               "Tags": [{"Key": "Tier", "Value": "private"}]},
              {"SubnetId": "b", "VpcId": "vpc-2", "CidrBlock": "10.0.2.0/24",
               "Tags": [{"Key": "Tier", "Value": "public"}]}]}
            """
        );
    }

    [Fact]
    public void Nothing_works_without_the_lock_and_all_works_offline_with_it()
    {
        Refuses("preview", "SG046", "sgctl lock");
        Sgctl($"{Lock} --check").Expect(1);
        Sgctl(Lock).Expect();
        Assert.Equal(
            ["nodes ingress tcp 22 22 10.0.1.0/24", "nodes ingress tcp 443 443 pl-0000000a"],
            Listing.Of(Sgctl("preview --json").Expect().Json)
        );
        Assert.Contains("has 56 IPv4 ingress rules", Sgctl("check").Expect().Errors);
        Sgctl($"{Lock} --check").Expect();
        Project.Replace("Pulumi.dev.yaml", "private", "public");
        Refuses("check", "SG046", "'inner' is new or changed");
    }

    [Fact]
    public void A_peer_that_moved_is_reported_by_lock_and_verify()
    {
        Sgctl(Lock).Expect();
        Project.Replace("ec2.json", "10.0.1.0", "10.0.3.0");
        Assert.Contains("inner: +10.0.3.0/24, -10.0.1.0/24", Sgctl($"{Lock} --check").Expect(1).Output);
        Assert.Contains("out of date for inner", Sgctl("verify --live ec2.json").Expect(1).Output);
    }

    [Theory]
    [InlineData("\"shop\"", "\"other\"", "matches nothing")]
    [InlineData("public", "private", "a in vpc-1, b in vpc-2")]
    public void No_match_or_two_leave_the_file_as_it_was(string old, string now, string message)
    {
        Sgctl(Lock).Expect();
        Project.Replace("ec2.json", old, now);
        Refuses(Lock, "SG046", message);
    }

    [Fact]
    public void A_secret_output_never_goes_into_the_file()
    {
        using var pulumi = new ScriptedPulumi();
        pulumi.Answer("stack", """{"ids": "[secret]"}""");
        Project.Stack("lookups: {a: {stack: acme/network/prod, output: ids.web}}");
        Refuses("lock", "SG046", "is a secret", shell: pulumi.In(Shell));
    }

    // Users store this format. It must keep opening.
    [Fact]
    public void A_lock_file_of_version_1_opens_and_a_later_one_is_left_alone()
    {
        Project.Stack("lookups: {a: {vpc: shared}}", Head + "web,out,tcp,1,${a},");
        Project.Write(File, """{"version": 1, "lookups": {"a": {"query": "vpc shared", "values": ["10.0.0.0/16"]}}}""");
        Assert.Equal(["web egress tcp 1 1 10.0.0.0/16"], Listing.Of(Sgctl("preview --json").Expect().Json));
        Project.Replace(File, "\": 1", "\": 2");
        Refuses("lock", "SG046", "upgrade");
    }

    [Theory]
    [InlineData("exclusive: true", "would revoke")]
    [InlineData("tags: {A: b}", "cannot name")]
    public void Another_owners_group_takes_rules_and_nothing_else(string key, string message)
    {
        Project.Stack($"groups: {{nodes: {{id: sg-0000000a, {key}}}}}");
        Refuses("check", "SG040", message);
    }

    [Fact]
    public void The_files_cannot_tell_what_another_owners_group_refuses()
    {
        Project.Stack(
            "groups: {nodes: {id: sg-0000000a}}",
            Head + "db,in,tcp,1,sg-0000000a,\nsg-0000000a,in,tcp,2,db,"
        );
        Assert.Equal("depends", $"{Sgctl("reach nodes db tcp/1 --json").Expect(1).Json["verdict"]}");
        Assert.Contains("inline blocks", Sgctl("check").Expect().Errors);
    }
}
