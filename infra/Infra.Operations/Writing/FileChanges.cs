using System.Text;
using Infra.Core.Spec;

namespace Infra.Operations.Writing;

/// <summary>Files to write together. Until <see cref="Commit"/> they are seen only through this object.</summary>
internal sealed class FileChanges(string root) : DiskFiles(root)
{
    private readonly OrderedDictionary<string, byte[]> staged = [];

    /// <summary>The files whose content changes, in the order in which they are written.</summary>
    public IReadOnlyList<string> Paths => staged.Keys;

    public override bool Exists(string path) => staged.ContainsKey(path) || base.Exists(path);

    public override byte[] Read(string path, int maxBytes) =>
        staged.TryGetValue(path, out byte[]? content) ? content : base.Read(path, maxBytes);

    public void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public void Write(string path, byte[] content)
    {
        if (base.Exists(path) && base.Read(path, int.MaxValue).AsSpan().SequenceEqual(content))
        {
            staged.Remove(path);
        }
        else
        {
            staged[path] = content;
        }
    }

    /// <summary>Writes every file, or leaves all of them as they were.</summary>
    public void Commit()
    {
        var undo = new Stack<Action>();
        string current = "";
        try
        {
            // All content goes to disk before any file is replaced, so a full disk changes nothing.
            var moves = new List<(string Path, string Draft, string Target)>();
            foreach (var (path, content) in staged)
            {
                current = path;
                var file = new FileInfo(FullPath(path));
                string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(true)!.FullName;
                moves.Add((path, WriteDraft(target, content, undo), target));
            }

            foreach (var (path, draft, target) in moves)
            {
                current = path;
                byte[]? old = File.Exists(target) ? File.ReadAllBytes(target) : null;
                File.Move(draft, target, overwrite: true);
                undo.Push(old is null ? () => File.Delete(target) : () => File.WriteAllBytes(target, old));
            }
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            while (undo.TryPop(out var step))
            {
                step();
            }

            throw new InputException(
                Codes.FileAccess,
                $"cannot write the file, so nothing was changed: {problem.Message}",
                new Location(current)
            );
        }
    }

    private static string WriteDraft(string target, byte[] content, Stack<Action> undo)
    {
        CreateFolder(Path.GetDirectoryName(target)!, undo);
        string draft = $"{target}.{Environment.ProcessId}.tmp";
        using (var stream = new FileStream(draft, FileMode.CreateNew))
        {
            undo.Push(() => File.Delete(draft));
            stream.Write(content);
            stream.Flush(flushToDisk: true);
        }

        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }

        return draft;
    }

    private static void CreateFolder(string folder, Stack<Action> undo)
    {
        if (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
        {
            CreateFolder(parent, undo);
            Directory.CreateDirectory(folder);
            undo.Push(() => Directory.Delete(folder));
        }
    }
}
