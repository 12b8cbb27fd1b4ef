namespace Infra.Core.Spec;

/// <summary>What a look-up asks for.</summary>
internal enum LookupKind
{
    PrefixList,
    Group,
    Subnets,
    Vpc,
    Stack,
    TerraformDir,
}

/// <summary>A variable whose values <c>sgctl lock</c> finds outside the project.</summary>
/// <param name="Name">The variable.</param>
/// <param name="Kind">What it asks for.</param>
/// <param name="Target">The name of the list, group, VPC or stack, or the folder. Null where tags alone decide.</param>
/// <param name="Location">Its setting.</param>
internal sealed record Lookup(string Name, LookupKind Kind, string? Target, Location Location)
{
    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    public string? VpcId { get; init; }

    public string? Output { get; init; }

    /// <summary>The group that it asks for, if it is of <c>groupIds.KEY</c>.</summary>
    /// <param name="ownProject">The project of a stack that is given as STACK or ORG/STACK.</param>
    public RemoteGroup? GroupOfStack(string ownProject) =>
        Kind == LookupKind.Stack && Output?.Split('.', 2) is ["groupIds", var key] && Target!.Split('/') is var parts
            ? new(parts.Length == 3 ? parts[1] : ownProject, parts[^1], key)
            : null;

    /// <summary>
    /// The question in words. The lock file keeps it, so that an answer to another one is never used.
    /// </summary>
    public string Query =>
        string.Join(
            ' ',
            new[]
            {
                Kind.ToString().ToLowerInvariant(),
                Target,
                Tags.Count > 0 ? $"tagged {TagSet.Format(Tags)}" : null,
                VpcId is null ? null : $"in {VpcId}",
                Output is null ? null : $"output {Output}",
            }.OfType<string>()
        );
}
