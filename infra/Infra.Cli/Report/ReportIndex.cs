using Infra.Core.Planning;

namespace Infra.Cli.Report;

/// <summary>The first page of a report on many stacks. Their own pages stand in a folder of its name.</summary>
/// <param name="path">Its file.</param>
/// <param name="source">Says which commit it shows.</param>
internal sealed class ReportIndex(string path, string? source)
{
    private const string Title = "Security groups",
        Broken = "It has errors, and no page: run sgctl check.";

    public string PathOf(RepositoryStack stack) =>
        Path.Join(Path.GetDirectoryName(path), string.Join('/', Parts(stack)));

    public string Html(IEnumerable<(RepositoryStack Stack, ReportContent? Page)> entries)
    {
        var rows = entries.Select(entry =>
            HtmlReport.Escape(entry.Stack.Name) is var name && entry.Page is null
                ? $"<tr><td>{name}</td><td>{Broken}</td></tr>"
                : $"<tr><td><a href=\"{Link(entry.Stack)}\">{name}</a></td><td>{entry.Page!.Summary}</td></tr>"
        );
        return HtmlReport.Page(
            Title,
            $"""
            <p>{HtmlReport.Escape(source)}</p>
            <table><thead><tr><th>Stack</th><th>Content</th></tr></thead><tbody>
            {string.Join('\n', rows)}
            </tbody></table>
            """
        );
    }

    public string Markdown(IEnumerable<(RepositoryStack Stack, ReportContent? Page)> entries)
    {
        var rows = entries.Select(entry =>
            Output.Markdown.Escape(entry.Stack.Name) is var name && entry.Page is null
                ? $"| {name} | {Broken} |\n"
                : $"| [{name}]({Link(entry.Stack)}) | {entry.Page!.Summary} |\n"
        );
        return $"# {Title}\n\n{(source is null ? "" : $"{source}\n\n")}| Stack | Content |\n|---|---|\n"
            + string.Concat(rows);
    }

    private string Link(RepositoryStack stack) => string.Join('/', Parts(stack).Select(Uri.EscapeDataString));

    // A project's name is any text, and must not lead out of the folder.
    private string[] Parts(RepositoryStack stack) =>
        [
            Path.GetFileNameWithoutExtension(path),
            Uri.EscapeDataString(stack.Project).Replace(".", "%2E", StringComparison.Ordinal),
            stack.Stack + Path.GetExtension(path),
        ];
}
