namespace Infra.Core.Spec;

/// <summary>
/// Rules that someone else manages in the stack's groups. A rule must match each pattern that is given, where <c>*</c>
/// is any text.
/// </summary>
public sealed record ForeignRuleSpec
{
    /// <summary>The group's key or name.</summary>
    public string? Group { get; init; }

    public string? Description { get; init; }

    /// <summary><c>KEY</c> or <c>KEY=VALUE</c>.</summary>
    public string? Tag { get; init; }

    internal Location? Location { get; init; }

    internal bool Covers(string key, string name) =>
        Group is null || Pattern.Matches(Group.ToLowerInvariant(), key) || Pattern.Matches(Group, name);

    internal bool Describes(string? description, IReadOnlyDictionary<string, string> tags) =>
        (Description is null || Pattern.Matches(Description, description ?? "")) && (Tag is null || tags.Any(HasTag));

    private bool HasTag(KeyValuePair<string, string> tag)
    {
        string[] parts = Tag!.Split('=', 2);
        return Pattern.Matches(parts[0], tag.Key) && (parts.Length == 1 || Pattern.Matches(parts[1], tag.Value));
    }
}
