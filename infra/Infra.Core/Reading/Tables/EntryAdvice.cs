using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>An entry of <c>ruleFiles</c> to paste, which adds to what the file's entry says already.</summary>
internal sealed class EntryAdvice(RuleSource source)
{
    public Dictionary<string, string> Columns { get; } = new(source.Columns);
    public Dictionary<string, string> Set { get; } = new(source.Set);
    public Dictionary<string, IReadOnlyList<string>> Where { get; } = new(source.Where);
    public string? Select { get; init; } = source.Select;

    public override string ToString()
    {
        var parts = new List<string> { $"path: {Yaml(source.Path)}" };
        var options = new List<string>();
        void Add(string key, string option, IEnumerable<KeyValuePair<string, IReadOnlyList<string>>> map)
        {
            if (map.Any())
            {
                static string Values(IReadOnlyList<string> values) =>
                    values is [var only] ? Yaml(only) : $"[{string.Join(", ", values.Select(Yaml))}]";
                parts.Add(
                    $"{key}: {{{string.Join(", ", map.Select(entry => $"{Yaml(entry.Key)}: {Values(entry.Value)}"))}}}"
                );
                options.AddRange(
                    map.SelectMany(entry => entry.Value.Select(value => $"{option} {Argument($"{entry.Key}={value}")}"))
                );
            }
        }

        Add("columns", "--column", Lists(Columns));
        Add("set", "--set", Lists(Set));
        Add("where", "--where", Where);
        if (Select is not null)
        {
            parts.Add($"select: {Yaml(Select)}");
            options.Add($"--select {Argument(Select)}");
        }

        return $"{{{string.Join(", ", parts)}}} in 'ruleFiles', or {string.Join(' ', options)}";
    }

    private static Dictionary<string, IReadOnlyList<string>> Lists(Dictionary<string, string> map) =>
        map.ToDictionary(entry => entry.Key, entry => (IReadOnlyList<string>)[entry.Value]);

    private static bool IsPlain(string text, string marks) =>
        text != "" && char.IsLetter(text[0]) && text.All(c => char.IsLetterOrDigit(c) || marks.Contains(c));

    private static string Yaml(string text) =>
        IsPlain(text, " _-./") && text.ToLowerInvariant() is not ("null" or "true" or "false")
            ? text
            : $"'{text.ReplaceLineEndings(" ").Replace("'", "''", StringComparison.Ordinal)}'";

    private static string Argument(string text) =>
        IsPlain(text, "_-./=")
            ? text
            : $"'{text.ReplaceLineEndings(" ").Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
