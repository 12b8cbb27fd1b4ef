using System.IO.Enumeration;
using Infra.Core.Settings;
using Infra.Stacks.Writing;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>The other root modules nearby, and the files that they run through links and local modules.</summary>
internal sealed class CodeUsers
{
    private readonly TerraformFolder folder;
    private readonly TerraformCode code;
    private readonly Dictionary<string, HashSet<string>> filesByRoot;

    public CodeUsers(TerraformFolder folder)
    {
        (this.folder, code) = (folder, new TerraformCode(new FileChanges(folder.FullPath)));
        string own = Real(folder.FullPath);
        var all = FoldersWithCode(own).Append(own).Distinct().ToList();
        var called = all.SelectMany(Calls).ToHashSet();
        filesByRoot = all.Where(one => one != own)
            .Where(one => !called.Contains(one) || Directory.Exists(Path.Join(one, ".terraform")))
            .ToDictionary(root => root, FilesOf);
    }

    /// <summary>Whether a file of the root module is a link, or another root module runs it.</summary>
    public bool Share(string file)
    {
        string path = Path.Join(folder.FullPath, file);
        return new FileInfo(path).LinkTarget is not null || Of([path]).Count > 0;
    }

    /// <summary>The root modules that run any of these files.</summary>
    public List<TerraformFolder> Of(IEnumerable<string> fullPaths)
    {
        var real = fullPaths.Select(Real).ToList();
        string here = Real(folder.Surroundings.Folder);
        return
        [
            .. from root in filesByRoot
            where root.Value.Overlaps(real)
            orderby root.Key
            select new TerraformFolder(Path.GetRelativePath(here, root.Key).Replace('\\', '/'), folder.Surroundings),
        ];
    }

    private static string Real(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        var entry = new FileInfo(Path.Join(Real(parent), Path.GetFileName(path)));
        return entry.LinkTarget is not null && Path.Exists(entry.FullName)
            ? Real(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName)
            : entry.FullName;
    }

    // A folder whose code cannot be parsed is not a working root module, so the edits cannot break it.
    private List<HclBlock> ReadableBlocks(string path) => Failure.AsDefault(() => code.Blocks(path)) ?? [];

    private IEnumerable<string> Calls(string path) =>
        ReadableBlocks(path)
            .Select(TerraformCode.LocalFolder)
            .OfType<string>()
            .Select(source => Real(Path.Join(path, source)));

    private HashSet<string> FilesOf(string root)
    {
        List<string> folders = [root];
        for (int i = 0; i < folders.Count; i++)
        {
            folders.AddRange([.. Calls(folders[i]).Except(folders)]);
        }

        return [.. folders.SelectMany(ReadableBlocks).Select(block => block.File.Path).Distinct().Select(RealOfCode)];
    }

    private string RealOfCode(string file) => Real(Path.Combine(folder.FullPath, file));

    // With no repository to mark the edge, the search starts at the folder that holds all of this root's own code.
    private FileSystemEnumerable<string> FoldersWithCode(string own)
    {
        string? top = Projects.RepositoryOf(own);
        bool isRepository = top is not null;
        string start = top ?? Path.GetDirectoryName(own) ?? own;
        foreach (string file in isRepository ? [] : FilesOf(own))
        {
            while (Path.GetRelativePath(start, file).StartsWith("..", StringComparison.Ordinal))
            {
                start = Path.GetDirectoryName(start)!;
            }
        }

        int depth = isRepository ? 12 : 3;
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = depth };
        return new FileSystemEnumerable<string>(Real(start), (ref entry) => entry.Directory.ToString(), options)
        {
            ShouldIncludePredicate = (ref entry) => Path.GetExtension(entry.FileName) is ".tf" or ".tofu",
            ShouldRecursePredicate = (ref entry) =>
                entry.FileName is not "node_modules" && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
        };
    }
}
