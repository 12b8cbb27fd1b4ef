namespace Infra.Cli.Tests.Deploy;

/// <summary>Deploys with a <c>pulumi</c> and an EC2 that are both kept in memory.</summary>
public abstract class DeploymentTest : ProjectTest
{
    protected const string StackFile = "Pulumi.dev.yaml",
        Rules = Head + "web,ingress,tcp,443,10.0.0.0/8,\nweb,egress,udp,53,10.0.0.2/32,\n";

    protected DeploymentTest()
    {
        Pulumi = new FakePulumi(Ec2);

        // Otherwise the folders of other tests would count as projects of the same repository.
        Directory.CreateDirectory(Project.At(".git"));
        Project.Stack("aws:region: us-east-1", Rules);
    }

    protected FakeEc2 Ec2 { get; } = new();

    protected FakePulumi Pulumi { get; }

    protected Dictionary<string, string> Variables { get; } = new() { ["PULUMI_CONFIG_PASSPHRASE"] = "test" };

    protected override Shell Shell => Pulumi.In(new(Project.Path, Ec2.Endpoint) { Variables = Variables });

    public override void Dispose()
    {
        Pulumi.Dispose();
        Ec2.Dispose();
        base.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The calls of one of Pulumi's commands, such as <c>stack init</c>.</summary>
    protected List<string> Calls(string command) =>
        Pulumi.Calls.FindAll(call => call.Split(' ', 2)[1].StartsWith(command, StringComparison.Ordinal));

    /// <summary>Deploys, and gives what that wrote.</summary>
    protected string[] Deploy(string options = "", int exitCode = 0)
    {
        Sgctl($"deploy --yes {options}".Trim()).Expect(exitCode);
        return Pulumi.Writes.Take();
    }

    protected void Append(string file, string line) => Project.Write(file, $"{Project.Read(file)}{line}\n");
}
