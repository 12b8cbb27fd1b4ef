using System.Text;
using Infra.Core.Reading.Files;

namespace Infra.Stacks.Writing;

/// <summary>One file of a write. Null content is a file that is not there.</summary>
internal sealed record JournalEntry(string Target, byte[]? Before, byte[]? After);

/// <summary>
/// Lists the files of a write while it runs, so that the next run can complete or undo one that was killed.
/// </summary>
internal sealed class WriteJournal : IDisposable
{
    private const string Ready = "(all drafts are complete)",
        Absent = "-";
    private readonly FileStream stream;

    public WriteJournal(string root, IEnumerable<JournalEntry> entries)
    {
        // The lock tells a write that still runs from one that was killed.
        stream = new FileStream(
            Path.Combine(root, UnfinishedWrite.JournalName),
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.None,
            0,
            FileOptions.DeleteOnClose
        );
        try
        {
            Add(
                string.Join(
                    '\n',
                    entries.Select(entry =>
                        $"{Path.GetRelativePath(root, entry.Target)}\t{Encode(entry.Before)}\t{Encode(entry.After)}"
                    )
                )
            );
        }
        catch (IOException)
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Completes a killed write if none of its remaining files has changed since, and else undoes it. It never
    /// overwrites an edit.
    /// </summary>
    /// <returns>Whether there was such a write.</returns>
    public static bool Recover(string root)
    {
        string path = Path.Combine(root, UnfinishedWrite.JournalName);
        if (!File.Exists(path))
        {
            return false;
        }

        try
        {
            using (
                var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None))
            )
            {
                string[] lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
                var rows = lines.Where(line => line != Ready).Select(line => line.Split('\t')).ToList();
                if (lines is [.., Ready])
                {
                    Settle(root, rows.ConvertAll(row => Decode(root, row)));
                }

                foreach (string draft in rows.Select(row => Drafts.Of(Path.Combine(root, row[0]))).Where(File.Exists))
                {
                    File.Delete(draft);
                }
            }

            File.Delete(path);
            return true;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or FormatException)
        {
            throw new InputException(
                Codes.FileAccess,
                $"another run of sgctl is writing here, or its write cannot be completed ({problem.Message}): try "
                    + "again",
                new Location(path)
            );
        }
    }

    public void MarkReady() => Add(Ready);

    public void Dispose() => stream.Dispose();

    private static void Settle(string root, List<JournalEntry> entries)
    {
        var done = entries.FindAll(entry =>
            entry.After is null ? !File.Exists(entry.Target) : !File.Exists(Drafts.Of(entry.Target))
        );
        var remaining = entries.Except(done).ToList();
        var edited = remaining.FindAll(entry => !Drafts.Holds(entry.Target, entry.Before));
        if (edited.Count == 0)
        {
            remaining.ForEach(entry => Drafts.Publish(entry.Target, entry.After));
        }
        else if (
            done.TrueForAll(entry =>
                Drafts.Holds(entry.Target, entry.After) || Drafts.Holds(entry.Target, entry.Before)
            )
        )
        {
            done.ForEach(entry => Drafts.Replace(entry.Target, entry.Before));
        }
        else
        {
            string Names(List<JournalEntry> some) =>
                Wording.List(some.Select(entry => Path.GetRelativePath(root, entry.Target)), 20);
            throw new InputException(
                Codes.FileAccess,
                $"a write was killed after {Names(done)}, and both those and {Names(edited)} may have been edited "
                    + $"since: take your edits out of {Names(edited)}, run this again, and then put them back",
                new Location(UnfinishedWrite.JournalName)
            );
        }
    }

    private static string Encode(byte[]? content) => content is null ? Absent : Convert.ToBase64String(content);

    private static JournalEntry Decode(string root, string[] row)
    {
        static byte[]? Content(string text) => text == Absent ? null : Convert.FromBase64String(text);
        string target = Path.Combine(root, row[0]);
        if (row is [_, var before, var after])
        {
            return new(target, Content(before), Content(after));
        }

        // A journal of version 0.1 has names alone. There, a file that is no newer than its draft is unchanged.
        bool isUnchanged =
            File.Exists(target) && File.GetLastWriteTimeUtc(target) <= File.GetLastWriteTimeUtc(Drafts.Of(target));
        return new(target, isUnchanged ? File.ReadAllBytes(target) : null, []);
    }

    private void Add(string lines)
    {
        stream.Write(Encoding.UTF8.GetBytes(lines + "\n"));
        Drafts.Flush(stream);
    }
}
