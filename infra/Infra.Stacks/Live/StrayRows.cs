using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Live;

/// <summary>The row that keeps a stray.</summary>
/// <param name="File">The file that it fits. Null where none is known to, so that it needs a new one.</param>
/// <param name="Line">The row.</param>
internal sealed record KeepingRow(string? File, string Line);

/// <summary>Writes each stray as a row in the columns of a file that has rules of its group.</summary>
internal static class StrayRows
{
    /// <summary>The header of a new file.</summary>
    public static string Header => string.Join(',', MergedRows.UsualColumns.Select(MergedRows.HeaderOf));

    public static List<Difference> Add(List<Difference> found, Plan plan)
    {
        var layouts = new Dictionary<string, RuleLayout?>();
        var files = plan.Rules.ToLookup(rule => rule.Rule.Group, rule => rule.Location.File);
        RuleLayout? LayoutOf(string path) =>
            layouts.TryGetValue(path, out var known) ? known : layouts[path] = Read(plan.Spec, path);
        KeepingRow RowOf(RuleSpec stray)
        {
            string? file = files[stray.Rule.Group].FirstOrDefault(path => LayoutOf(path) is not null);
            var layout = file is null ? RuleLayout.Of(Header) : LayoutOf(file);
            return new(file, layout!.Lines([new(stray, null)]).TrimEnd('\n'));
        }

        return found.ConvertAll(one => one.Row is null ? one : one with { Keep = RowOf(one.Spec!) });
    }

    // An entry may give columns another meaning, or leave rows out.
    private static RuleLayout? Read(StackSpec spec, string path)
    {
        bool hasEntry = spec
            .RuleSources.Where(entry => !(entry with { Strict = false }).IsPlain)
            .Any(entry => spec.Files.Match(entry.Path).Contains(path));
        return hasEntry || Path.GetExtension(path) != ".csv"
            ? null
            : RuleLayout.Of(TextFile.Decode(spec.Files.Read(path, Limits.RuleFileBytes), path, new()).Normalised);
    }
}
