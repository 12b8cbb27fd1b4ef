using System.Text.Json.Nodes;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Operations.Adding;

/// <summary>Adds to an entry of <c>ruleFiles</c>, and spells it.</summary>
internal static class EntryEdits
{
    public static RuleSource WithColumn(this RuleSource entry, string label, string field) =>
        entry with
        {
            Columns = With(entry.Columns, label, field),
        };

    public static RuleSource WithSet(this RuleSource entry, string field, string value) =>
        entry with
        {
            Set = With(entry.Set, field, value),
        };

    public static RuleSource WithWhere(this RuleSource entry, string label, IReadOnlyList<string> values) =>
        entry with
        {
            Where = With(entry.Where, label, values),
        };

    public static RuleSource WithValue(this RuleSource entry, string label, string cell, string value) =>
        entry with
        {
            Values = With(
                entry.Values,
                label,
                With(entry.Values.GetValueOrDefault(label) ?? TagSet.Empty, cell, value)
            ),
        };

    /// <summary>The entry with all that a later one says.</summary>
    public static RuleSource With(this RuleSource entry, RuleSource later)
    {
        entry = entry with { MayJoin = later.MayJoin };
        foreach (var (label, field) in later.Columns)
        {
            entry = entry.WithColumn(label, field);
        }

        foreach (var (field, value) in later.Set)
        {
            entry = entry.WithSet(field, value);
        }

        foreach (var (label, values) in later.Where)
        {
            entry = entry.WithWhere(label, values);
        }

        return later.Values.Aggregate(entry, (all, column) =>
            column.Value.Aggregate(all, (sum, cell) => sum.WithValue(column.Key, cell.Key, cell.Value))
        );
    }

    /// <summary>The lines of its YAML, as an item of a list.</summary>
    public static List<string> ToYaml(this RuleSource entry)
    {
        if (entry.IsPlain)
        {
            return [$"- {Scalar(entry.Path)}"];
        }

        static string Map<T>(IReadOnlyDictionary<string, T> map, Func<T, string> write) =>
            $"{{ {string.Join(", ", map.Select(item => $"{Scalar(item.Key)}: {write(item.Value)}"))} }}";
        static string List(IReadOnlyList<string> values) =>
            values is [var only] ? Scalar(only) : $"[{string.Join(", ", values.Select(Scalar))}]";
        string?[] keys =
        [
            entry.Strict ? "strict: true" : null,
            entry.Select is null ? null : $"select: {Scalar(entry.Select)}",
            entry.Columns.Count == 0 ? null : $"columns: {Map(entry.Columns, Scalar)}",
            entry.Values.Count == 0 ? null : $"values: {Map(entry.Values, cells => Map(cells, Scalar))}",
            entry.Set.Count == 0 ? null : $"set: {Map(entry.Set, Scalar)}",
            entry.Where.Count == 0 ? null : "where: " + $"{Map(entry.Where, List)}",
        ];
        return [$"- path: {Scalar(entry.Path)}", .. keys.OfType<string>().Select(key => $"  {key}")];
    }

    private static string Scalar(string text) =>
        text != ""
        && char.IsLetter(text[0])
        && text[^1] != ' '
        && text.All(c => char.IsLetterOrDigit(c) || " _-./".Contains(c))
        && !Words.IsIn(text.ToLowerInvariant(), "null true false yes no on off y n")
            ? text
            : JsonFile.Format(JsonValue.Create(text)).TrimEnd();

    private static OrderedDictionary<string, T> With<T>(IReadOnlyDictionary<string, T> map, string key, T value) =>
        new(map.Where(item => !item.Key.Equals(key, StringComparison.OrdinalIgnoreCase))) { [key] = value };
}
