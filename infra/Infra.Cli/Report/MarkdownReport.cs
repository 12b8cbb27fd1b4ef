using Infra.Cli.Output;
using Infra.Stacks.Review;

namespace Infra.Cli.Report;

/// <summary>The report as Markdown with a Mermaid diagram.</summary>
internal static class MarkdownReport
{
    public static string Write(ReportContent content)
    {
        using var text = new StringWriter { NewLine = "\n" };
        text.WriteLine($"# {Markdown.Escape(content.Title)}\n\n{$"{content.Summary} {content.Source}".Trim()}\n");
        content.Period.ForEach(sentence => text.WriteLine($"{Markdown.Escape(sentence)}\n"));
        if (content.IsCrowded)
        {
            var flows = content.Flows;
            Markdown.Table(text, flows.Headers, flows.Rows);
        }

        if (content.CanBeDrawn)
        {
            text.WriteLine(Mermaid(content) + "\n");
        }

        foreach (
            var table in new[]
            {
                content.Findings,
                content.Policy,
                content.Waivers,
                content.QuotaUse,
                content.Rules,
            }.Where(t => t.Rows.Count > 0)
        )
        {
            text.WriteLine($"## {table.Title}\n");
            Markdown.Table(text, table.Headers, table.Rows);
        }

        return text.ToString().TrimEnd('\n') + "\n";
    }

    private static string Mermaid(ReportContent content) =>
        string.Join(
            '\n',
            [
                "```mermaid",
                "flowchart LR",
                .. content.Graph.Nodes.Select(node =>
                    string.Join("<br>", node.Lines.Select(Escape)) is var label && node.Group is null
                        ? $"  {node.Id}([\"{label}\"])"
                        : $"  {node.Id}[\"{label}\"]"
                ),
                .. content.Graph.Edges.Select(edge => Arrow(edge, content.UseOf(edge.Rules))),
                "```",
            ]
        );

    private static string Arrow(FlowEdge edge, string? use)
    {
        string label = Escape(use is null ? edge.Label : $"{edge.Label}, {use}");
        return edge.IsBlocked
            ? $"  {edge.From.Id} -.->|\"blocked: {label}\"| {edge.To.Id}"
            : $"  {edge.From.Id} -->|\"{label}\"| {edge.To.Id}";
    }

    // Mermaid reads Markdown and HTML in labels.
    private static string Escape(string text) =>
        string.Concat(text.Select(c => char.IsAsciiLetterOrDigit(c) || " ./:,-".Contains(c) ? $"{c}" : $"#{(int)c};"));
}
