using System.Text.Json.Nodes;

namespace Infra.Cli.Tests;

/// <summary>Gives each test a git repository of two projects with dev and prod, and runs sgctl at its top.</summary>
public abstract class RepositoryTest : ProjectTest
{
    protected RepositoryTest()
    {
        Array.ForEach(["Pulumi.yaml", "Pulumi.dev.yaml"], name => File.Delete(Project.At(name)));
        TwoTeams.Write(Project, TwoTeams.Vpc, "dev", "prod");
        Shell.Git("init", "-q");
        Commit();
    }

    protected void Commit()
    {
        Shell.Git("add", "-A");
        Shell.Git("commit", "-qm", "Change");
    }

    protected void Append(string file, string text) => Project.Write(file, Project.Read(file) + text + "\n");

    protected void Flows(string rows) => Project.Write("shared/flows.csv", TwoTeams.FlowHead + rows + "\n");

    protected static string[] Names(JsonNode json) =>
        [.. json.Each("stacks").Select(stack => $"{stack["project"]}/{stack["stack"]}")];

    protected static string[] Messages(JsonNode json, string severity) =>
        [.. json.Each("diagnostics").Where(one => $"{one["severity"]}" == severity).Select(one => $"{one["message"]}")];
}
