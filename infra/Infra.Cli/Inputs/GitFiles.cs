using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Infra.Core.Spec;
using Microsoft.Extensions.FileSystemGlobbing;
using Microsoft.Extensions.FileSystemGlobbing.Abstractions;

namespace Infra.Cli.Inputs;

/// <summary>A project's files as they are in a git revision. The work tree is not touched.</summary>
internal sealed class GitFiles : ProjectFiles
{
    private const string Link = "120000";

    private readonly Dictionary<string, (string Mode, string Blob)> files = [];

    public GitFiles(string root, string revision)
        : base(root)
    {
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
    public static bool HasRevision(string root, string revision) =>
        new DiagnosticBag().Try(null, () =>
            Run(root, "rev-parse", "--verify", "--end-of-options", $"{revision}^{{tree}}")
        )
            is not null;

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

    private byte[] Git(params string[] arguments) => Run(Root, arguments);

    private static byte[] Run(string folder, params string[] arguments)
    {
        try
        {
            using var git = Process.Start(
                new ProcessStartInfo("git", arguments)
                {
                    WorkingDirectory = folder,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
            var errors = git.StandardError.ReadToEndAsync();
            byte[] output = DiskFiles.ReadAll(git.StandardOutput.BaseStream, "git", Limits.JsonBytes);
            git.WaitForExit();
            return git.ExitCode == 0
                ? output
                : throw new InputException(CommandMessages.GitFailed(errors.Result.Trim()));
        }
        catch (Win32Exception)
        {
            throw new InputException(CommandMessages.NoGit());
        }
    }
}
