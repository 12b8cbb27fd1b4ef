using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Amazon.EC2.Model;

namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>A test that needs <c>pulumi</c> and moto. It runs on request, and says what is missing.</summary>
public sealed class EngineFactAttribute : FactAttribute
{
    public EngineFactAttribute([CallerMemberName] string test = "")
    {
        Skip = LongRun.IsOn ? Engine.Missing : LongRun.HowTo;
        DisplayName = Skip is null ? null : $"{test}. {Skip}";
    }
}

/// <summary>Deploys with the real program and engine, and sees what they write to EC2.</summary>
public abstract class EngineTest : MotoTest
{
    // Moto forgets the description of a rule that names a group, so those have none.
    protected const string Rules = """
        group,type,protocol,port,peer,description
        web,ingress,tcp,443,0.0.0.0/0,HTTPS
        web,egress,tcp,5432,db,
        db,ingress,tcp,5432,web,
        db,egress,tcp,53,10.0.0.0/8,

        """;

    protected const string StackFile = "Pulumi.dev.yaml";

    protected EngineTest()
    {
        Writes = new WriteLog(Endpoint);
        Shell = Engine.Prepare(Project, Writes.Endpoint);
        Project.Stack("aws:region: us-east-1\nvpc: {cidr: 10.10.0.0/16}", Rules);
    }

    protected WriteLog Writes { get; }

    protected override Shell Shell { get; }

    public override void Dispose()
    {
        Writes.Dispose();
        base.Dispose();
        GC.SuppressFinalize(this);

        // The provider first asks IAM or STS who it is, which takes no permission.
        string page = File.ReadAllText(Repository.At("docs/ci.md"));
        string[] lacking =
        [
            .. Writes
                .Actions.Except(["GetCallerIdentity", "GetUser"])
                .Where(action => !Regex.IsMatch(page, $@"ec2:{action}\b")),
        ];
        Assert.True(lacking.Length == 0, $"The manual's IAM policy lacks {string.Join(", ", lacking)}.");
    }

    /// <summary>Deploys, and gives what that wrote.</summary>
    protected string[] Deploy(string options = "")
    {
        Shell.Sgctl($"deploy --stack dev --yes {options}".Trim()).Expect();
        return Writes.Take();
    }

    /// <summary>Asserts that the gate stops a deployment before any write, and gives its first blocker.</summary>
    protected JsonNode Blocked(string kind)
    {
        var blocker = Shell.Sgctl("deploy --stack dev --yes --json").Expect(1).Json["blockers"][0];
        Assert.Equal(kind, $"{blocker["kind"]}");
        Assert.Empty(Writes.Take());
        return blocker;
    }

    protected Outcome Pulumi(string words, params string[] more) =>
        Shell.Run("pulumi", [.. words.Split(' '), .. more, "--stack", "dev", "--non-interactive"]);

    protected void Set(string path, string value) => Pulumi("config set --path", path, value).Expect();

    protected void AddRow(string row) => File.AppendAllText(Project.At("rules.csv"), row + "\n");

    protected async Task<string> GroupId(string name) =>
        (await Ec2.DescribeSecurityGroupsAsync()).SecurityGroups.Single(group => group.GroupName == name).GroupId;

    /// <summary>Adds a rule behind Pulumi's back.</summary>
    protected async Task AddStray(string group, int port) =>
        await Ec2.AuthorizeSecurityGroupIngressAsync(
            new()
            {
                GroupId = await GroupId(group),
                IpPermissions =
                [
                    new IpPermission
                    {
                        IpProtocol = "tcp",
                        FromPort = port,
                        ToPort = port,
                        Ipv4Ranges = [new() { CidrIp = "192.0.2.0/24", Description = "By hand" }],
                    },
                ],
            }
        );

    protected Task<SortedDictionary<string, string>> OwnRules() => LiveRules(group => group.GroupName != "default");
}
