using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>
/// Reads <c>security-groups.yaml</c>, whose settings add to those of each stack that its keys match. Every such file
/// from the project up to the top of the repository counts, so a nearer one cannot hide another.
/// </summary>
internal sealed class RepositorySettings(StackDraft draft, SettingProblems problems)
{
    private const string Keys = "policy variableFiles failOn maxClosed";
    private static readonly string[] Names = ["security-groups.yaml", "security-groups.yml"];
    private readonly ProjectFiles files = draft.Spec.Files;

    private SharedSettings Shared
    {
        get => draft.Loaded.Shared;
        set => draft.Loaded = draft.Loaded with { Shared = value };
    }

    public void Read()
    {
        int errors = problems.ErrorCount;
        foreach (string path in files.Above(".", Names))
        {
            problems.Attempt(new Location(path), () => Read(path));
        }

        // Otherwise each row that uses a shared variable would get an error too.
        if (problems.ErrorCount > errors)
        {
            draft.Loaded = draft.Loaded with { LacksValues = true };
        }
    }

    private void Read(string path)
    {
        foreach (var (pattern, place, value) in YamlFile.Read(files, path, problems).Map())
        {
            if (Array.Exists(StackSettings.Names.Split(' '), name => pattern == name) || pattern == "config")
            {
                string fix = "put the settings under a pattern of stacks, such as \"*\" or \"*/prod\"";
                problems.Error(Codes.UnknownKey, place, $"'{pattern}' would apply to no stack here: {fix}");
                continue;
            }

            Shared = Shared with { Sections = [.. Shared.Sections, new(pattern, place)] };
            if (Pattern.MatchesStack(pattern, draft.Loaded.Project, draft.Spec.Stack))
            {
                problems.Attempt(place, () => Add(value, path));
            }
        }
    }

    private void Add(Setting settings, string path)
    {
        if (settings.Map().Find(entry => Spelling.Same(entry.Key, "ruleFiles")) is { } rules)
        {
            throw new InputException(
                Codes.UnknownKey,
                "this file cannot list rule files, since a checkout that lacks it would revoke their rules with no "
                    + "error: list them in each stack",
                rules.Location
            );
        }

        // Its paths start from its own folder.
        IEnumerable<ListedPath> Paths(Setting list) =>
            list.List()
                .Select(item => new ListedPath(Path.Combine(Path.GetDirectoryName(path)!, item.Text()), item.Location))
                .Select(listed => listed with { IsShared = true });
        var section = new Section(settings, problems, Keys);
        section.With("policy", list => Shared = Shared with { Policy = [.. Shared.Policy, .. Paths(list)] });
        section.With("variableFiles", list =>
            Shared = Shared with { VariableFiles = [.. Shared.VariableFiles, .. Paths(list)] }
        );
        section.With("failOn", list =>
        {
            Shared = Shared with { FailOn = [.. Shared.FailOn, .. StackSettings.FailOn(list)] };
            draft.Spec.FailOn.UnionWith(Shared.FailOn);
            draft.Places["failOn"] = list.Location;
        });
        section.With("maxClosed", limit => StackSettings.LowerMaxClosed(limit, draft));
    }
}
