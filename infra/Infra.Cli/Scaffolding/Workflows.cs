using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Infra.Cli.Output;
using Infra.Core.Settings;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;

namespace Infra.Cli.Scaffolding;

/// <summary>The GitHub workflows. They stand at the top of the repository, whose projects share them.</summary>
/// <param name="files">A project's files.</param>
/// <param name="surroundings">May name sgctl's repository.</param>
internal sealed partial class Workflows(FileChanges files, Surroundings surroundings)
{
    private const string UsesAction = "uses: ./.github/actions/sgctl";
    private static readonly string[] Names = ["deploy.yml", "drift.yml", "review.yml"];
    private static readonly Assembly Tool = typeof(Workflows).Assembly;

    private readonly string folder = Path.GetRelativePath(
        files.Root,
        Path.Combine(Projects.RepositoryOf(files.Root) ?? files.Root, ".github")
    ).Replace('\\', '/');

    /// <summary>Whether one is missing, or is from before they shared an action.</summary>
    public bool AreOld => !Array.TrueForAll(Names, name => Ours(name) is { } path && Text(path).Contains(UsesAction));

    /// <summary>What to tell the user, where this run has written any.</summary>
    public string? Advice { get; private set; }

    private string Action => $"{folder}/actions/sgctl/action.yml";

    // A pull request from a fork has no variables, so the name stands in the file too. Null where it is not known.
    private string? Source
    {
        get
        {
            var built = Tool.GetCustomAttributes<AssemblyMetadataAttribute>().Where(one => one.Key == "RepositoryUrl");
            string origin = surroundings.Variable("SGCTL_REPOSITORY") ?? built.FirstOrDefault()?.Value ?? "";
            return OnGitHub().Match(origin) is { Success: true } found ? found.Groups[1].Value : null;
        }
    }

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
        var due = Array.FindAll(Names, name => replaces || Ours(name) is null);
        foreach (string name in due)
        {
            // Another workflow may have such a common name.
            string free = Array.Find(Places(name), place => !files.Exists(place)) ?? Places(name)[^1];
            if (Ours(name) is { } ours)
            {
                files.Write(ours, Embedded.Text(name));
            }
            else
            {
                files.WriteOwn(free, UsesAction, Embedded.Text(name));
            }
        }

        if (due.Length > 0 && (replaces || !files.Exists(Action)))
        {
            files.WriteOwn(Action, "# sgctl's revision", ActionText());
        }

        string source = Source is null ? $"\n  Put the OWNER/NAME of sgctl's repository into {Action}." : "";
        Advice = due.Length == 0
            ? null
            : $"Wrote GitHub workflows for review, deployment and drift to {folder}. Before they can run:{source}\n"
                + "  For deployment and drift, set the variables and environments that the head of deploy.yml lists.";
    }

    /// <summary>Stages the tool's revision in those that are there, and changes nothing else.</summary>
    public void Pin()
    {
        var beside = Names.Select(name => $".github/workflows/{name}").Where(files.Exists);
        foreach (string path in Names.Select(Ours).Append(Action).OfType<string>().Where(files.Exists).Union(beside))
        {
            files.Write(path, PinnedRevision().Replace(Text(path), Revision));
        }
    }

    private string[] Places(string name) => [$"{folder}/workflows/{name}", $"{folder}/workflows/sgctl-{name}"];

    private string? Ours(string name) =>
        Places(name)
            .Where(files.Exists)
            .FirstOrDefault(path => Text(path).Contains(UsesAction) || PinnedRevision().IsMatch(Text(path)));

    private string Text(string path) => Encoding.UTF8.GetString(files.Read(path, Limits.YamlBytes));

    // The action is this repository's own. A project has no source of sgctl, and so fetches it.
    private string ActionText()
    {
        // No account on GitHub can have this name, so nothing is fetched from a stranger.
        string source = Source ?? "-OWNER-/NAME";
        string[] fetch =
        [
            "# sgctl is on no public feed. The variable SGCTL_REPOSITORY, or else the name here, gives its repository.",
            "- uses: actions/checkout@v6",
            "  with:",
            $"    repository: ${{{{ inputs.repository || '{source}' }}}}",
            $"    ref: {Revision} # sgctl's revision",
            "    token: ${{ inputs.token || github.token }}",
            "    path: .sgctl",
            "    persist-credentials: false",
            "- run: dotnet build .sgctl/infra/Infra.Cli",
        ];
        return Embedded
            .Text("action.yml")
            .Replace("- run: dotnet build infra/Infra.Cli", string.Join("\n    ", fetch), StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^(?:\S*github\.com[/:])?([\w-]+/[\w.-]+?)(?:\.git)?$")]
    private static partial Regex OnGitHub();

    [GeneratedRegex(@"(?<=ref: )\S+(?= # sgctl's revision)")]
    private static partial Regex PinnedRevision();
}
