using Infra.Core.Spec;
using Microsoft.Extensions.FileSystemGlobbing;
using Microsoft.Extensions.FileSystemGlobbing.Abstractions;

namespace Infra.Stacks.Programs;

/// <summary>A project's files as they are in a git revision.</summary>
internal sealed class GitFiles(string root, GitRevision revision) : ProjectFiles(root)
{
    public GitRevision Revision => revision;

    public override bool Exists(string path) => revision.Has(FullPath(path));

    public override byte[] Read(string path, int maxBytes) =>
        revision.Read(FullPath(path)) switch
        {
            null => throw Missing(path),
            var content => content.Length <= maxBytes ? content : throw TooLarge(path, maxBytes),
        };

    protected override DirectoryInfoBase Folder(string fullPath)
    {
        string folder = Path.TrimEndingDirectorySeparator(fullPath);
        return new InMemoryDirectoryInfo(folder, revision.Under(folder));
    }
}
