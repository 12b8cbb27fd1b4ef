using Infra.Core.Planning;
using Infra.Core.Reading.Cells;

namespace Infra.Cli.Output;

/// <summary>How the preview and the reports put rules into words.</summary>
internal static class Phrases
{
    public static string Traffic(Service service) =>
        KnownServices.NameOf(service) is { } name ? $"{service} ({name})" : service.ToString();

    public static string Peer(Rule rule) =>
        rule.Peer switch
        {
            { Addresses.Length: 0 } => $"{rule.Peer} (anywhere)",
            { Kind: PeerKind.Group } => rule.Peer.Value == rule.Group
                ? $"group {rule.Peer} (itself)"
                : $"group {rule.Peer}",
            _ => rule.Peer.ToString(),
        };

    public static string Rows(IEnumerable<PlannedRule> rules) =>
        Wording.List(rules.Select(rule => rule.Location).Distinct());

    public static string Totals(Plan plan) =>
        Totals(plan.Groups.Count, plan.Rules.Count) + (plan.HasUnseenCode ? ", besides what the program adds" : "");

    public static string Totals(int groups, int rules) =>
        $"{Wording.Count(groups, "group")} and {Wording.Count(rules, "rule")}";

    /// <summary>The order in which people read rules: by group, ingress first, then by protocol and port.</summary>
    public static IEnumerable<PlannedRule> InReadingOrder(this IEnumerable<PlannedRule> rules) =>
        rules
            .OrderBy(rule => rule.Rule.Group, StringComparer.Ordinal)
            .ThenBy(rule => (rule.Rule.Direction, rule.Rule.Service.Protocol.Number, rule.Rule.Service.FromPort));
}
