using System.Globalization;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Operations.Review;

namespace Infra.Cli.Report;

/// <summary>A table of a report, as plain text.</summary>
internal sealed record ReportTable(string Title, string[] Headers, List<string?[]> Rows);

/// <summary>What both forms of the report show.</summary>
internal sealed class ReportContent(Plan plan, List<Diagnostic> diagnostics)
{
    public const string TooLarge = "There are too many groups and flows to draw. The tables below are complete.";

    // Beyond this no one can read the picture, and Mermaid refuses it.
    private const int MostEdges = 500;

    public string Title => $"Security groups: {plan.Stack}";

    public string Summary => $"{Phrases.Totals(plan)}, with {Wording.Count(diagnostics.Count, "finding")}.";

    /// <summary>The diagram's content, or null where it is too large.</summary>
    public FlowGraph? Graph =>
        FlowGraph.Of(plan) is { Edges.Count: <= MostEdges, Nodes.Count: <= MostEdges } graph ? graph : null;

    public ReportTable Findings =>
        new(
            "Findings",
            ["Severity", "Code", "Row", "Message"],
            diagnostics.ConvertAll(d => new[] { d.SeverityName, d.Code, d.Location?.ToString(), d.Message })
        );

    public ReportTable Waivers =>
        new(
            "Waivers",
            ["Finding", "Rule", "Reason", "Row"],
            [
                .. plan
                    .Rules.InReadingOrder()
                    .SelectMany(rule =>
                        rule.Spec.Waivers.Select(waiver =>
                            new[] { waiver.Key.Name(), rule.Rule.ToString(), waiver.Value, rule.Location.ToString() }
                        )
                    ),
            ]
        );

    public ReportTable Rules =>
        new(
            "Rules",
            ["Group", "Direction", "Traffic", "Peer", "Description", "Expires", "Row"],
            [
                .. plan
                    .Rules.InReadingOrder()
                    .Select(rule =>
                        new[]
                        {
                            rule.Rule.Group,
                            rule.Rule.Direction.Name(),
                            Phrases.Traffic(rule.Rule.Service),
                            Phrases.Peer(rule.Rule),
                            rule.Description ?? rule.Spec.Name,
                            rule.Spec.Expires?.ToString("O", CultureInfo.InvariantCulture),
                            rule.Location.ToString(),
                        }
                    ),
            ]
        );

    public ReportTable QuotaUse
    {
        get
        {
            var used = Quota.Use(plan).ToDictionary(use => (use.Group, use.Direction), use => use.Used);
            string Share(PlannedGroup group, Direction direction) =>
                $"{used.GetValueOrDefault((group.Key, direction))} of {plan.RulesPerGroup}";
            return new(
                "Groups and quota use",
                ["Group", "Name", "Description", "Ingress", "Egress"],
                [
                    .. plan.Groups.Select(g =>
                        new[] { g.Key, g.Name, g.Description, Share(g, Direction.Ingress), Share(g, Direction.Egress) }
                    ),
                ]
            );
        }
    }
}
