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
        string[] views = [Diagram(content), Matrix(content)];
        string body = $"""
            <p>{content.Summary}{Escape(content.Source is null ? "" : $" {content.Source}")}</p>
            {string.Concat(content.Period.Select(sentence => $"<p class=\"hint\">{Escape(sentence)}</p>"))}
            <p><label>Filter <input id="filter" type="search" placeholder="group, port, range or any word"></label>
            <span id="count" role="status"></span></p>
            <h2>Flows</h2>
            <p class="legend">{Legend(content)}</p>
            {string.Concat(content.IsCrowded ? views.Reverse() : views)}
            {Table(content.Findings, "findings")}{Table(content.Policy, "policy")}{Table(content.Waivers, "waivers")}
            {Table(content.Rules, "rules")}{Table(content.QuotaUse, "quota")}
            """;
        return Page(content.Title, body, Embedded.Text("matrix.js") + Embedded.Text("report.js"));
    }

    /// <summary>A page in which no other style or script than these can run.</summary>
    public static string Page(string title, string body, string script = "")
    {
        string style = Embedded.Text("report.css"),
            policy = $"default-src 'none'; style-src {Hash(style)}; script-src {Hash(script)}";
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>{Escape(title)}</title>
            <style>{style}</style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            {body}
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    public static string Escape(string? text) => WebUtility.HtmlEncode(Wording.Printable(text ?? ""));

    private static string Legend(ReportContent content)
    {
        string[] states =
            content.Period.Count == 0
                ? ["allowed", "blocked"]
                : ["used", "partly", "possible", "unused", "unknown", "blocked"];
        static string Meaning(string state) =>
            state switch
            {
                "partly" => "used, with an unused rule",
                "blocked" => "allowed at one end only",
                _ => state,
            };
        return string.Concat(states.Select(state => $"<span><i class=\"{state}\"></i>{Meaning(state)}</span>"));
    }

    private static string Diagram(ReportContent content) =>
        !content.CanBeDrawn
            ? ""
            : $"""
                <details id="diagram-view"{(content.IsCrowded ? "" : " open")}><summary>Diagram</summary>
                <p class="hint">An arrow points the way a connection opens. Select a group to see its flows alone.
                <label><input id="fit" type="checkbox"> Fit to the page</label></p>
                <div id="diagram">{SvgDiagram.Draw(content)}</div></details>
                """;

    private static string Matrix(ReportContent content) =>
        $"""
            <details id="matrix-view"{(content.IsCrowded ? " open" : "")}><summary>Matrix</summary>
            <p class="hint">Each row opens connections to the columns. Select a name to see its flows and rules alone.
            <b id="cell" role="status"></b></p>
            <div id="matrix"></div></details>
            <script id="flows" type="application/json">{FlowMatrix.Json(content)}</script>
            """;

    private static string Table(ReportTable table, string id) =>
        table.Rows.Count == 0
            ? ""
            : $"""
                <h2>{table.Title}</h2>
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
