using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>Finds the rules of a file of variables that no entry selects, and none says to ignore.</summary>
internal sealed class Unselected(FileReading file)
{
    private readonly List<string[]> selected = [.. file.OtherSelections.Append(file.Source.Select).Select(Steps)];

    public static List<string?> OthersOf(RuleSource entry, StackSpec spec) =>
        entry.Select is null ? [] : [.. spec.AllSources.Where(one => one.Path == entry.Path).Select(one => one.Select)];

    public void Warn(Setting root)
    {
        bool IsIgnored(string path) => file.Entry.FieldOf($"var.{path}") == Field.Ignored;
        foreach (string path in PathsIn("", root).Where(path => !IsIgnored(path)).Take(Limits.PathsShown))
        {
            string reason = $"'select' leaves out the rules at {path}",
                fix = $"to take them, add the file again with --select '{path}'";
            const string Shared = "hold rules that 'select' leaves out: to take one, add the file again with its path";
            var doubt = new ColumnDoubt($"var.{path}", $"{reason}: {fix}", Shared) { Answers = ["ignore"] };
            string text = $"{reason}: {fix}. Otherwise write 'var.{path}: ignore' under 'columns'";
            file.Diagnostics.Add(Severity.Warning, new Location(file.Path), new(Codes.AllowsLess, text, doubt));
        }
    }

    private static string[] Steps(string? path) => SelectPath.Steps(path ?? "");

    private IEnumerable<string> PathsIn(string path, Setting value)
    {
        string[] steps = Steps(path);
        if (selected.Exists(one => steps.AsSpan().StartsWith(one)) || path == "profiles")
        {
            return [];
        }

        if (selected.Exists(one => one.AsSpan().StartsWith(steps)))
        {
            return Shapes.Below(path, value).SelectMany(child => PathsIn(child.Path, child.Value));
        }

        // To choose 'envs.dev' is to leave out 'envs.prod'.
        bool isOtherEnvironment = Vocabulary.EnvironmentIn(steps.LastOrDefault("")) is not null;
        return isOtherEnvironment ? [] : new Shapes(file.Entry).PathsIn(path, value);
    }
}
