using System.Runtime.InteropServices;
using System.Text;

namespace Infra.Operations.Writing;

/// <summary>
/// Lists the files of a write while it runs, so that the next run can complete or discard one that was killed.
/// </summary>
internal sealed class WriteJournal : IDisposable
{
    public const string FileName = ".sgctl-writing";
    private const string Ready = "(all drafts are complete)";

    private readonly FileStream stream;

    public WriteJournal(string root, IEnumerable<string> targets)
    {
        // The lock tells a write that still runs from one that was killed.
        stream = new FileStream(
            Path.Combine(root, FileName),
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.None,
            0,
            FileOptions.DeleteOnClose
        );
        try
        {
            Add(string.Join('\n', targets.Select(target => Path.GetRelativePath(root, target))));
        }
        catch (IOException)
        {
            stream.Dispose();
            throw;
        }
    }

    public static string DraftOf(string target) => $"{target}.sgctl-draft";

    /// <summary>Moves a killed write's drafts into place if all were complete, and else deletes them.</summary>
    /// <returns>Whether there was such a write.</returns>
    public static bool Recover(string root)
    {
        string path = Path.Combine(root, FileName);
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
                foreach (
                    string target in lines
                        .Select(line => Path.Combine(root, line))
                        .Where(target => File.Exists(DraftOf(target)))
                )
                {
                    if (lines[^1] == Ready)
                    {
                        File.Move(DraftOf(target), target, overwrite: true);
                    }
                    else
                    {
                        File.Delete(DraftOf(target));
                    }
                }
            }

            File.Delete(path);
            return true;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                Codes.FileAccess,
                $"another run of sgctl is writing here, or its write cannot be completed ({problem.Message}): "
                    + "try again",
                new Location(path)
            );
        }
    }

    /// <summary>Puts a file's content on the disk. On Unix, .NET's own flush does not report a failure.</summary>
    public static void Flush(FileStream file)
    {
        const int Invalid = 22,
            NotSupported = 95;
        file.Flush(flushToDisk: !OperatingSystem.IsLinux());
        if (
            OperatingSystem.IsLinux()
            && Sync((int)file.SafeFileHandle.DangerousGetHandle()) != 0
            && Marshal.GetLastPInvokeError() is not (Invalid or NotSupported) and var error
        )
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    public void MarkReady() => Add(Ready);

    public void Dispose() => stream.Dispose();

    private void Add(string lines)
    {
        stream.Write(Encoding.UTF8.GetBytes(lines + "\n"));
        Flush(stream);
    }

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int Sync(int descriptor);
}
