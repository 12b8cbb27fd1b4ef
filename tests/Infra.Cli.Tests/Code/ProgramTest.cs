using Infra.Cli.Tests.Deploy;
using Infra.Core.Code;
using Infra.Core.Model;
using Infra.Core.Spec;

namespace Infra.Cli.Tests.Code;

/// <summary>A committed project with the groups web and db in its files, which a test gives a program.</summary>
public abstract class ProgramTest : DeploymentTest
{
    protected const string Source = "infra/Program.cs";

    protected ProgramTest()
    {
        Append("rules.csv", "db,ingress,tcp,5432,10.1.0.0/16,\ndb,egress,udp,53,10.0.0.2/32,");
        Directory.Delete(Project.At(".git"));
        Shell.Git("init");
        Commit();
    }

    protected ScriptedProgram Dotnet { get; } = new();

    protected override Shell Shell => Pulumi.In(Dotnet.In(base.Shell));

    public override void Dispose()
    {
        Dotnet.Dispose();
        base.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void Commit()
    {
        Shell.Git("add", "-A");
        Shell.Git("commit", "-m", "Rules");
    }

    /// <summary>Writes a program with one set, which starts from the stack's settings.</summary>
    protected void Program(Action<StackSpec> add, Action<MockRun, MockedSet> then = null) =>
        ScriptedProgram.Write(Project, run =>
        {
            var spec = run.LoadSpec();
            add(spec);
            var set = run.Add(spec, "");
            then?.Invoke(run, set);
        });

    /// <summary>Opens SSH to the database, as if on line 7 of the program.</summary>
    protected void OpenSsh(StackSpec spec) =>
        spec.Group("db").AllowFrom(Peer.AnyIpv4, Service.Tcp(22), file: Project.At(Source), line: 7);

    protected string Verdict(string question) => $"{Sgctl($"reach {question} --json").Json["verdict"]}";
}
