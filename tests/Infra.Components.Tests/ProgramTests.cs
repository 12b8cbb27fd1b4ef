using System.Collections.Immutable;
using Moq;
using Pulumi;
using Pulumi.Testing;
using YamlDotNet.Serialization;

namespace Infra.Components.Tests;

public class ProgramTests
{
    private const string Head = "group,type,protocol,port,source\n";

    private readonly Engine engine = new();

    public static TheoryData<string> Layouts =>
        [.. Directory.GetDirectories(Checkout.Fixture("layouts")).Select(Path.GetFileName)];

    // What Pulumi makes of the stack file, with numbers as numbers.
    private static Dictionary<string, object> Settings(string root)
    {
        var yaml = new DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build();
        var file = yaml.Deserialize<Dictionary<string, Dictionary<string, object>>>(
            File.ReadAllText(Path.Combine(root, "Pulumi.dev.yaml"))
        );
        return file["config"].ToDictionary(entry => entry.Key.Split(':')[1], entry => entry.Value);
    }

    private Task Up(string root) => engine.Up(root, Settings(root));

    private string[] Rules() =>
        Listing.Sorted(
            engine
                .All("Rule")
                .Select(rule =>
                {
                    string[] peers = ["cidrIpv4", "cidrIpv6", "prefixListId", "referencedSecurityGroupId"];
                    var inputs = rule.Inputs;
                    return Listing
                        .Line(
                            $"{inputs["securityGroupId"]}",
                            rule.Type.Contains("Ingress") ? "ingress" : "egress",
                            $"{inputs["ipProtocol"]}",
                            inputs.GetValueOrDefault("fromPort"),
                            inputs.GetValueOrDefault("toPort"),
                            $"{inputs[peers.Single(inputs.ContainsKey)]}"
                        )
                        .Replace("id:", "");
                })
        );

    [Theory]
    [MemberData(nameof(Layouts))]
    public async Task Each_layout_registers_its_rules_and_no_inline_rule(string name)
    {
        await Up(Checkout.Fixture($"layouts/{name}"));
        Assert.Equal(File.ReadAllLines(Checkout.Fixture($"layouts/{name}/expected.txt")), Rules());
        Assert.All(
            engine.All("SecurityGroup"),
            group =>
            {
                Assert.Equal("id:vpc", group.Inputs["vpcId"]);
                Assert.Empty(group.Inputs.Keys.Intersect(["ingress", "egress"]));
            }
        );
    }

    [Fact]
    public async Task The_dev_stack_registers_what_the_preview_shows_and_exports_the_IDs()
    {
        await Up(Checkout.Root);
        var preview = new Shell(Checkout.Root).Sgctl("preview --stack dev --json").Expect().Json;
        Assert.Equal(preview.Pluck("rules", "resource"), engine.All("Rule").Select(rule => rule.Name));
        Assert.Equal(
            preview.Pluck("groups", "name"),
            engine.All("SecurityGroup").Select(group => $"{group.Inputs["name"]}")
        );
        var rule = engine.Inputs("IngressRule", "db-ingress-tcp-5432-web");
        Assert.Equal<object>(
            ["id:db", "id:web", "Queries from the web tier"],
            [rule["securityGroupId"], rule["referencedSecurityGroupId"], rule["description"]]
        );
        Assert.Equal(["groupIds", "ruleIds", "vpcId"], engine.Outputs.Keys);
        Assert.Equal(
            "id:web",
            await Engine.ValueOf<string>(
                ((ImmutableDictionary<string, Output<string>>)engine.Outputs["groupIds"])["web"]
            )
        );
    }

    [Fact]
    public async Task A_preview_shows_every_rule_before_any_ID_is_known()
    {
        engine.IsPreview = true;
        await Up(Checkout.Root);
        Assert.Equal(15, engine.All("Rule").Length);
    }

    [Fact]
    public async Task Bad_input_registers_nothing_and_gives_the_messages_of_sgctl()
    {
        using var project = TempFolder.Project(
            "vpc: {cidr: 10.0.0.0/16}\ngroups:\n  a: {ingres: []}",
            Head + "a,in,tcp,22,self\na,in,-1,80,self"
        );
        var failure = await Assert.ThrowsAsync<RunException>(() => Up(project.Path));
        string[] messages = new Shell(project.Path).Sgctl("check").Expect(2).Errors.Trim().Split('\n');
        Assert.Equal(2, messages.Length);
        Assert.All(messages, message => Assert.Contains(message, failure.Message));
        engine.Mocks.Verify(mocks => mocks.NewResourceAsync(It.IsAny<MockResourceArgs>()), Times.Never());
    }

    [Fact]
    public async Task A_finding_that_the_stack_makes_an_error_registers_nothing()
    {
        using var project = TempFolder.Project("failOn: all", Head + "a,in,tcp,22,0.0.0.0/0");
        Assert.Contains("error SG201", (await Assert.ThrowsAsync<RunException>(() => Up(project.Path))).Message);
        Assert.Empty(engine.All(""));
    }

    [Fact]
    public async Task A_secret_reaches_its_rule_and_not_its_name()
    {
        using var project = TempFolder.Project("variables: {office: {secure: x}}", Head + "a,in,tcp,22,${office}");
        var settings = Settings(project.Path);
        settings["variables"] = new { office = "192.0.2.0/24" };
        await engine.Up(project.Path, settings, "[\"security-groups:variables\"]");
        Assert.Equal("192.0.2.0/24", engine.Inputs("Rule", "a-ingress-tcp-22-@office")["cidrIpv4"]);
    }

    [Theory]
    [InlineData("", "vpc-default")]
    [InlineData("vpc: {id: vpc-0123abcd}", "vpc-0123abcd")]
    public async Task A_VPC_that_exists_is_looked_up_once_and_not_created(string vpc, string id)
    {
        using var project = TempFolder.Project($"{vpc}\ndefaultGroup: {{}}", Head + "a,in,tcp,22;23,${vpc_cidr}");
        await Up(project.Path);
        Assert.Equal(["a ingress tcp 22 22 172.31.0.0/16", "a ingress tcp 23 23 172.31.0.0/16"], Rules());
        Assert.Equal(id, engine.Inputs("DefaultSecurityGroup", "default")["vpcId"]);
        Assert.Empty(engine.All(":Vpc"));
        engine.Mocks.Verify(mocks => mocks.CallAsync(It.IsAny<MockCallArgs>()), Times.Once());
    }

    [Fact]
    public async Task The_import_IDs_of_an_adoption_reach_Pulumi_with_the_live_values()
    {
        using var ec2 = new FakeEc2();
        var (web, vpcDefault) = (ec2.AddGroup("web-20240101"), ec2.AddGroup("default"));
        var icmp = ec2.AddRule(web, "icmp", -1, -1, web.Id);
        ec2.AddRule(web, "tcp", 443, 443, "111122223333/sg-0123abcd", rule => rule with { Description = "=Partner" });
        ec2.AddRule(vpcDefault, "-1", -1, -1, "0.0.0.0/0", rule => rule with { IsEgress = true });
        using var project = TempFolder.Project("tags: {Env: dev}");
        new Shell(project.Path, ec2.Endpoint)
            .Sgctl($"adopt --group-id {web.Id} --group-id {vpcDefault.Id} --key {web.Id}=web")
            .Expect();

        await Up(project.Path);
        Assert.Equal(
            Listing.Sorted(ec2.Groups.Select(g => g.Id).Concat(ec2.Rules.Select(r => r.Id))),
            Listing.Sorted(engine.All("").Select(r => r.Id))
        );
        Assert.Equal(vpcDefault.Id, Assert.Single(engine.All("DefaultSecurityGroup")).Id);
        Assert.Equal(
            new Dictionary<string, object>
            {
                ["name"] = web.Name,
                ["description"] = web.Description,
                ["vpcId"] = FakeEc2.VpcId,
            },
            engine.Inputs(":SecurityGroup", "web")
        );
        Assert.Equal(
            new Dictionary<string, object>
            {
                ["securityGroupId"] = web.Id,
                ["ipProtocol"] = "icmp",
                ["referencedSecurityGroupId"] = web.Id,
            },
            engine.All("Rule").Single(rule => rule.Id == icmp.Id).Inputs
        );
    }

    [Fact]
    public async Task Prefix_lists_roles_and_instances_are_wired_to_each_other()
    {
        await Up(Checkout.At("docs/examples/extras"));
        Assert.Contains("app ingress tcp 22 22 office", Rules());
        Assert.Equal(2, ((ImmutableArray<object>)engine.Inputs("ManagedPrefixList", "office")["entries"]).Length);
        Assert.Equal("app-dev", engine.Inputs(":RolePolicy", "app")["role"]);
        Assert.Contains("\"Sid\":\"ReadOwnFiles\"", $"{engine.Inputs(":RolePolicy", "app")["policy"]}");
        var instance = engine.Inputs(":Instance", "app");
        Assert.Equal("id:app", Assert.Single((ImmutableArray<object>)instance["vpcSecurityGroupIds"]));
        Assert.Equal<object>(
            ["app-dev", "id:subnet-10.30.1.0/24"],
            [instance["iamInstanceProfile"], instance["subnetId"]]
        );
        Assert.Equal(true, ((IDictionary<string, object>)instance["rootBlockDevice"])["encrypted"]);
        Assert.DoesNotContain("ebsBlockDevices", instance.Keys);
        Assert.Equal("us-east-1a", engine.Inputs(":Volume", "app/dev/sdf")["availabilityZone"]);
        Assert.Equal("id:app/dev/sdf", engine.Inputs("VolumeAttachment", "app/dev/sdf")["volumeId"]);
    }
}
