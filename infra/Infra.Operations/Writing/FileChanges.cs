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

    /// <summary>
    /// Writes a file that only ever holds our output, which has the marker. Any other file is refused.
    /// </summary>
    public void WriteOwn(string path, string marker, string text)
    {
        if (Exists(path) && Read(path, int.MaxValue).AsSpan().IndexOf(Encoding.UTF8.GetBytes(marker)) < 0)
        {
            throw new InputException(
                Codes.FileAccess,
                "sgctl did not write this file: move it, or choose another --out",
                new(path)
            );
        }

        Write(path, text);
    }

    /// <summary>
    /// Writes every file, or leaves all of them as they were. After a kill, <see cref="WriteJournal"/> decides.
    /// </summary>
    public void Commit()
    {
        using var interrupts = new HeldInterrupts();
        var undo = new Stack<Action>();
        string current = Root;
        try
        {
            var targets = staged.Keys.ToDictionary(path => path, path => Target(current = path));
            using var journal = staged.Count > 1 ? StartJournal(targets.Values, undo) : null;

            // All content goes to disk before any file is replaced, so a full disk changes nothing.
            foreach (var (path, content) in staged)
            {
                WriteDraft(targets[current = path], content, undo);
            }

            journal?.MarkReady();
            foreach (var (path, target) in targets)
            {
                current = path;
                byte[]? old = File.Exists(target) ? File.ReadAllBytes(target) : null;
                File.Move(WriteJournal.DraftOf(target), target, overwrite: true);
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

    private string Target(string path)
    {
        var file = new FileInfo(FullPath(path));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(true)!.FullName;
    }

    private WriteJournal StartJournal(IEnumerable<string> targets, Stack<Action> undo)
    {
        CreateFolder(Path.TrimEndingDirectorySeparator(Root), undo);
        return new WriteJournal(Root, targets);
    }

    private static void WriteDraft(string target, byte[] content, Stack<Action> undo)
    {
        CreateFolder(Path.GetDirectoryName(target)!, undo);
        string draft = WriteJournal.DraftOf(target);
        File.Delete(draft);
        using (var stream = new FileStream(draft, FileMode.CreateNew))
        {
            undo.Push(() => File.Delete(draft));
            stream.Write(content);
            WriteJournal.Flush(stream);
        }

        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }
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
