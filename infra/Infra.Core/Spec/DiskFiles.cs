using Microsoft.Extensions.FileSystemGlobbing.Abstractions;

namespace Infra.Core.Spec;

/// <summary>The files as they are on disk.</summary>
internal class DiskFiles(string root) : ProjectFiles(root)
{
    public override bool Exists(string path) => File.Exists(Path.Combine(Root, path));

    public override byte[] Read(string path, int maxBytes)
    {
        try
        {
            // Excel keeps a file open while someone edits it.
            using var stream = new FileStream(FullPath(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return ReadAll(stream, path, maxBytes);
        }
        catch (Exception problem) when (problem is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Missing(path);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string reason = Directory.Exists(Path.Combine(Root, path))
                ? "this is a folder: name a file"
                : $"cannot read the file: {problem.Message}";
            throw new InputException(Codes.FileAccess, reason, new Location(path));
        }
    }

    /// <summary>Reads to the end, also from a pipe, whose size is not known beforehand.</summary>
    public static byte[] ReadAll(Stream stream, string name, int maxBytes)
    {
        long known = stream.CanSeek ? stream.Length : 0;
        using var all = known <= maxBytes ? new MemoryStream((int)known) : throw TooLarge(name, maxBytes);
        byte[] chunk = new byte[1 << 16];
        for (int count; (count = stream.Read(chunk)) > 0;)
        {
            all.Write(chunk, 0, all.Length + count <= maxBytes ? count : throw TooLarge(name, maxBytes));
        }

        return all.Length == all.Capacity ? all.GetBuffer() : all.ToArray();
    }

    protected override DirectoryInfoBase Folder(string fullPath) =>
        new LinkedFolder(new(fullPath), Path.TrimEndingDirectorySeparator(fullPath), []);

    /// <summary>
    /// A folder in which a search follows no link to a folder above, and none to the same folder twice.
    /// </summary>
    private sealed class LinkedFolder(DirectoryInfo folder, string realPath, HashSet<string> followed)
        : DirectoryInfoWrapper(folder)
    {
        public override IEnumerable<FileSystemInfoBase> EnumerateFileSystemInfos()
        {
            foreach (var entry in base.EnumerateFileSystemInfos())
            {
                if (entry is not DirectoryInfoBase)
                {
                    yield return entry;
                    continue;
                }

                string own = Path.Combine(realPath, entry.Name);

                // Resolving throws for a folder that has gone since it was listed.
                var link = new DirectoryInfo(own) is { LinkTarget: not null } found ? found : null;
                string? target = link
                    ?.ResolveLinkTarget(returnFinalTarget: true)
                    ?.FullName.TrimEnd(Path.DirectorySeparatorChar);
                if (
                    target is null
                    || (
                        !$"{realPath}{Path.DirectorySeparatorChar}".StartsWith(
                            target + Path.DirectorySeparatorChar,
                            StringComparison.Ordinal
                        ) && followed.Add(target)
                    )
                )
                {
                    yield return new LinkedFolder(new(entry.FullName), target ?? own, followed);
                }
            }
        }
    }
}
