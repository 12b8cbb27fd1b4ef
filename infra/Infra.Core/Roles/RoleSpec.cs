namespace Infra.Core.Roles;

/// <summary>An IAM role with one inline policy.</summary>
public sealed record RoleSpec(string Key, IReadOnlyList<PolicyStatement> Statements)
{
    internal const string Ec2 = "ec2.amazonaws.com";

    /// <summary>The name in AWS. The default is <c>KEY-STACK</c>.</summary>
    public string? Name { get; init; }

    /// <summary>The AWS services that may assume the role.</summary>
    public IReadOnlyList<string> AssumedBy { get; init; } = [Ec2];

    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    internal Location? Location { get; init; }
}

/// <summary>One statement of a policy. Its key becomes the statement's ID.</summary>
public sealed record PolicyStatement(string Key, IReadOnlyList<string> Actions, IReadOnlyList<string> Resources)
{
    /// <summary><c>Allow</c> or <c>Deny</c>.</summary>
    public string Effect { get; init; } = "Allow";

    public IReadOnlyList<PolicyCondition> Conditions { get; init; } = [];

    internal Location? Location { get; init; }
}

/// <summary>A condition, such as <c>StringEquals</c> on <c>aws:RequestedRegion</c>.</summary>
public sealed record PolicyCondition(string Test, string Variable, IReadOnlyList<string> Values);
