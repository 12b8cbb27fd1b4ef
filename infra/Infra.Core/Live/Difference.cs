namespace Infra.Core.Live;

/// <summary>One way in which EC2 differs from the stack.</summary>
/// <param name="Kind"><c>missing</c>, <c>stray</c> or <c>changed</c>.</param>
/// <param name="Group">The group's key, or a stray group's ID.</param>
/// <param name="IsTraffic">False for descriptions, tags and IDs, which change nothing that is allowed.</param>
/// <param name="Message">What differs.</param>
internal sealed record Difference(string Kind, string Group, bool IsTraffic, string Message)
{
    public Rule? Rule { get; init; }

    public string? LiveId { get; init; }

    public Location? Location { get; init; }

    /// <summary>For a stray rule, the CSV row that keeps it.</summary>
    public string? Row { get; init; }

    /// <summary>For a stray rule, the command that revokes it.</summary>
    public string? Revoke { get; init; }
}
