namespace Infra.Cli.Output;

/// <summary>Writes Markdown in which users' text stays text.</summary>
internal static class Markdown
{
    // A word joiner after '@' keeps a pull request from notifying whoever has that name.
    public static string Escape(string? text) =>
        string.Concat(
                Wording
                    .Printable(text ?? "")
                    .Select(c =>
                        c switch
                        {
                            '<' => "&lt;",
                            '>' => "&gt;",
                            '&' => "&amp;",
                            '@' => "@&#8288;",
                            '\\' or '`' or '*' or '_' or '[' or ']' or '|' or '~' or '$' or '#' or '!' => $"\\{c}",
                            _ => c.ToString(),
                        }
                    )
            )
            .Replace("://", "\\://", StringComparison.Ordinal)
            .Replace("ww.", "ww&#8288;.", StringComparison.OrdinalIgnoreCase);

    public static void Notes(TextWriter writer, IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var note in diagnostics)
        {
            string kind = note.Severity == Severity.Error ? "Error" : "Warning";
            writer.WriteLine($"> **{kind} {note.Code}:** {Escape(note.Message)}\n");
        }
    }

    public static void Table(TextWriter writer, string[] headers, IEnumerable<string?[]> rows)
    {
        writer.WriteLine($"| {string.Join(" | ", headers)} |\n|{string.Concat(headers.Select(_ => "---|"))}");
        foreach (string?[] row in rows)
        {
            writer.WriteLine($"| {string.Join(" | ", row.Select(Escape))} |");
        }

        writer.WriteLine();
    }
}
