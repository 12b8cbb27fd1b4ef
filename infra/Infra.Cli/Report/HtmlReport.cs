using System.Net;
using System.Security.Cryptography;
using System.Text;
using Infra.Cli.Output;

namespace Infra.Cli.Report;

/// <summary>The report as one page that loads nothing else.</summary>
internal static class HtmlReport
{
    public static string Write(ReportContent content)
    {
        string style = Embedded.Text("report.css"),
            script = Embedded.Text("report.js");
        string diagram = content.Graph is not { } graph
            ? $"<p>{ReportContent.TooLarge}</p>"
            : $"""
                <p class="hint">An arrow points the way a connection opens. A dashed one is allowed at one end only.
                Select a group to see its flows and rules alone.
                <label><input id="fit" type="checkbox"> Fit to the page</label></p>
                <div id="diagram">{SvgDiagram.Draw(graph)}</div>
                """;
        const string Filter = """
            <p><label>Filter <input id="filter" type="search" placeholder="group, port, range or any word"></label>
            <span id="count" role="status"></span></p>
            """;
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src {Hash(
                style
            )}; script-src {Hash(script)}">
            <title>{Escape(content.Title)}</title>
            <style>{style}</style>
            </head>
            <body>
            <h1>{Escape(content.Title)}</h1>
            <p>{content.Summary}</p>
            <h2>Flows</h2>
            {diagram}
            {Table(content.Findings, "findings")}{Table(content.Waivers, "waivers")}
            {Table(content.Rules, "rules", Filter)}{Table(content.QuotaUse, "quota")}
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    public static string Escape(string? text) => WebUtility.HtmlEncode(Wording.Printable(text ?? ""));

    private static string Table(ReportTable table, string id, string above = "") =>
        table.Rows.Count == 0
            ? ""
            : $"""
                <h2>{table.Title}</h2>{above}
                <div class="scroll"><table id="{id}">
                <thead><tr>{string.Concat(table.Headers.Select(header => $"<th>{header}</th>"))}</tr></thead>
                <tbody>
                {string.Join(
                    '\n',
                    table.Rows.Select(row =>
                        $"<tr>{string.Concat(row.Select(cell => $"<td>{Escape(cell)}</td>"))}</tr>"
                    )
                )}
                </tbody></table></div>
                """;

    private static string Hash(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";
}
