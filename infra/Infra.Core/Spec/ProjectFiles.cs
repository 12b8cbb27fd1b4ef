using Microsoft.Extensions.FileSystemGlobbing;
using Microsoft.Extensions.FileSystemGlobbing.Abstractions;

namespace Infra.Core.Spec;

/// <summary>A project's files: on disk, in a git revision, or as they will be after a write.</summary>
internal abstract class ProjectFiles(string root)
{
    public string Root { get; } = Path.GetFullPath(root);

    public abstract bool Exists(string path);

    /// <exception cref="InputException">The file is missing, unreadable or larger than the limit.</exception>
    public abstract byte[] Read(string path, int maxBytes);

    /// <summary>The sorted files that a glob pattern matches. A plain path gives itself, present or not.</summary>
    public List<string> Match(string pattern)
    {
        pattern = pattern.Replace('\\', '/');
        if (pattern.Contains('\0'))
        {
            return [];
        }

        int star = pattern.IndexOf('*');
        if (star < 0)
        {
            return [Normalise(pattern)];
        }

        int split = pattern.LastIndexOf('/', star) + 1;
        string folder = pattern[..split],
            rest = pattern[split..];
        if (rest.Split('/').Contains(".."))
        {
            return [];
        }

        // Excel and macOS leave such files beside the real ones.
        static bool IsLitter(string path) => Path.GetFileName(path) is ['~', '$', ..] or ['.', '_', ..];
        return
        [
            .. new Matcher()
                .AddInclude(rest)
                .Execute(Folder(FullPath(folder)))
                .Files.Select(match => Normalise(folder + match.Path))
                .Where(path => !IsLitter(path))
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>The files with these names in a folder and above it, up to the top of its repository.</summary>
    public IEnumerable<string> Above(string folder, string[] names)
    {
        string start = Path.TrimEndingDirectorySeparator(FullPath(folder));
        for (string? up = start; up is not null; up = Path.GetDirectoryName(up))
        {
            var here = names.Select(name => Path.GetRelativePath(Root, Path.Combine(up, name)).Replace('\\', '/'));
            foreach (string path in here.Where(Exists))
            {
                yield return path;
            }

            if (Path.Exists(Path.Combine(up, ".git")))
            {
                yield break;
            }
        }
    }

    public string FullPath(string path) => Path.GetFullPath(Path.Combine(Root, path));

    /// <summary>A place in these files, with the path from another folder.</summary>
    public Location SeenFrom(string folder, Location place) =>
        place with
        {
            File = Path.GetRelativePath(folder, FullPath(place.File)).Replace('\\', '/'),
        };

    protected abstract DirectoryInfoBase Folder(string fullPath);

    protected static InputException Missing(string path) => new(
        Codes.FileAccess,
        "there is no such file: check the path",
        new Location(path)
    );

    protected static InputException TooLarge(string path, int maxBytes) =>
        Limits.Exceeded(
            "MiB in one file",
            maxBytes >> 20,
            "check that it is the right file, or split it",
            new Location(path)
        );

    private string Normalise(string path) =>
        Path.IsPathRooted(path) ? path : Path.GetRelativePath(Root, FullPath(path)).Replace('\\', '/');
}
