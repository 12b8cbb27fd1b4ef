using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.Deploy;

/// <summary>The projects billing and orders, with a flow on port 7000 from billing:app to orders:api.</summary>
public abstract class TwoTeamsTest : DeploymentTest
{
    protected const string Flows = "shared/flows.csv";

    protected TwoTeamsTest()
    {
        Array.ForEach(["Pulumi.yaml", StackFile], name => File.Delete(Project.At(name)));
        TwoTeams.Write(Project);
        Project.Replace(Flows, "8443", "7000");
    }

    protected static string Statuses(JsonNode json) => string.Join(", ", json.Pluck("stacks", "status"));

    /// <summary>Gives a project's stack a setting, in place of any earlier value.</summary>
    protected void Set(string project, string name, string value)
    {
        string file = $"{project}/{StackFile}",
            start = $"  security-groups:{name}:";
        var lines = Project.Read(file).Split('\n').Where(line => !line.StartsWith(start, StringComparison.Ordinal));
        Project.Write(file, string.Join('\n', lines).Replace("config:", $"config:\n{start} {value}"));
    }

    protected JsonNode Json(string options, int exitCode = 0) =>
        Sgctl($"deploy --json {options}").Expect(exitCode).Json;
}
