using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Stacks.Live;

/// <summary>How a row and EC2 stand to each other.</summary>
internal enum Pairing
{
    /// <summary>The row has its live rule. Their labels may still differ.</summary>
    Live,

    /// <summary>The row has none.</summary>
    Missing,

    /// <summary>The row is the same in EC2 as an earlier one.</summary>
    Repeated,

    /// <summary>The live rule has no row.</summary>
    Stray,

    /// <summary>It has none, and the stack leaves it to someone else.</summary>
    Foreign,
}

/// <summary>A row, a live rule, or both.</summary>
internal sealed record RuleChange(Pairing Pairing, PlannedRule? Row, LiveRule? Live);

/// <summary>Pairs rows with live rules. Drift, the gate, adoption, the export and flow logs all read this.</summary>
internal sealed class RuleMatch
{
    private readonly StackSpec spec;
    private readonly Succession succession;
    private readonly IReadOnlyList<PlannedRule> rows;
    private readonly IReadOnlyDictionary<string, string> keys;
    private readonly Func<LiveRule, IEnumerable<PlannedRule>> rowsOf;

    private RuleMatch(
        StackSpec spec,
        IReadOnlyList<PlannedRule> rows,
        IReadOnlyDictionary<string, string> keys,
        Func<LiveRule, IEnumerable<PlannedRule>> rowsOf
    ) => (this.spec, succession, this.rows, this.keys, this.rowsOf) = (spec, new(spec), rows, keys, rowsOf);

    /// <summary>Gives the name in AWS of the group with a key.</summary>
    public required Func<string, string?> NameOf { get; init; }

    /// <summary>By what the rules allow, as EC2 tells them apart.</summary>
    /// <param name="plan">The stack.</param>
    /// <param name="keys">The keys of its groups by ID.</param>
    /// <param name="values">Resolves the peers that rows give by variable. Without it, those match nothing.</param>
    public static RuleMatch ByContent(Plan plan, IReadOnlyDictionary<string, string> keys, LiveValues? values = null) =>
        ByContent(plan.Spec, plan.Rules, keys, values, key => plan.Group(key)?.Name);

    public static RuleMatch ByContent(
        StackSpec spec,
        IReadOnlyList<PlannedRule> rows,
        IReadOnlyDictionary<string, string> keys,
        LiveValues? values,
        Func<string, string?> nameOf
    )
    {
        Rule? Identity(PlannedRule row) =>
            (values is null ? row.Rule.Peer : values.Resolve(row.Rule.Peer, row.Location)) is { } peer
                ? LiveRule.IdentityOf(new LiveRule(row.Rule with { Peer = peer }, null).WithKeys(keys))
                : null;
        var index = new Lazy<ILookup<Rule?, PlannedRule>>(() => rows.ToLookup(Identity));
        return new(spec, rows, keys, live => index.Value[LiveRule.IdentityOf(live.WithKeys(keys))]) { NameOf = nameOf };
    }

    /// <summary>By the IDs that Pulumi holds, which needs no secret.</summary>
    /// <param name="plan">The stack.</param>
    /// <param name="rows">The rows to pair.</param>
    /// <param name="keys">The keys of its groups by ID.</param>
    /// <param name="ids">The IDs of those rows by resource name.</param>
    public static RuleMatch ById(
        Plan plan,
        IReadOnlyList<PlannedRule> rows,
        IReadOnlyDictionary<string, string> keys,
        IReadOnlyDictionary<string, string> ids
    )
    {
        var index = rows.ToLookup(row => ids[row.Resource]);
        return new(plan.Spec, rows, keys, live => index[live.Id!]) { NameOf = key => plan.Group(key)?.Name };
    }

    /// <summary>Each row in its order, and then each live rule that has none.</summary>
    public List<RuleChange> With(IEnumerable<LiveRule> live)
    {
        var paired = new Dictionary<PlannedRule, RuleChange>(ReferenceEqualityComparer.Instance);
        var rowless = new List<RuleChange>();
        foreach (var rule in live)
        {
            var own = rowsOf(rule).Where(row => !paired.ContainsKey(row)).ToList();
            foreach (var (index, row) in own.Index())
            {
                paired[row] = new(index == 0 ? Pairing.Live : Pairing.Repeated, row, rule);
            }

            if (own.Count == 0)
            {
                rowless.Add(new(IsLeftToOthers(rule) ? Pairing.Foreign : Pairing.Stray, null, rule));
            }
        }

        return [.. rows.Select(row => paired.GetValueOrDefault(row) ?? new(Pairing.Missing, row, null)), .. rowless];
    }

    public bool IsForeign(LiveRule rule) =>
        keys.ContainsKey(rule.Rule.Group) && IsLeftToOthers(rule) && !rowsOf(rule).Any();

    private bool IsLeftToOthers(LiveRule rule)
    {
        string key = keys.GetValueOrDefault(rule.Rule.Group, rule.Rule.Group);
        var forerunners = succession.Replaced.Select(old => old.Key).Where(old => succession.Line(old).Contains(key));
        return spec.Groups.Any(group => group.Id is not null && group.Key == key)
            || spec.ForeignRules.Any(foreign =>
                forerunners.Append(key).Any(one => foreign.Covers(one, NameOf(one) ?? one))
                && foreign.Describes(rule.Description, rule.Tags)
            );
    }
}
