namespace Infra.Stacks.Live;

/// <summary>The kinds that the manual lists. In JSON they are in lower case.</summary>
internal enum BlockerKind
{
    Account,
    Attached,
    Backend,
    Closes,
    Cutover,
    Digest,
    Duplicate,
    Exclusive,
    Gap,
    Gone,
    Killed,
    Moved,
    Name,
    Named,
    Preview,
    Project,
    Protected,
    Quota,
    Stale,
    Used,
    Wait,

    // Those of a Terraform plan.
    Changed,
    Created,
    Destroyed,
    Managed,
    Output,
    Pending,
    Unowned,
}

/// <summary>A reason why a deployment would fail, or do harm unasked.</summary>
/// <param name="Kind">Which check found it.</param>
/// <param name="Resource">The resource's name in Pulumi, or its address in Terraform.</param>
/// <param name="Message">What would happen.</param>
/// <param name="Fix">The way out.</param>
internal sealed record Blocker(BlockerKind Kind, string? Resource, string Message, string Fix);
