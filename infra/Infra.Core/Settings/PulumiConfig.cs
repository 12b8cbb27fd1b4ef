namespace Infra.Core.Settings;

/// <summary>A stack's configuration as Pulumi resolved it, with secrets and environments filled in.</summary>
/// <param name="Project">The project's name.</param>
/// <param name="Get">The value of a full key such as <c>security-groups:vpc</c>, with objects as JSON.</param>
/// <param name="SecretKeys">The full keys whose values hold a secret.</param>
public sealed record PulumiConfig(string? Project, Func<string, string?> Get, IReadOnlySet<string> SecretKeys)
{
    /// <summary>All values, where they came as a whole.</summary>
    internal IReadOnlyDictionary<string, string>? Values { get; init; }
}
