namespace Infra.Core.Spec;

/// <summary>What a row's other columns say, for a rule in code.</summary>
public sealed class RuleOptions
{
    /// <summary>The rule's <c>Name</c> tag.</summary>
    public string? Name { get; init; }

    public IDictionary<string, string> Tags { get; } = new Dictionary<string, string>();

    /// <summary>The last day on which the rule is wanted. After it the rule is reported, and still deployed.</summary>
    public DateOnly? Expires { get; init; }

    /// <summary>Findings that are accepted for this rule, each with the reason.</summary>
    public IDictionary<Finding, string> Waivers { get; } = new Dictionary<Finding, string>();

    /// <summary>Gives only this group its rule, also where the peer is a group of the set.</summary>
    public bool ThisEndOnly { get; init; }
}
