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
        string page = File.ReadAllText(Checkout.At("docs/ci.md"));
        string[] lacking =
        [
            .. Writes
                .Actions.Except(["GetCallerIdentity", "GetUser"])
                .Where(action => !Regex.IsMatch(page, $@"(ec2|autoscaling):{action}\b")),
        ];
        Assert.True(lacking.Length == 0, $"The manual's IAM policy lacks {string.Join(", ", lacking)}.");
    }

    /// <summary>Deploys, and gives what that wrote.</summary>
    protected string[] Deploy(string options = "")
    {
        Shell.Sgctl($"deploy --stack dev --yes {options}".Trim()).Expect();
        return Writes.Take();
    }

    /// <summary>Writes a project of <c>sgctl init</c>, whose program Pulumi builds, and gives a shell in it.</summary>
    protected Shell NewProject(string name)
    {
        Engine.Init(Project, name);
        return Shell with { Folder = Project.At(name), Variables = new(Shell.Variables) };
    }

    /// <summary>Asserts that the gate stops a deployment before any write, and gives its first blocker.</summary>
    protected JsonNode Blocked(string kind, string options = "")
    {
        var blocker = Shell.Sgctl($"deploy --stack dev --yes --json {options}".Trim()).Expect(1).Json["blockers"][0];
        Assert.Equal(kind, $"{blocker["kind"]}");
        Assert.Empty(Writes.Take());
        return blocker;
    }

    /// <summary>Runs the commands that a message gives after its last "run".</summary>
    protected void Follow(string advice) =>
        Shell
            .Run(
                "sh",
                "-c",
                $"sgctl() {{ dotnet \"$0\" \"$@\" --yes; }}; export PULUMI_SKIP_CONFIRMATIONS=true; "
                    + advice[(advice.LastIndexOf("run ", StringComparison.Ordinal) + 4)..],
                Shell.Tool
            )
            .Expect();

    /// <summary>Runs sgctl, and does something between its last look and the start of <c>pulumi up</c>.</summary>
    protected async Task<Outcome> BeforeUp(Func<Task> meanwhile, string words, Shell shell = null)
    {
        using var wrapper = new ScriptedPulumi();
        string waiting = Project.At(".waiting");
        wrapper.AddProgram(
            "pulumi",
            $"""
            if [ "$1" = up ] && mkdir '{waiting}' 2> /dev/null; then
              until [ -e '{waiting}/done' ]; do sleep 0.1; done
            fi
            exec '{Shell.Find("pulumi")}' "$@"
            """
        );
        var run = Task.Run(() => wrapper.In(shell ?? Shell).Sgctl(words));
        while (!Directory.Exists(waiting) && !run.IsCompleted)
        {
            await Task.Delay(100);
        }

        await meanwhile();
        Project.Write(".waiting/done", "");
        var outcome = await run;
        Directory.Delete(waiting, recursive: true);
        return outcome;
    }

    /// <summary>Makes a network interface that has these groups, and gives its ID.</summary>
    protected async Task<string> AddMember(params string[] groups)
    {
        string vpc = (await Ec2.DescribeVpcsAsync()).Vpcs.Single(found => found.IsDefault != true).VpcId;
        var subnet =
            (await Ec2.DescribeSubnetsAsync()).Subnets.Find(found => found.VpcId == vpc)
            ?? (await Ec2.CreateSubnetAsync(new() { VpcId = vpc, CidrBlock = "10.10.1.0/24" })).Subnet;
        List<string> ids = [.. await Task.WhenAll(groups.Select(GroupId))];
        var made = await Ec2.CreateNetworkInterfaceAsync(new() { SubnetId = subnet.SubnetId, Groups = ids });
        return made.NetworkInterface.NetworkInterfaceId;
    }

    protected Outcome Pulumi(string words, params string[] more) =>
        Shell.Run("pulumi", [.. words.Split(' '), .. more, "--stack", "dev", "--non-interactive"]);

    protected void Set(string path, string value, bool createsStack = false)
    {
        if (createsStack)
        {
            Pulumi("stack init").Expect();
        }

        Pulumi("config set --plaintext --path", path, value).Expect();
    }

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
