using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;

namespace Infra.Stacks.Review;

/// <summary>Finds the rows that waive a finding anew, and the traffic that stays open for longer.</summary>
internal sealed class RowWeakenings(Plan before, Plan after, Dictionary<string, string> renames)
{
    private readonly Dictionary<string, PlannedRule> byName = before.Rules.ToDictionary(rule => rule.Resource);

    // Another stack's group gets a new resource name when its ID is locked, and is the same peer.
    private readonly ILookup<string, PlannedRule> byText = before.Rules.ToLookup(rule => $"{rule.Rule}");

    private readonly TrafficModel earlier = new(before.RuleSet, renames),
        later = new(after.RuleSet);

    private readonly Dictionary<(string Group, Direction), PlannedRule[]> dated = [];

    /// <summary>A row with many ports or peers is named once.</summary>
    public IEnumerable<Weakening> Find() =>
        from rule in after.Rules
        let old = Forerunner(rule)
        from found in Waivers(rule, old).Concat(Expiry(rule, old))
        group $"'{AsWritten(rule.Rule)}'" by (found.Kind, found.Text, rule.Location) into row
        select new Weakening(row.Key.Kind, $"{Wording.List(row.Distinct(), 2)} {row.Key.Text}", row.Key.Location);

    private static Rule AsWritten(Rule rule) =>
        rule.Peer.Via is { } name ? rule with { Peer = Peer.FromVariable(name) } : rule;

    private static IEnumerable<(string Kind, string Text)> Waivers(PlannedRule rule, PlannedRule? old) =>
        from waiver in rule.Spec.Waivers.ExceptBy(old?.Spec.Waivers.Keys ?? [], one => one.Key)
        select ("waiver", $"waives {waiver.Key.Name()}: {waiver.Value}");

    private PlannedRule? Forerunner(PlannedRule rule) =>
        rule
            .Aliases.Prepend(rule.Resource)
            .Select(byName.GetValueOrDefault)
            .Concat(byText[$"{rule.Rule}"])
            .FirstOrDefault(one => one is not null);

    // A new rule may carry on traffic that had a date: a part of its range, say, or a wider range of ports.
    private IEnumerable<(string Kind, string Text)> Expiry(PlannedRule rule, PlannedRule? old)
    {
        var sources = old is null ? EarlierRulesWithDate(rule.Rule.Group, rule.Rule.Direction) : [old];
        var days = sources
            .Where(one => one.Spec.Expires is { } day && !(rule.Spec.Expires <= day) && (one == old || Meet(one, rule)))
            .Select(one => one.Spec.Expires);
        if (days.Min() is { } first)
        {
            string now = rule.Spec.Expires is { } last ? $"expires on {Wording.Day(last)}" : "never expires";
            yield return ("expiry", $"{now}, and not on {Wording.Day(first)}");
        }
    }

    // Few rules have a date. They are picked out once, so that each new rule need not pass over its whole group.
    private PlannedRule[] EarlierRulesWithDate(string group, Direction direction)
    {
        if (!dated.TryGetValue((group, direction), out var rules))
        {
            rules = [.. earlier.Rules[(group, direction)].Where(rule => rule.Spec.Expires is not null)];
            dated[(group, direction)] = rules;
        }

        return rules;
    }

    private bool Meet(PlannedRule old, PlannedRule rule)
    {
        static bool Overlap(FlowEnd one, FlowEnd other) =>
            one.Name == other.Name || (one.Range is { } range && other.Range?.Overlaps(range) == true);
        return ServiceSet.Of(old.Rule.Service).Overlaps(ServiceSet.Of(rule.Rule.Service))
            && earlier.EndsOf(old.Rule.Peer).Any(one => later.EndsOf(rule.Rule.Peer).Any(other => Overlap(one, other)));
    }
}
