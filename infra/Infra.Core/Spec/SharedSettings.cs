namespace Infra.Core.Spec;

/// <summary>One key of a repository's <c>security-groups.yaml</c>.</summary>
/// <param name="Pattern">The stacks that it is for.</param>
/// <param name="Place">Its line.</param>
internal sealed record SharedSection(string Pattern, Location Place);

/// <summary>A path or pattern in a setting, from the project's folder.</summary>
internal sealed record ListedPath(string Pattern, Location? Place)
{
    /// <summary>Whether the repository lists it, and not the stack.</summary>
    public bool IsShared { get; init; }

    /// <summary>What to do where it matches nothing.</summary>
    public string Fix => $"check the path, which is relative to {(IsShared ? "this file" : "Pulumi.yaml")}";
}

/// <summary>What the repository gives a stack, beyond the values that join the stack's own.</summary>
internal sealed record SharedSettings
{
    /// <summary>Those for other stacks too.</summary>
    public IReadOnlyList<SharedSection> Sections { get; init; } = [];

    public IReadOnlyList<ListedPath> Policy { get; init; } = [];

    public IReadOnlyList<ListedPath> VariableFiles { get; init; } = [];

    public IReadOnlyList<Finding> FailOn { get; init; } = [];

    /// <summary>The values from those files of variables, by name.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Variables { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();

    /// <summary>A policy may depend on such a variable, so a stack's own value would lift it.</summary>
    public static string Redefined(string name) =>
        $"security-groups.yaml gives every stack ${{{name}}}, and a stack cannot change it: use another name here";
}
