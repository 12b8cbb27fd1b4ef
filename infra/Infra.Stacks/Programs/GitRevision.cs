using System.Diagnostics;
using System.Globalization;
using System.Text;
using Infra.Core.Planning;
using Infra.Core.Settings;

namespace Infra.Stacks.Programs;

/// <summary>The files of one git revision, by full path. The work tree is not touched.</summary>
internal sealed class GitRevision : IDisposable
{
    private const string Link = "120000";

    private readonly Dictionary<string, (string Mode, string Blob)> files = [];
    private readonly Dictionary<string, List<string>> byFolder = [];
    private readonly OtherProgram git;
    private readonly string top;
    private readonly Lock turn = new();
    private readonly Lazy<Scratch> copy;
    private Process? reader;

    private GitRevision(OtherProgram git, string folder, string revision)
    {
        (this.git, Id, copy) = (git, revision, new(WriteOut));

        // The repository's folder is found from the given one, so that both are spelt alike through any links.
        top = Path.TrimEndingDirectorySeparator(
            Path.GetFullPath(Path.Combine(folder, Ask(git, "rev-parse", "--show-cdup") ?? ""))
        );
        string listing = Ask(git, "ls-tree", "-r", "-z", "--full-tree", "--end-of-options", revision)
            ?? throw new InputException(Codes.FileAccess, $"git cannot list the files of {revision}: fetch it again");
        foreach (string entry in listing.Split('\0', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] halves = entry.Split('\t', 2),
                about = halves[0].Split(' ');
            Add(Path.GetFullPath(Path.Combine(top, halves[1])), about[0], about[2]);
        }
    }

    public string Id { get; }

    /// <summary>Null where git does not know the revision, and outside a repository.</summary>
    /// <param name="folder">Any folder of the repository.</param>
    /// <param name="name">A revision, or a day: the last commit of this branch by its end, in UTC.</param>
    /// <param name="surroundings">Where git is found.</param>
    public static GitRevision? Find(string folder, string name, Surroundings surroundings)
    {
        var git = new OtherProgram("git", folder, Codes.FileAccess, surroundings);
        string? tree = Ask(git, "rev-parse", "--verify", "--end-of-options", $"{name}^{{tree}}");
        if (tree is null && DateOnly.TryParseExact(name, "O", CultureInfo.InvariantCulture, default, out _))
        {
            tree = Ask(git, "rev-list", "-1", "--first-parent", $"--before={name} 23:59:59 +0000", "HEAD");
        }

        if (tree is "")
        {
            throw new InputException(
                Codes.Usage,
                $"this clone has no commit as old as {name}: give a later day, or fetch the whole history"
            );
        }

        return tree is null ? null : new GitRevision(git, folder, tree);
    }

    /// <summary>Says which commit the files in a folder are. Null outside a repository.</summary>
    public static string? Describe(string folder, Surroundings surroundings)
    {
        var git = new OtherProgram("git", folder, Codes.FileAccess, surroundings);
        string? commit = Ask(git, "log", "-1", "--no-show-signature", "--format=%H of %cs");
        return commit is null ? null
            : Ask(git, "status", "--porcelain") is "" ? $"This shows the commit {commit}."
            : $"This shows the commit {commit}, and a work tree with changes that are not committed.";
    }

    /// <summary>The commits that deleted a stack file under a folder, the newest first. Null outside git.</summary>
    public static string[]? DeletingStacks(string folder, Surroundings surroundings)
    {
        var git = new OtherProgram("git", folder, Codes.FileAccess, surroundings);
        string[] options = ["--diff-filter=D", "--no-renames", "--no-show-signature", "--format=%H"];
        return Ask(git, ["log", .. options, "--", ":(glob)**/Pulumi.*.y*ml"])
            ?.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    /// <summary>Whether a clone lacks the older commits.</summary>
    public static bool IsShallow(string folder, Surroundings surroundings) =>
        Ask(new("git", folder, Codes.FileAccess, surroundings), "rev-parse", "--is-shallow-repository") == "true";

    /// <summary>The stacks of this revision.</summary>
    /// <param name="folder">Is searched also if it is in a folder that a search passes over.</param>
    /// <param name="sourceOf">Says how to load each.</param>
    /// <param name="isWhole">Whether they are checked together.</param>
    public Repository Stacks(string folder, Func<RepositoryStack, IStackSource> sourceOf, bool isWhole = false)
    {
        IEnumerable<string> Roots(string start) =>
            from path in Under(start)
            where Path.GetFileName(path) is "Pulumi.yaml" or "Pulumi.yml"
            where !Path.GetRelativePath(start, path).Split(Path.DirectorySeparatorChar).Any(Projects.IsSkipped)
            select Path.GetDirectoryName(path)!;
        return new(() => Roots(top).Union(Roots(folder)).Select(root => new GitFiles(root, this)), sourceOf)
        {
            IsWhole = isWhole,
        };
    }

    /// <summary>Where a folder is in a copy of the revision, which the first call writes.</summary>
    public string OnDisk(string folder) => InCopy(copy.Value, folder);

    public bool Has(string path) => files.ContainsKey(path);

    /// <summary>The files at any depth under a folder.</summary>
    public List<string> Under(string folder) => byFolder.GetValueOrDefault(folder) ?? [];

    /// <summary>Null for a file that is not there. It follows links.</summary>
    public byte[]? Read(string path)
    {
        for (int links = 0; links < 8 && files.TryGetValue(path, out var file); links++)
        {
            byte[]? content = Blob(file.Blob);
            if (file.Mode != Link || content is null)
            {
                return content;
            }

            path = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(path)!, Encoding.UTF8.GetString(content)));
        }

        return null;
    }

    public void Dispose()
    {
        reader?.StandardInput.Close();
        reader?.Dispose();
        if (copy.IsValueCreated)
        {
            copy.Value.Dispose();
        }
    }

    private static string? Ask(OtherProgram git, params string[] arguments) =>
        git.TryRead(arguments) is { Succeeded: true } run
            ? Encoding.UTF8.GetString(run.Output).TrimEnd('\n', '\r')
            : null;

    private string InCopy(Scratch scratch, string path) =>
        Path.GetFullPath(Path.GetRelativePath(top, path), scratch.At("revision"));

    private Scratch WriteOut()
    {
        var scratch = new Scratch();
        foreach (string path in files.Keys)
        {
            if (Read(path) is { } content)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(InCopy(scratch, path))!);
                File.WriteAllBytes(InCopy(scratch, path), content);
            }
        }

        return scratch;
    }

    private void Add(string path, string mode, string blob)
    {
        files[path] = (mode, blob);
        for (string? up = Path.GetDirectoryName(path); up?.Length >= top.Length; up = Path.GetDirectoryName(up))
        {
            byFolder.TryAdd(up, []);
            byFolder[up].Add(path);
        }
    }

    // Git answers with a line 'ID TYPE SIZE', the content, and a line break. A start for each file would take longer.
    private byte[]? Blob(string id)
    {
        lock (turn)
        {
            reader ??= git.StartTalking("cat-file", "--batch");
            reader.StandardInput.Write($"{id}\n");
            reader.StandardInput.Flush();
            var answers = reader.StandardOutput.BaseStream;
            var line = new StringBuilder();
            for (int next; (next = answers.ReadByte()) is not (-1 or '\n');)
            {
                line.Append((char)next);
            }

            if (line.ToString().Split(' ') is not [_, _, var size])
            {
                return null;
            }

            byte[] content = new byte[int.Parse(size, CultureInfo.InvariantCulture)];
            answers.ReadExactly(content);
            answers.ReadByte();
            return content;
        }
    }
}
