namespace Infra.Core.Roles;

/// <summary>An IAM role to register, with its inline policy.</summary>
public sealed class PlannedRole
{
    internal PlannedRole(string key, string name, string trustPolicy) =>
        (Key, Name, TrustPolicy) = (key, name, trustPolicy);

    public string Key { get; }

    /// <summary>The name of the role, of its policy and of its instance profile.</summary>
    public string Name { get; }

    /// <summary>Who may assume the role, as JSON.</summary>
    public string TrustPolicy { get; }

    /// <summary>The inline policy as JSON, or null for a role with no statements.</summary>
    public string? Policy { get; internal init; }

    /// <summary>Whether an instance uses the role, which takes an instance profile.</summary>
    public bool HasInstanceProfile { get; internal init; }

    public IReadOnlyDictionary<string, string> Tags { get; internal init; } = TagSet.Empty;

    /// <summary>The statements as they are deployed, with their IDs as keys.</summary>
    internal IReadOnlyList<PolicyStatement> Statements { get; init; } = [];
}
