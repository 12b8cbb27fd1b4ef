namespace Infra.Stacks.Live;

/// <summary>Something other than an interface or a rule of this VPC that depends on a group.</summary>
/// <param name="GroupId">The group.</param>
/// <param name="What">The user, and what deleting the group does to it.</param>
/// <param name="Fix">How to make it let go. Null where nothing would start from it as things are.</param>
internal sealed record GroupUse(string GroupId, string What, string? Fix);

/// <summary>The uses of some groups.</summary>
/// <param name="Found">Those that were seen.</param>
/// <param name="Unknown">The questions that could not be asked, each with the reason.</param>
internal sealed record GroupUses(List<GroupUse> Found, List<string> Unknown);
