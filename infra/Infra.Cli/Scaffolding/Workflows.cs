using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Infra.Cli.Output;
using Infra.Core.Settings;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Cli.Scaffolding;

/// <summary>The GitHub workflows. They stand at the top of the repository, whose projects share them.</summary>
/// <param name="files">A project's files.</param>
/// <param name="surroundings">May name sgctl's repository.</param>
internal sealed partial class Workflows(FileChanges files, Surroundings surroundings)
{
    private static readonly string[] Names = ["deploy.yml", "drift.yml", "review.yml"];
    private static readonly Assembly Tool = typeof(Workflows).Assembly;

    private readonly string folder = Path.GetRelativePath(
        files.Root,
        Path.Combine(Projects.RepositoryOf(files.Root) ?? files.Root, ".github", "workflows")
    ).Replace('\\', '/');

    /// <summary>Whether one is missing, or still lists its stacks by hand.</summary>
    public bool AreOld => !Array.TrueForAll(Names, name => Ours(name) is { } path && Text(path).Contains(" --all "));

    // The commit that the tool was built from, where the build knew it.
    private static string Revision =>
        Tool.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion.Split('+')
            is [_, var commit]
            ? commit
            : "main";

    /// <summary>Stages those that the repository lacks.</summary>
    /// <param name="replaces">Whether those that sgctl wrote before are written anew.</param>
    public void Write(bool replaces)
    {
        foreach (string name in Names.Where(name => replaces || Ours(name) is null))
        {
            // Another workflow may have such a common name.
            string path = Ours(name) ?? Array.Find(Places(name), place => !files.Exists(place)) ?? Places(name)[^1];
            files.WriteOwn(path, "# sgctl's revision", Content(name));
        }
    }

    /// <summary>Stages the tool's revision in those that are there, and changes nothing else.</summary>
    public void Pin()
    {
        var beside = Names.Select(name => $".github/workflows/{name}").Where(files.Exists);
        foreach (string path in Names.Select(Ours).OfType<string>().Union(beside))
        {
            files.Write(path, PinnedRevision().Replace(Text(path), Revision));
        }
    }

    private string[] Places(string name) => [$"{folder}/{name}", $"{folder}/sgctl-{name}"];

    private string? Ours(string name) =>
        Array.Find(Places(name), path => files.Exists(path) && PinnedRevision().IsMatch(Text(path)));

    private string Text(string path) => Encoding.UTF8.GetString(files.Read(path, Limits.YamlBytes));

    // The workflows are this repository's own. A project has no source of sgctl, and so fetches it.
    private string Content(string name)
    {
        // A pull request from a fork has no variables, so the name stands in the file too.
        string? origin = surroundings.Variable("SGCTL_REPOSITORY")
            ?? Tool.GetCustomAttributes<AssemblyMetadataAttribute>()
                .FirstOrDefault(one => one.Key == "RepositoryUrl")
                ?.Value;

        // No account on GitHub can have this name, so nothing is fetched from a stranger.
        string source = OnGitHub().Match(origin ?? "") is { Success: true } found
            ? found.Groups[1].Value
            : "-OWNER-/NAME";
        string[] fetch =
        [
            "# sgctl is on no public feed. The variable SGCTL_REPOSITORY, or else the name here, gives its repository.",
            "- uses: actions/checkout@v6",
            "  with:",
            $"    repository: ${{{{ vars.SGCTL_REPOSITORY || '{source}' }}}}",
            $"    ref: {Revision} # sgctl's revision",
            "    token: ${{ secrets.SGCTL_TOKEN || github.token }}",
            "    path: .sgctl",
            "    persist-credentials: false",
            "- run: dotnet build .sgctl/infra/Infra.Cli",
        ];
        return Embedded
            .Text(name)
            .Replace("- run: dotnet build infra/Infra.Cli", string.Join("\n      ", fetch), StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^(?:\S*github\.com[/:])?([\w-]+/[\w.-]+?)(?:\.git)?$")]
    private static partial Regex OnGitHub();

    [GeneratedRegex(@"(?<=ref: )\S+(?= # sgctl's revision)")]
    private static partial Regex PinnedRevision();
}
