using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace Infra.Core.Spec;

/// <summary>A group's own settings. A group that only has rules needs none.</summary>
public sealed record GroupSpec
{
    public GroupSpec(string key, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
        : this(key, new Location(file, line)) { }

    [JsonConstructor]
    internal GroupSpec(string key, Location location) => (Key, Location) = (Model.Key.Parse(key), location);

    public string Key { get; }

    public Location Location { get; internal init; }

    /// <summary>
    /// The ID of a group that other code owns. The stack adds its rules to it, and never touches the group itself.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>Whether Pulumi refuses to replace or delete the group. Null takes the stack's setting.</summary>
    public bool? Protect { get; init; }

    /// <summary>The name in AWS. The default is <c>KEY-STACK</c>.</summary>
    public string? Name { get; init; }

    public string? Description { get; init; }

    /// <summary>The group's VPC, where it is not the stack's.</summary>
    public string? VpcId { get; init; }

    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    /// <summary>Whether a deployment revokes the group's other rules. Null takes the stack's setting.</summary>
    public bool? Exclusive { get; init; }

    /// <summary>The key of the group that replaces this one. Whatever names this group holds for both.</summary>
    public string? Successor { get; init; }

    /// <summary>Whether the group is to be deleted, so that its key means its successor alone.</summary>
    public bool Retired { get; init; }

    /// <summary>The keys that the group had before, oldest first.</summary>
    public IReadOnlyList<string> RenamedFrom { get; init; } = [];
}

/// <summary>Takes over the VPC's default group, under the key <c>default</c>.</summary>
/// <param name="ManageIngress">Adds a rule for all traffic from the group itself.</param>
/// <param name="ManageEgress">Adds a rule for all traffic to 0.0.0.0/0.</param>
public sealed record DefaultGroupSpec(bool ManageIngress, bool ManageEgress);
