using Infra.Core.Planning;

namespace Infra.Operations.Live;

/// <summary>
/// Tells the live rules that a plan leaves to someone else: those that match a pattern, and have no row.
/// </summary>
/// <param name="plan">The stack.</param>
/// <param name="keys">The keys of its groups by ID.</param>
internal sealed class ForeignRules(Plan plan, IReadOnlyDictionary<string, string> keys)
{
    private readonly Lazy<HashSet<Rule>> rows = new(() =>
        [.. plan.Rules.Select(rule => LiveRule.IdentityOf(rule.Rule))]
    );

    public bool Contains(LiveRule rule) =>
        keys.TryGetValue(rule.Rule.Group, out string? key)
        && rule.IsForeign(plan.Spec, key, plan.Group(key)!.Name)
        && !rows.Value.Contains(LiveRule.IdentityOf(rule.WithKeys(keys)));
}
