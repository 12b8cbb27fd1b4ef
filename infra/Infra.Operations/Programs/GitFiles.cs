using System.Text;
using Infra.Core.Spec;
using Microsoft.Extensions.FileSystemGlobbing;
using Microsoft.Extensions.FileSystemGlobbing.Abstractions;

namespace Infra.Operations.Programs;

/// <summary>A project's files as they are in a git revision. The work tree is not touched.</summary>
internal sealed class GitFiles : ProjectFiles
{
    private const string Link = "120000";

    private readonly Dictionary<string, (string Mode, string Blob)> files = [];
    private readonly OtherProgram git;

    public GitFiles(string root, string revision, Surroundings surroundings)
        : base(root)
    {
        git = new OtherProgram("git", Root, Codes.FileAccess, surroundings);

        // The repository's folder is found from the project's, so that both are spelt alike through any links.
        string top = Path.GetFullPath(Path.Combine(Root, Text(Git("rev-parse", "--show-cdup")).Trim()));
        foreach (
            string entry in Text(Git("ls-tree", "-r", "-z", "--full-tree", "--end-of-options", revision))
                .Split('\0', StringSplitOptions.RemoveEmptyEntries)
        )
        {
            string[] halves = entry.Split('\t', 2),
                about = halves[0].Split(' ');
            files[Path.GetFullPath(Path.Combine(top, halves[1]))] = (about[0], about[2]);
        }
    }

    /// <summary>Whether git knows the revision. False also outside a repository.</summary>
    public static bool HasRevision(string root, string revision, Surroundings surroundings)
    {
        var git = new OtherProgram("git", root, Codes.FileAccess, surroundings);
        string[] command = ["rev-parse", "--verify", "--end-of-options", $"{revision}^{{tree}}"];
        return new DiagnosticBag().Try(null, () => git.Read(command)) is { Succeeded: true };
    }

    public override bool Exists(string path) => files.ContainsKey(FullPath(path));

    public override byte[] Read(string path, int maxBytes)
    {
        string full = FullPath(path);
        for (int links = 0; links < 8 && files.TryGetValue(full, out var file); links++)
        {
            byte[] content = Git("cat-file", "blob", file.Blob);
            if (file.Mode != Link)
            {
                return content.Length <= maxBytes ? content : throw TooLarge(path, maxBytes);
            }

            full = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(full)!, Text(content)));
        }

        throw Missing(path);
    }

    protected override DirectoryInfoBase Folder(string fullPath) =>
        new InMemoryDirectoryInfo(Path.TrimEndingDirectorySeparator(fullPath), files.Keys);

    private static string Text(byte[] bytes) => Encoding.UTF8.GetString(bytes);

    private byte[] Git(params string[] arguments) =>
        git.Read(arguments) is var run && run.Succeeded
            ? run.Output
            : throw new InputException(Codes.FileAccess, $"git failed: {string.Join('\n', run.Log).Trim()}");
}
