using System.CommandLine;
using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Deploy.Engine;

namespace Infra.Cli.Inputs;

/// <summary>The options that select a stack, or rule files with no project.</summary>
internal sealed class StackOptions(Command command, bool takesRules = true, bool takesConfig = true)
{
    private readonly Option<string?> project = command.AddOption<string?>(
        "--project",
        "DIR",
        "The project's folder [default: the nearest with a Pulumi.yaml]"
    );

    private readonly Option<string?> stack = command.AddOption<string?>(
        "--stack",
        "NAME",
        "The stack [default: PULUMI_STACK, or the only one]",
        "-s"
    );

    private readonly Option<string?>? configJson = !takesConfig
        ? null
        : command.AddOption<string?>(
            "--config-json",
            "FILE",
            "The output of 'pulumi config --json --show-secrets', for secrets and ESC values"
        );

    private readonly Option<string[]>? rules = !takesRules
        ? null
        : command.AddRareOption<string[]>("--rules", "FILE", "A rule file to read with no project; repeatable");

    private readonly Option<string[]>? variables = !takesRules
        ? null
        : command.AddRareOption<string[]>("--var", "NAME=VALUE", "A variable for --rules; repeatable");

    private readonly Option<int?>? quota = !takesRules
        ? null
        : command.AddRareOption<int?>("--rules-per-group", "N", "The rule quota for --rules [default: 60]");

    private readonly MappingOptions? mapping = takesRules ? new(command, isShown: false) : null;

    public string[] RuleFiles(ParseResult parsed) => rules is null ? [] : parsed.GetValue(rules) ?? [];

    /// <summary>
    /// Says how to load the stacks that a project names. A command that signs in to AWS runs no other project's code,
    /// which would give one team the credentials of another.
    /// </summary>
    public static Func<RepositoryStack, IStackSource> SourceOf(ParseResult parsed, string root, bool runsNeighbours)
    {
        bool IsOwn(RepositoryStack other) => Path.GetRelativePath(root, other.Files.Root) == ".";
        return other => runsNeighbours || IsOwn(other) ? parsed.Programs : FilesOnly.Source;
    }

    public StackSpec Load(ParseResult parsed, DiagnosticBag diagnostics, bool runsNeighbours = false)
    {
        if (RuleFiles(parsed) is { Length: > 0 } files)
        {
            return parsed.GetValue(project) is null && parsed.GetValue(configJson!) is null
                ? Loose(parsed, new DiskFiles(parsed.Surroundings.Folder), files)
                : throw new InputException(
                    Codes.Usage,
                    "--rules reads files with no project: leave out --project and --config-json"
                );
        }

        if (
            variables is not null
            && (
                parsed.GetValue(variables) is { Length: > 0 }
                || !mapping!.Source(parsed, "").IsPlain
                || parsed.GetValue(quota!) is not null
            )
        )
        {
            throw new InputException(
                Codes.Usage,
                "--var, --rules-per-group, --column, --set, --where and --select only work with --rules. For a stack, "
                    + "put these in its settings"
            );
        }

        var disk = new DiskFiles(Root(parsed));
        var spec = parsed.Programs.Load(disk, Stack(parsed, disk), Config(parsed, diagnostics));
        return spec.Among(Repository.Around(disk.Root, SourceOf(parsed, disk.Root, runsNeighbours)));
    }

    public StackSpec Loose(ParseResult parsed, ProjectFiles files, string[] paths)
    {
        var spec = new StackSpec(parsed.GetValue(stack) ?? "dev", files);
        spec.RulesPerGroup = parsed.GetValue(quota!) ?? spec.RulesPerGroup;
        Array.ForEach(paths, path => spec.RuleSources.Add(mapping!.Source(parsed, path)));
        foreach (var (name, value) in Pairs(parsed.GetValue(variables!), "--var NAME=VALUE"))
        {
            spec.Variables[name] = [.. spec.Variables.TryGetValue(name, out var earlier) ? earlier : [], value];
        }

        return spec;
    }

    public static IEnumerable<(string Name, string Value)> Pairs(string[]? texts, string form) =>
        (texts ?? []).Select(text =>
            text.Split('=', 2) is [var name, var value]
                ? (name, value)
                : throw new InputException(Codes.Usage, $"{Wording.Quote(text)} has no '=': write {form}")
        );

    public PulumiConfig? Config(ParseResult parsed, DiagnosticBag diagnostics) =>
        configJson is not null
        && parsed.GetValue(configJson) is { } path
        && parsed.Session.Read(path, diagnostics) is var file
            ? ConfigJson.Read(file.Bytes, file.Name)
            : null;

    public string Folder(ParseResult parsed) => parsed.Surroundings.At(parsed.GetValue(project) ?? "");

    public string Root(ParseResult parsed)
    {
        string? given = parsed.GetValue(project);
        string start = Folder(parsed);
        return (given is null || PulumiProject.IsAt(start) ? Projects.Around(start) : null)
            ?? throw new InputException(
                given is null
                    ? NoProjectHere(rules is null ? "" : ". To read a file alone, use --rules FILE")
                    : new Message(
                        Codes.Usage,
                        $"there is no Pulumi.yaml in {Wording.Quote(given)}: give the project's folder"
                    )
            );
    }

    private static Message NoProjectHere(string alternative) =>
        new(
            Codes.Usage,
            "there is no project in this folder or above it: run 'sgctl init DIR', and then this "
                + "command in DIR or with --project DIR"
                + alternative
        );

    public string? GivenStack(ParseResult parsed) => parsed.GetValue(stack);

    public string Stack(ParseResult parsed, ProjectFiles files)
    {
        if ((parsed.GetValue(stack) ?? parsed.Surroundings.Variable("PULUMI_STACK")) is { Length: > 0 } name)
        {
            return name;
        }

        var stacks = new PulumiProject(files, new DiagnosticBag()).Stacks;
        return stacks is [var only]
            ? only
            : throw new InputException(
                WhichStack(stacks.Count == 0 ? "NAME" : $"with one of {Wording.List(stacks, 20)}")
            );
    }

    private static Message WhichStack(string choices) => new(Codes.Usage, $"which stack? Add --stack {choices}");
}
