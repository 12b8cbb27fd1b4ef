namespace Infra.Core.Planning;

/// <summary>A security group to register. It has no inline rules.</summary>
public sealed record PlannedGroup
{
    internal PlannedGroup(string key, string name, string description) =>
        (Key, Name, Description) = (key, name, description);

    /// <summary>The key, which is also the resource's name.</summary>
    public string Key { get; internal init; }

    /// <summary>The name in AWS.</summary>
    public string Name { get; internal init; }

    public string Description { get; internal init; }

    /// <summary>The group's VPC, or null for the stack's.</summary>
    public string? VpcId { get; internal init; }

    public IReadOnlyDictionary<string, string> Tags { get; internal init; } = TagSet.Empty;

    /// <summary>Whether this is a VPC's default group, whose name and description are fixed.</summary>
    public bool IsDefault { get; internal init; }

    public string? ImportId { get; internal init; }

    /// <summary>The ID of a group that other code owns. Only its rules are registered.</summary>
    public string? ExistingId { get; internal init; }

    public bool Protect { get; internal init; }

    /// <summary>Earlier resource names, oldest first.</summary>
    public IReadOnlyList<string> Aliases { get; internal init; } = [];

    /// <summary>Pulumi's names of the properties that keep their live values.</summary>
    public IReadOnlyList<string> IgnoreChanges { get; internal init; } = [];

    /// <summary>Pulumi's names of the outputs to encrypt. A refresh copies the group's rules into them.</summary>
    public IReadOnlyList<string> SecretOutputs { get; internal init; } = [];

    /// <summary>Whether a deployment revokes every rule of the group that is not in the plan.</summary>
    public bool IsExclusive { get; internal init; }

    /// <summary>Its ID in EC2, where the files say it.</summary>
    internal string? KnownId => ImportId ?? ExistingId;

    internal Location? Location { get; init; }

    /// <summary>Whether the group is adopted, and its cutover not finished.</summary>
    internal bool IsPending { get; init; }

    /// <summary>Whether only Pulumi's state tells its VPC, as where the program supplies that.</summary>
    internal bool HasUnknownVpc { get; init; }

    /// <summary>Whether it may be in another VPC than the stack's.</summary>
    internal bool IsElsewhere => VpcId is not null || HasUnknownVpc;
}
