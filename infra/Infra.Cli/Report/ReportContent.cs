using System.Globalization;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Planning.Checks;
using Infra.FlowLogs.Usage;
using Infra.Stacks.Review;

namespace Infra.Cli.Report;

/// <summary>A table of a report, as plain text.</summary>
internal sealed record ReportTable(string Title, string[] Headers, List<string?[]> Rows);

/// <summary>What both forms of the report show.</summary>
internal sealed class ReportContent(Plan plan, List<Diagnostic> diagnostics, StackUsage? usage)
{
    // Beyond the first, labels no longer seem to belong to an arrow. Beyond the second, Mermaid refuses the diagram.
    private const int MostReadableEdges = 24,
        MostEdges = 500;

    private readonly Dictionary<Rule, RuleUse>? uses = usage?.Rules.ToDictionary(use => use.Rule.Rule);

    private readonly string[] useHeaders = usage is null ? [] : ["Use", "Days", "Records", "Last seen"];

    public string Name { get; init; } = plan.Stack;

    /// <summary>Says which commit it shows, where the files are in git.</summary>
    public string? Source { get; init; }

    public string Title => $"Security groups: {Name}";

    public string Summary => $"{Phrases.Totals(plan)}, with {Wording.Count(diagnostics.Count, "finding")}.";

    public FlowGraph Graph { get; } = FlowGraph.Of(plan);

    public bool IsCrowded => Graph.Edges.Count > MostReadableEdges || Graph.Nodes.Count > MostReadableEdges;

    public bool CanBeDrawn => Graph.Edges.Count <= MostEdges && Graph.Nodes.Count <= MostEdges;

    /// <summary>What the flow logs cover, if there are any.</summary>
    public List<string> Period =>
        usage is null
            ? []
            : [$"Rules: {UsageOutput.Totals(usage)}.", .. usage.Period.Sentences(), .. UsageOutput.Cautions(usage)];

    /// <summary>The matrix as a list, for a page that has no room for its empty cells.</summary>
    public ReportTable Flows =>
        new(
            "Flows",
            ["Source", "Destination", "Traffic", .. useHeaders.Take(1)],
            Graph.Edges.ConvertAll<string?[]>(edge =>
                [
                    string.Join(", ", edge.From.Lines),
                    string.Join(", ", edge.To.Lines),
                    (edge.IsBlocked ? "blocked: " : "") + edge.Label,
                    .. UseOf(edge.Rules) is { } use ? new[] { use } : [],
                ]
            )
        );

    /// <summary>
    /// The use of a flow: that of its most needed rule, and "partly" where another of its rules is unused.
    /// </summary>
    public string? UseOf(IEnumerable<Rule> rules)
    {
        if (uses is null)
        {
            return null;
        }

        var all = rules.Select(rule => uses[rule]).ToList();
        var most = all.MaxBy(use => use.Status)!;
        return most.Status == UseStatus.Used && all.Exists(use => use.Status == UseStatus.Unused)
            ? "partly"
            : most.StatusName;
    }

    private string?[] UseCells(Rule rule) =>
        uses?[rule] is { } use
            ?
            [
                use.StatusName,
                use.Days.ToString(CultureInfo.InvariantCulture),
                $"{use.Records}",
                PeriodOutput.Minute(use.LastSeen),
            ]
            : [];

    public ReportTable Findings =>
        new(
            "Findings",
            ["Severity", "Code", "Row", "Message"],
            diagnostics.ConvertAll(d => new[] { d.SeverityName, d.Code, d.Location?.ToString(), d.Message })
        );

    public ReportTable Policy =>
        new(
            "Policy",
            ["Result", "Says", "Reason", "Row"],
            [
                .. plan.Policy.Select(item =>
                    new[] { item.Result, item.Row.ToString(), item.Row.Reason, item.Row.Location.ToString() }
                ),
            ]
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
            ["Group", "Direction", "Traffic", "Peer", .. useHeaders, "Description", "Expires", "Row"],
            [
                .. plan
                    .Rules.InReadingOrder()
                    .Select(rule =>
                        (string?[])
                            [
                                rule.Rule.Group,
                                rule.Rule.Direction.Name(),
                                Phrases.Traffic(rule.Rule.Service),
                                Phrases.Peer(rule.Rule),
                                .. UseCells(rule.Rule),
                                rule.Description ?? rule.Spec.Name,
                                Wording.Day(rule.Spec.Expires),
                                rule.Location.ToString(),
                            ]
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
