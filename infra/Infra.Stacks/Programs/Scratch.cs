namespace Infra.Stacks.Programs;

/// <summary>A temporary folder for saved plans. Making one clears those that killed runs have left.</summary>
internal sealed class Scratch : IDisposable
{
    private const string Prefix = "sgctl-",
        Mark = "in-use";

    // All that a release before 0.3 wrote there. It left no mark.
    private static readonly string[] Unmarked = ["plan.json", "live-rules.json", "release.plan", "outputs.plan"];

    private readonly DirectoryInfo folder;
    private readonly FileStream mark;

    public Scratch()
    {
        Clear(new DirectoryInfo(Path.GetTempPath()));
        folder = Directory.CreateTempSubdirectory(Prefix);

        // The system lifts the lock when the process ends. The byte says that the lock has been taken.
        mark = new FileStream(At(Mark), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        mark.WriteByte(1);
    }

    public string At(string name) => Path.Combine(folder.FullName, name);

    public string Write(string name, byte[] content)
    {
        File.WriteAllBytes(At(name), content);
        return At(name);
    }

    public void Dispose()
    {
        mark.Dispose();
        Delete(folder, _ => true);
    }

    internal static void Clear(DirectoryInfo temporary)
    {
        foreach (var old in temporary.EnumerateDirectories($"{Prefix}*").Where(old => old.LinkTarget is null))
        {
            Delete(old, IsLeft);
        }
    }

    private static void Delete(DirectoryInfo old, Func<DirectoryInfo, bool> isDue)
    {
        try
        {
            if (isDue(old))
            {
                old.Delete(recursive: true);
            }
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // It is in use, another user's, or cleared by another run.
        }
    }

    private static bool IsLeft(DirectoryInfo old)
    {
        if (new FileInfo(Path.Combine(old.FullName, Mark)) is { Exists: true, Length: > 0 } mark)
        {
            mark.Open(FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
            return true;
        }

        return old.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-1)
            && old.GetFileSystemInfos() is [_, ..] entries
            && entries.All(entry => Unmarked.Contains(entry.Name));
    }
}
