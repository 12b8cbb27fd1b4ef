using Amazon.EC2.Model;

namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>Projects of <c>sgctl init</c> whose program has rules of its own, built and run for real.</summary>
public sealed class CodeTests : EngineTest
{
    private const string Code = "shop/infra/Network.cs",
        NewSet = "var groups = new SecurityGroupSet(\"security-groups\", args);";

    private readonly Shell shop;

    public CodeTests()
    {
        shop = NewProject("shop");
        shop.Variables["PULUMI_STACK"] = "dev";
    }

    [EngineFact]
    public async Task An_adopted_rule_moves_into_code_with_no_write()
    {
        string id = (await Ec2.CreateSecurityGroupAsync(new CreateSecurityGroupRequest("api", "API"))).GroupId;
        await AddStray("api", 8443);
        shop.Sgctl($"adopt --group-id {id} --apply --yes").Expect();

        // The sample has left dev, and the project's tests still pass.
        shop.Run("dotnet", "test", "tests", "--disable-build-servers").Expect();
        var before = await OwnRules();
        const string Rows = "shop/config/adopted/dev/rules.csv";
        Project.Write(Rows, string.Join('\n', Project.Read(Rows).Split('\n').Where(row => !row.Contains("8443"))));
        Before("""args.Group("api").AllowFrom(Peer.Range("192.0.2.0/24"), Service.Tcp(8443), "By hand");""");

        shop.Run("pulumi", "up", "--yes", "--stack", "dev").Expect();
        shop.Sgctl("deploy --yes").Expect();
        shop.Sgctl("verify").Expect();
        shop.Sgctl($"adopt --group-id {id} --apply --yes").Expect();
        Assert.DoesNotContain("8443", Project.Read(Rows));
        Assert.Empty(Writes.Take());
        Assert.Equal(before, await OwnRules());
    }

    [EngineFact]
    public async Task An_async_program_with_two_sets_and_outputs_is_deployed_and_verified()
    {
        Project.Write("shop/config/rules.csv", Rules);
        Project.Write(
            Code,
            """
            using System.Threading.Tasks;
            using Infra.Components;
            using Infra.Core.Model;
            using Infra.Core.Spec;
            using Pulumi.Aws.Ec2;

            public static class Network
            {
                public static async Task Define()
                {
                    await Task.Delay(10);
                    var vpc = new Vpc("main", new() { CidrBlock = "10.10.0.0/16" });
                    var own = new SecurityGroup("own", new() { VpcId = vpc.Id, Name = "own" });
                    var args = SecurityGroupSetArgs.FromStack(vpc.Id);
                    args.Group("db").AllowFrom(args.ExternalGroup("own", own.Id), Service.Tcp(22));
                    var groups = new SecurityGroupSet("security-groups", args);

                    var admin = new SecurityGroupSetArgs { ResourcePrefix = "admin-", VpcId = vpc.Id };
                    var web = admin.Group(new GroupSpec("web") { Name = "admin" });
                    web.AllowTo(admin.ExternalGroup("db", groups.GroupIds["db"]), Service.Tcp(5432));
                    web.AllowFrom(admin.Ipv4("inside", vpc.CidrBlock), Service.Tcp(443));
                    _ = new SecurityGroupSet("admin", admin);
                }
            }
            """
        );
        var deployed = shop.Sgctl("deploy --yes").Expect();
        Assert.Contains("dev is deployed: 3 groups and 7 rules.", deployed.Output);
        Assert.DoesNotContain("SG128", deployed.Errors);
        Before("""args.Group("db").AllowTo(Peer.FromVariable("vpc_cidr"), Service.Udp(53));""");
        shop.Sgctl("deploy --yes").Expect();
        Assert.Contains("matches us-east-1: 3 groups and 8 rules.", shop.Sgctl("verify").Expect().Output);

        // A row that is live already is imported, also in the second set.
        await AddStray("admin", 22);
        Assert.Equal(["stray"], shop.Sgctl("verify --json").Expect(1).Json.Pluck("differences", "kind"));
        const string Flow = """web.AllowFrom(Peer.Range("192.0.2.0/24"), Service.Tcp(22), "By hand");""";
        Project.Replace(Code, "_ = new", $"{Flow}\n_ = new");
        Writes.Take();
        shop.Sgctl("deploy --yes").Expect();
        Assert.Empty(Writes.Take());
    }

    [EngineFact]
    public void A_program_that_throws_or_does_not_build_is_cannot_tell_with_its_line()
    {
        Before("""args.Group("db").AllowFrom(Peer.AnyIpv4, Service.Tcp(70000));""");
        Assert.Matches(@"infra/Network.cs:13: warning SG128.* 70000", shop.Sgctl("check").Expect(1).Errors);
        Project.Replace(Code, "70000", "");
        Assert.Contains("infra/Network.cs:13: error CS", shop.Sgctl("check").Expect(1).Errors);
        Assert.Equal("depends", $"{shop.Sgctl("reach internet db all --json").Json["verdict"]}");
    }

    [EngineFact]
    public void The_projects_tests_pass_with_package_source_mapping_and_fail_for_a_public_database()
    {
        Project.Write(
            "nuget.config",
            """
            <configuration><packageSourceMapping>
              <packageSource key="nuget.org"><package pattern="*" /></packageSource>
            </packageSourceMapping></configuration>
            """
        );
        Outcome Test() => shop.Run("dotnet", "test", "tests", "--disable-build-servers");
        Test().Expect();
        Project.Write("shop/mine.csv", "group,type,protocol,port,peer\ndb,ingress,tcp,3306,10.0.0.0/8\n");
        shop.Sgctl("add mine.csv").Expect();
        Test().Expect();
        File.AppendAllText(Project.At("shop/config/rules.csv"), "db,ingress,tcp,443,0.0.0.0/0,\n");
        Assert.Contains("config/rules.csv:7: db ingress tcp/443 from 0.0.0.0/0", Test().Expect(1).Output);
    }

    private void Before(string line) => Project.Replace(Code, NewSet, $"{line}\n{NewSet}");
}
