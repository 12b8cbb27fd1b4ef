using System.Text.Json.Nodes;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Add.Questions;

/// <summary>Spells an entry of <c>ruleFiles</c>.</summary>
internal static class EntryText
{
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
            entry.Where.Count == 0 ? null : $"where: {Map(entry.Where, List)}",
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
}
