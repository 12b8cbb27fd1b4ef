using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace Infra.Core.Spec;

/// <summary>A rule as someone declared it: what it allows, and the labels that are no part of its identity.</summary>
public sealed record RuleSpec
{
    [JsonConstructor]
    internal RuleSpec(Rule rule, Location location) => (Rule, Location) = (rule, location);

    public Rule Rule { get; internal init; }

    public Location Location { get; internal init; }

    /// <summary>The rule's <c>Name</c> tag.</summary>
    public string? Name { get; init; }

    public string? Description { get; init; }

    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    /// <summary>The last day on which the rule is wanted. After it the rule is reported, and still deployed.</summary>
    public DateOnly? Expires { get; init; }

    /// <summary>Findings that are accepted for this rule, each with the reason.</summary>
    public IReadOnlyDictionary<Finding, string> Waivers { get; init; } = ReadOnlyDictionary<Finding, string>.Empty;

    /// <summary>Whether its row is a flow, which asks for a rule at the other end too.</summary>
    internal bool IsFlow { get; init; }

    /// <summary>For a rule in code, whether a group of the set that is its peer gets the matching rule.</summary>
    [JsonInclude]
    internal bool HasBothEnds { get; init; }

    internal bool IsFromCode { get; init; }

    internal IReadOnlyDictionary<string, string> AllTags =>
        Name is null ? Tags
        : Tags.Count == 0 ? TagSet.Named(Name)
        : TagSet.Merge(Tags, TagSet.Named(Name));

    /// <summary>How to waive a finding for this rule.</summary>
    internal string HowToWaive(Finding finding) =>
        IsFromCode
            ? $"give it the option Waivers = {{ [Finding.{finding}] = \"REASON\" }}"
            : $"write '{finding.Name()}: REASON' under 'waive'";

    /// <summary>Lets traffic into a group. Diagnostics point at the calling line.</summary>
    public static RuleSpec Ingress(
        string group,
        Service service,
        Peer from,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => new(new Rule(Key.Parse(group), Direction.Ingress, service, from), new Location(file, line));

    /// <summary>Lets traffic out of a group. Diagnostics point at the calling line.</summary>
    public static RuleSpec Egress(
        string group,
        Service service,
        Peer to,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => new(new Rule(Key.Parse(group), Direction.Egress, service, to), new Location(file, line));
}
