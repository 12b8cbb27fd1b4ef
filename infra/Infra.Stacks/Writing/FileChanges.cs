using System.Text;
using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>Files to write together. Until <see cref="Commit"/> they are seen only through this object.</summary>
internal sealed class FileChanges(string root) : DiskFiles(root)
{
    private readonly OrderedDictionary<string, byte[]?> staged = [];

    // Each file as it was first seen. Null is a file that was not there.
    private readonly Dictionary<string, byte[]?> originals = [];

    /// <summary>The files whose content changes, in the order in which they are written.</summary>
    public IReadOnlyList<string> Paths => staged.Keys;

    public override bool Exists(string path) =>
        staged.TryGetValue(path, out byte[]? content) ? content is not null : base.Exists(path);

    public override byte[] Read(string path, int maxBytes) =>
        (
            staged.TryGetValue(path, out byte[]? content)
                ? content
                : Original(path, maxBytes) ?? base.Read(path, maxBytes)
        ) ?? throw Missing(path);

    public void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    /// <summary>Stages a file's content, or with null its deletion.</summary>
    public void Write(string path, byte[]? content)
    {
        if (
            Original(path, int.MaxValue) is { } old
                ? content is not null && old.AsSpan().SequenceEqual(content)
                : content is null
        )
        {
            staged.Remove(path);
        }
        else
        {
            staged[path] = content;
        }
    }

    /// <summary>The file that a write changes, which for a link is the one that it leads to.</summary>
    public string Target(string path)
    {
        var file = new FileInfo(FullPath(path));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(true)!.FullName;
    }

    /// <summary>Takes a committed write back. It refuses if one of its files has changed since.</summary>
    public void Undo()
    {
        var back = new FileChanges(Root);
        foreach (var (path, content) in staged.Reverse())
        {
            back.originals[path] = content;
            back.Write(path, originals[path]);
        }

        back.Commit();
        staged.Clear();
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
            var entries = staged.ToDictionary(
                file => file.Key,
                file => new JournalEntry(Target(current = file.Key), originals[file.Key], file.Value)
            );
            if (entries.FirstOrDefault(file => !Drafts.Holds(file.Value.Target, file.Value.Before)).Key is { } edited)
            {
                throw new InputException(
                    Codes.FileAccess,
                    "this file changed while sgctl ran, so nothing was written: run the command again",
                    new Location(edited)
                );
            }

            using var journal = staged.Count > 1 ? StartJournal(entries.Values, undo) : null;
            // All content goes to disk before any file is replaced, so a full disk changes nothing.
            foreach (var (path, (target, _, content)) in entries)
            {
                current = path;
                CreateFolder(Path.GetDirectoryName(target)!, undo);
                undo.Push(() =>
                {
                    if (File.Exists(Drafts.Of(target)))
                    {
                        File.Delete(Drafts.Of(target));
                    }
                });
                Drafts.Write(target, content);
            }

            journal?.MarkReady();
            foreach (var (path, (target, old, content)) in entries)
            {
                current = path;
                Drafts.Publish(target, content);
                undo.Push(() => Drafts.Replace(target, old));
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

    private byte[]? Original(string path, int maxBytes)
    {
        if (!originals.TryGetValue(path, out byte[]? bytes))
        {
            bytes = base.Exists(path) ? base.Read(path, maxBytes) : null;
            originals[path] = bytes;
        }

        return bytes;
    }

    private WriteJournal StartJournal(IEnumerable<JournalEntry> entries, Stack<Action> undo)
    {
        CreateFolder(Path.TrimEndingDirectorySeparator(Root), undo);
        return new WriteJournal(Root, entries);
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
