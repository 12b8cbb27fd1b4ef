using System.Text.RegularExpressions;

namespace Infra.Cli.Output;

/// <summary>Writes Markdown in which users' text stays text.</summary>
internal static partial class Markdown
{
    // A word joiner after '@' keeps a pull request from notifying whoever has that name. One after 'www' keeps
    // a host from becoming a link.
    public static string Escape(string? text) => Host().Replace(Characters(text), "$1&#8288;.");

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

    private static string Characters(string? text) =>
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
            .Replace("://", "\\://", StringComparison.Ordinal);

    [GeneratedRegex(@"(www)\.", RegexOptions.IgnoreCase)]
    private static partial Regex Host();
}
