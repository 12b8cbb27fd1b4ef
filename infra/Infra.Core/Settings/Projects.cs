using Infra.Core.Reading.Settings;

namespace Infra.Core.Settings;

/// <summary>Finds Pulumi projects on disk.</summary>
internal static class Projects
{
    // Outside git nothing marks the top, and the folder above a project may be a very large one.
    private const int DepthOutsideGit = 3;

    private static readonly EnumerationOptions Plain = new()
    {
        AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
    };

    /// <summary>The top of the git repository that a folder is in, if it is in one.</summary>
    public static string? RepositoryOf(string folder)
    {
        var top = new DirectoryInfo(folder);
        while (top is not null && !Path.Exists(Path.Combine(top.FullName, ".git")))
        {
            top = top.Parent;
        }

        return top?.FullName;
    }

    /// <summary>The project that a folder is in, if any.</summary>
    public static string? Around(string? folder)
    {
        while (folder is not null && !PulumiProject.IsAt(folder))
        {
            folder = Path.GetDirectoryName(folder);
        }

        return folder is null ? null : Path.TrimEndingDirectorySeparator(folder);
    }

    /// <summary>
    /// The projects of the git repository around a folder. Outside git, those under the folder above its project.
    /// </summary>
    public static List<string> Near(string folder) =>
        RepositoryOf(folder) is { } top
            ? Under(top)
            : Under(Path.GetDirectoryName(Around(folder)) ?? folder, DepthOutsideGit);

    /// <summary>Whether a search for projects passes over a folder of this name.</summary>
    public static bool IsSkipped(string name) =>
        name is ['.', ..] or "bin" or "obj" or "node_modules" or "fixtures" or "testdata" or "examples";

    /// <summary>The folders of the projects at or under a folder, sorted.</summary>
    public static List<string> Under(string folder, int depth = int.MaxValue)
    {
        List<string> found = PulumiProject.IsAt(folder) ? [Path.TrimEndingDirectorySeparator(folder)] : [];
        foreach (string inner in depth == 0 ? [] : Directory.GetDirectories(folder, "*", Plain))
        {
            if (!IsSkipped(Path.GetFileName(inner)))
            {
                found.AddRange(Under(inner, depth - 1));
            }
        }

        found.Sort(StringComparer.Ordinal);
        return found;
    }
}
