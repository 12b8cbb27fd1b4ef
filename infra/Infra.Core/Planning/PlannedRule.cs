using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>A standalone rule to register.</summary>
public sealed record PlannedRule
{
    internal PlannedRule(string resource, RuleSpec spec) => (Resource, Spec) = (resource, spec);

    /// <summary>The resource's name, which follows from <see cref="Rule"/> alone.</summary>
    public string Resource { get; internal init; }

    public Rule Rule => Spec.Rule;

    /// <summary>The value to send. An ICMP "any" imports as null, and declaring -1 would then plan an update.</summary>
    public int? FromPort => ImportId is not null && Rule.Service.FromPort == -1 ? null : Rule.Service.FromPort;

    /// <summary>The value to send; see <see cref="FromPort"/>.</summary>
    public int? ToPort => ImportId is not null && Rule.Service.ToPort == -1 ? null : Rule.Service.ToPort;

    public string? Description => Spec.Description;

    /// <summary>The tags, with the rule's name as <c>Name</c>.</summary>
    public IReadOnlyDictionary<string, string> Tags => Spec.AllTags;

    public string? ImportId { get; internal init; }

    /// <summary>Earlier resource names.</summary>
    public IReadOnlyList<string> Aliases { get; internal init; } = [];

    /// <summary>Pulumi's names of the properties that keep their live values.</summary>
    public IReadOnlyList<string> IgnoreChanges { get; internal init; } = [];

    /// <summary>Pulumi's names of the outputs to encrypt. An import would store the live peer in plain text.</summary>
    public IReadOnlyList<string> SecretOutputs { get; internal init; } = [];

    internal RuleSpec Spec { get; init; }

    internal Location Location => Spec.Location;
}
