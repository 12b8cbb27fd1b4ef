using System.IO.Compression;
using System.Text;
using Infra.Core.Spec;

namespace Infra.Operations.Usage.Logs;

/// <summary>The files of a set of flow logs. They are streamed on all cores, each by one thread.</summary>
internal sealed class FlowLogs
{
    private readonly List<FileInfo> files;
    private int filesRead;

    /// <param name="paths">Files and folders.</param>
    /// <param name="since">The time before which records are left out.</param>
    public FlowLogs(IEnumerable<string> paths, DateTimeOffset? since)
    {
        Since = since?.ToUnixTimeSeconds() ?? 0;

        // The largest come first, so that no thread is left alone with one at the end.
        files =
        [
            .. paths
                .SelectMany(FilesAt)
                .DistinctBy(file => file.FullName)
                .OrderByDescending(file => file.Length)
                .ThenBy(file => file.FullName, StringComparer.Ordinal),
        ];
    }

    /// <summary>Seconds since 1970, or 0.</summary>
    public long Since { get; }

    public int FileCount => files.Count;

    public int FilesRead => filesRead;

    /// <summary>A file that is skipped would make rules look unused, so any fault in one ends the run.</summary>
    public static InputException Damaged(Location place, string problem) =>
        new(
            Codes.FlowLog,
            $"{problem}. Skipping the file would make rules look unused: fetch it again, or move it away",
            place
        );

    /// <summary>Reads every file, and gives the sink of each thread.</summary>
    public List<T> Read<T>(Func<T> newSink)
        where T : IFlowSink
    {
        var sinks = Enumerable
            .Range(0, Math.Min(Environment.ProcessorCount, files.Count))
            .Select(_ => newSink())
            .ToList();
        var problems = new InputException?[files.Count];
        int next = -1;
        bool hasFailed = false;
        void Work(T sink)
        {
            for (
                int i;
                !Volatile.Read(ref hasFailed) && (i = Interlocked.Increment(ref next)) < files.Count;
                Interlocked.Increment(ref filesRead)
            )
            {
                try
                {
                    Read(files[i].ToString(), sink);
                }
                catch (InputException problem)
                {
                    (problems[i], hasFailed) = (problem, true);
                }
            }
        }

        // Threads of their own leave the pool free for the timer that shows progress.
        Task.WaitAll(sinks.Select(sink => Task.Factory.StartNew(() => Work(sink), TaskCreationOptions.LongRunning)));
        return Array.Find(problems, problem => problem is not null) is { } first ? throw first : sinks;
    }

    private void Read(string path, IFlowSink sink)
    {
        bool isParquet = false;
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 16);
            Span<byte> magic = stackalloc byte[4];
            file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
            file.Position = 0;
            isParquet = magic.SequenceEqual("PAR1"u8);
            if (isParquet)
            {
                ParquetLog.Read(file, sink, Since > 0);
                return;
            }

            using var text = magic switch
            {
                [0x1f, 0x8b, ..] => new GZipStream(file, CompressionMode.Decompress),

                // Windows PowerShell redirects in UTF-16.
                [0xff, 0xfe, ..] => Encoding.CreateTranscodingStream(file, Encoding.Unicode, Encoding.UTF8),
                _ => file,
            };
            new TextLog(path, sink, Since > 0).Read(text);
        }
        // The Parquet library throws whatever its decoders meet.
        catch (Exception problem)
            when (problem is InvalidDataException or IOException or UnauthorizedAccessException or NotSupportedException
                || (isParquet && problem is not InputException)
            )
        {
            throw Damaged(
                new Location(path),
                $"the file cannot be read in full: {Wording.Shorten(problem.Message.TrimEnd('.'), 200)}"
            );
        }
    }

    private static IEnumerable<FileInfo> FilesAt(string path)
    {
        if (File.Exists(path))
        {
            return [new FileInfo(path)];
        }

        // Beside the logs stand the notes of macOS and Athena, and the file with which AWS tests its access.
        static bool IsLog(string name) =>
            name is not (['.' or '_', ..] or "Thumbs.db" or "aws-programmatic-access-test-object")
            && !name.EndsWith(".metadata", StringComparison.Ordinal);
        try
        {
            var names = Directory.Exists(path) ? new DiskFiles(path).Match("**/*") : [];
            var found = names
                .Where(name => IsLog(Path.GetFileName(name)))
                .Select(name => new FileInfo(Path.Combine(path, name)))
                .ToList();
            return found.Count > 0 && found.TrueForAll(file => file.Exists)
                ? found
                : throw new InputException(
                    Codes.FileAccess,
                    "there are no flow logs here: give a file, or the folder that 'aws s3 sync' filled",
                    new Location(path)
                );
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                Codes.FileAccess,
                $"cannot list the folder: {problem.Message}",
                new Location(path)
            );
        }
    }
}
