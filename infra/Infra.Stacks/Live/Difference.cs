using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Live;

/// <summary>In JSON these are in lower case.</summary>
internal enum DifferenceKind
{
    Missing,
    Stray,
    Changed,

    /// <summary>A rule that the stack leaves to someone else.</summary>
    Foreign,

    /// <summary>A rule that another stack has yet to deploy, for its end of a flow with this one.</summary>
    Waiting,

    /// <summary>What is not in the files, where a program that sgctl has not seen may have added it.</summary>
    Unknown,

    /// <summary>What is not in the plan, and Pulumi holds for the program. It is never reported.</summary>
    InCode,
}

/// <summary>One way in which EC2 differs from the stack.</summary>
/// <param name="Kind">Which way.</param>
/// <param name="Group">The group's key, or a stray group's ID.</param>
/// <param name="IsTraffic">False for descriptions, tags and IDs, which change nothing that is allowed.</param>
/// <param name="Message">What differs.</param>
internal sealed record Difference(DifferenceKind Kind, string Group, bool IsTraffic, string Message)
{
    public Rule? Rule { get; init; }

    public string? LiveId { get; init; }

    public Location? Location { get; init; }

    /// <summary>A live rule that has no row, with its description and tags.</summary>
    public RuleSpec? Spec { get; init; }

    /// <summary>For a stray rule, its row in the columns of <see cref="RuleCsv"/>.</summary>
    public string? Row { get; init; }

    /// <summary>The same in the columns of the stack's own file.</summary>
    public KeepingRow? Keep { get; init; }

    /// <summary>For a stray rule, the command that revokes it.</summary>
    public string? Revoke { get; init; }

    /// <summary>For what is missing, "removed" or "not deployed", where Pulumi's state could be read.</summary>
    public string? Cause { get; init; }

    /// <summary>Whether it is in EC2, and not in the plan.</summary>
    public bool HasNoRow => Kind is DifferenceKind.Stray or DifferenceKind.Unknown || IsAccounted;

    /// <summary>Whether someone is known to want it there, so that it is no drift.</summary>
    public bool IsAccounted => Kind is DifferenceKind.Foreign or DifferenceKind.InCode;

    public string KindName => Kind.ToString().ToLowerInvariant();

    /// <summary>A difference in what a row allows.</summary>
    public static Difference Of(DifferenceKind kind, PlannedRule row, string? liveId) =>
        new(kind, row.Rule.Group, true, row.Rule.ToString())
        {
            Rule = row.Rule,
            LiveId = liveId,
            Location = row.Location,
        };

    /// <summary>A live rule that has no row.</summary>
    /// <param name="change">The rule, as a stray or as a foreign one.</param>
    /// <param name="keys">The keys of the stack's groups by ID.</param>
    /// <param name="region">The region for the command that revokes it.</param>
    public static Difference Undeclared(RuleChange change, IReadOnlyDictionary<string, string> keys, string? region)
    {
        var (live, isStray) = (change.Live!, change.Pairing == Pairing.Stray);
        var row = live.ToRow(keys);
        return new(isStray ? DifferenceKind.Stray : DifferenceKind.Foreign, row.Rule.Group, true, row.Rule.ToString())
        {
            Rule = row.Rule,
            LiveId = live.Id,
            Spec = row,
            Row = isStray ? RuleCsv.Lines([row]).TrimEnd('\n') : null,
            Revoke = isStray ? live.RevokeCommand(region) : null,
        };
    }
}
