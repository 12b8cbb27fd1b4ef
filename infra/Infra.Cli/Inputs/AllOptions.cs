using System.CommandLine;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Stacks.Programs;
using Infra.Stacks.Review;

namespace Infra.Cli.Inputs;

/// <summary>The options that select many stacks.</summary>
/// <param name="command">Takes the options.</param>
/// <param name="stack">Its options for one stack, of which <c>--project</c> and <c>--stack</c> count here too.</param>
/// <param name="asksPulumi">Whether it needs the stacks' organization.</param>
internal sealed class AllOptions(Command command, StackOptions stack, bool asksPulumi = false)
{
    private readonly Option<bool> all = command.AddOption<bool>(
        "--all",
        null,
        "Every stack at or under the folder; --stack then takes a pattern such as 'billing/*'"
    );

    private readonly Option<string?> since = command.AddOption<string?>(
        "--changed-since",
        "REV",
        "With --all, only the stacks whose plan differs from that of a git revision"
    );

    private readonly Option<string?>? organization = asksPulumi
        ? command.AddRareOption<string?>("--org", "NAME", "With --all, the stacks' organization in Pulumi")
        : null;

    /// <summary>Null for a run on one stack.</summary>
    public StackSelection? Selection(ParseResult parsed, bool runsNeighbours = false)
    {
        if (!parsed.GetValue(all))
        {
            return (parsed.GetValue(since) ?? Organization(parsed)) is null
                ? null
                : throw new InputException(Codes.Usage, "--changed-since and --org go with --all: add that");
        }

        Refuse(parsed, "--rules", "--config-json");
        string folder = Path.TrimEndingDirectorySeparator(stack.Folder(parsed));
        if (!Directory.Exists(folder))
        {
            throw new InputException(Codes.Usage, $"there is no folder {Wording.Quote(folder)}: check --project");
        }

        folder = Projects.Under(folder).Count == 0 ? Projects.Around(folder) ?? folder : folder;
        return new(folder, stack.GivenStack(parsed), parsed.Programs) { RunsNeighbours = runsNeighbours };
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="selection">Its folder and pattern.</param>
    /// <param name="mayBeNone">Whether it is no mistake that no stack matches.</param>
    public List<RepositoryStack> Stacks(ParseResult parsed, StackSelection selection, bool mayBeNone = false)
    {
        var stacks = selection.In(selection.Repository);
        if (stacks.Count == 0 && !mayBeNone)
        {
            throw new InputException(
                Codes.Usage,
                selection.Pattern is null
                    ? "no project at or under this folder has a stack with sgctl's settings: run this in the repository"
                    : $"no stack here matches {Wording.Quote(selection.Pattern)}: give STACK or PROJECT/STACK, in "
                        + "which * is any text"
            );
        }

        if (parsed.GetValue(since) is not { } name)
        {
            return stacks;
        }

        using var revision = Revision(parsed, selection.Folder, name);
        var earlier = revision.Stacks(selection.Folder, selection.SourceOf);
        return [.. stacks.AsParallel().AsOrdered().Where(one => StackSelection.HasChanged(one, earlier))];
    }

    // An empty one, as from a variable that is not set, is none.
    public string? Organization(ParseResult parsed) =>
        organization is not null && parsed.GetValue(organization) is { Length: > 0 } name ? name : null;

    public static GitRevision Revision(ParseResult parsed, string folder, string name) =>
        GitRevision.Find(folder, name, parsed.Surroundings)
        ?? throw new InputException(
            Codes.Usage,
            $"{Wording.Quote(name)} is not a git revision here: check the name, or fetch it first"
        );

    /// <summary>Throws if one of these options, which are about one stack, is given.</summary>
    public static void Refuse(ParseResult parsed, params string[] options)
    {
        if (parsed.Tokens.FirstOrDefault(token => options.Contains(token.Value)) is { } given)
        {
            throw new InputException(Codes.Usage, $"{given.Value} applies to one stack: remove either that option or "
                + "--all");
        }
    }
}
