namespace Infra.Stacks.Programs;

/// <summary>What a run of sgctl was started in, and hands on to the programs that it runs.</summary>
/// <param name="Folder">The working directory, as a full path.</param>
/// <param name="Variables">The environment.</param>
/// <param name="Log">Takes progress, and what other programs print.</param>
internal sealed record Surroundings(string Folder, IReadOnlyDictionary<string, string> Variables, TextWriter Log)
{
    /// <summary>A variable's value, or null where it is unset or empty.</summary>
    public string? Variable(string name) => Variables.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    /// <summary>Where a path of the command line leads.</summary>
    public string At(string path) => Path.GetFullPath(Path.Combine(Folder, path));

    /// <summary>What a printed command needs to find a project from here.</summary>
    public string ProjectOption(string root) =>
        Path.GetRelativePath(Folder, root) is var path && path == "." ? "" : $" --project {Writing.Shell.Quote(path)}";
}
