using Infra.Core.Planning;
using Infra.Operations.Writing;

namespace Infra.Operations.Live;

/// <summary>One way in which EC2 differs from the stack.</summary>
/// <param name="Kind"><c>missing</c>, <c>stray</c>, <c>changed</c>, or <c>foreign</c> for a rule that the stack leaves
/// to someone else.</param>
/// <param name="Group">The group's key, or a stray group's ID.</param>
/// <param name="IsTraffic">False for descriptions, tags and IDs, which change nothing that is allowed.</param>
/// <param name="Message">What differs.</param>
internal sealed record Difference(string Kind, string Group, bool IsTraffic, string Message)
{
    public const string Foreign = "foreign";

    public Rule? Rule { get; init; }

    public string? LiveId { get; init; }

    public Location? Location { get; init; }

    /// <summary>For a stray rule, the CSV row that keeps it.</summary>
    public string? Row { get; init; }

    /// <summary>For a stray rule, the command that revokes it.</summary>
    public string? Revoke { get; init; }

    /// <summary>A live rule that the plan does not have: a stray, or a foreign rule.</summary>
    /// <param name="rule">The rule.</param>
    /// <param name="plan">The stack.</param>
    /// <param name="keys">The keys of its groups by ID.</param>
    /// <param name="region">The region for the command that revokes it.</param>
    public static Difference Undeclared(
        LiveRule rule,
        Plan plan,
        IReadOnlyDictionary<string, string> keys,
        string? region
    )
    {
        var row = rule.ToRow(keys);
        string key = row.Rule.Group;
        var stray = new Difference("stray", key, true, row.Rule.ToString()) { Rule = row.Rule, LiveId = rule.Id };
        return rule.IsForeign(plan.Spec, key, plan.Group(key)?.Name ?? key)
            ? stray with
            {
                Kind = Foreign,
            }
            : stray with
            {
                Row = RuleCsv.Lines([row]).TrimEnd('\n'),
                Revoke = rule.RevokeCommand(region),
            };
    }
}
