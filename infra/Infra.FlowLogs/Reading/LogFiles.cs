using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Infra.Core.Spec;

namespace Infra.FlowLogs.Reading;

/// <summary>The files of a set of flow logs. They are streamed on all cores, each by one thread.</summary>
internal sealed class LogFiles
{
    public const int UsualMinDays = 30;
    private const string StandardInput = "-";

    private readonly string folder;
    private readonly List<string> files;
    private readonly ConcurrentDictionary<string, string> passedOver = [];
    private int filesRead;

    /// <param name="folder">The folder that the paths start from.</param>
    /// <param name="paths">Files and folders.</param>
    /// <param name="since">The time before which records are left out.</param>
    public LogFiles(string folder, IEnumerable<string> paths, DateTimeOffset? since)
    {
        this.folder = folder;
        Since = since?.ToUnixTimeSeconds() ?? 0;

        // The largest come first, so that no thread is left alone with one at the end.
        files =
        [
            .. paths
                .SelectMany(FilesAt)
                .DistinctBy(At)
                .OrderByDescending(path => new FileInfo(At(path)) is { Exists: true } file ? file.Length : 0)
                .ThenBy(At, StringComparer.Ordinal),
        ];
    }

    /// <summary>Seconds since 1970, or 0.</summary>
    public long Since { get; }

    /// <summary>The days of logs that it takes to say that something did not happen.</summary>
    public int MinDays { get; init; } = UsualMinDays;

    /// <summary>The names of the fields of logs that have no header, with a space between them.</summary>
    public string? Format { get; init; }

    /// <summary>Opens the log that is named <c>-</c>.</summary>
    public Func<Stream> OpenInput { get; init; } = () => Stream.Null;

    /// <summary>One note for each kind of file that was no flow log of a VPC.</summary>
    public IEnumerable<Diagnostic> Notes =>
        passedOver
            .OrderBy(file => file.Key, StringComparer.Ordinal)
            .GroupBy(file => file.Value, file => file.Key)
            .Select(same => new Diagnostic(
                Codes.FlowLog,
                Severity.Warning,
                $"passed over {same.Key}, in {Wording.Count(same.Count(), "file")}",
                new Location(same.First())
            ));

    public int FileCount => files.Count;
    private int emptyEvents;

    /// <summary>How many events of CloudWatch had no message. Each may have been a record of any interface.</summary>
    public int EmptyEvents => emptyEvents;

    public int FilesRead => filesRead;

    /// <summary>A file that is skipped would make rules look unused, so any fault in one ends the run.</summary>
    public static InputException Unreadable(Location place, string problem) =>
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
                    Read(files[i], sink);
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
            using var file =
                path == StandardInput
                    ? OpenInput()
                    : new FileStream(At(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
            using var start = new PeekedStream(file);
            isParquet = start.Start.StartsWith("PAR1"u8);
            if (isParquet && !file.CanSeek)
            {
                throw new InputException(
                    Codes.FlowLog,
                    "Parquet cannot be read from a pipe: save it, and name the file",
                    new Location(path)
                );
            }

            var log = new TextLog(path, sink, Since > 0, Format);
            string? other = isParquet ? ParquetLog.Read(file, sink, Since > 0) : ReadText(start, log);
            if (other is not null)
            {
                passedOver[path] = other;
            }
        }
        // The Parquet library throws whatever its decoders meet.
        catch (Exception problem)
            when (problem
                    is InvalidDataException
                        or JsonException
                        or InvalidOperationException
                        or IOException
                        or UnauthorizedAccessException
                        or NotSupportedException
                || (isParquet && problem is not InputException)
            )
        {
            string message = Wording.Shorten(problem.Message.TrimEnd('.'), 200);
            throw Unreadable(new Location(path), $"the file cannot be read in full: {message}");
        }
    }

    // Firehose may pack what CloudWatch has packed already. Windows PowerShell redirects in UTF-16.
    private string? ReadText(PeekedStream stream, TextLog log, int depth = 0)
    {
        using var inner =
            depth > 3
                ? null
                : stream.Start switch
                {
                    [0x1f, 0x8b, ..] => new GZipStream(stream, CompressionMode.Decompress),
                    [0xff, 0xfe, ..] => Encoding.CreateTranscodingStream(stream, Encoding.Unicode, Encoding.UTF8),
                    _ => null,
                };
        if (inner is not null)
        {
            using var unpacked = new PeekedStream(inner);
            return ReadText(unpacked, log, depth + 1);
        }

        stream.Skip(stream.Start.StartsWith(Encoding.UTF8.Preamble) ? 3 : 0);
        if (stream.Start.TrimStart(" \t\r\n"u8) is [(byte)'{' or (byte)'[', ..])
        {
            Interlocked.Add(ref emptyEvents, JsonLog.Read(stream, log));
        }
        else
        {
            log.Read(stream);
        }

        return log.PassedOver;
    }

    private string At(string path) => Path.GetFullPath(Path.Combine(folder, path));

    private List<string> FilesAt(string path)
    {
        if (path == StandardInput || File.Exists(At(path)))
        {
            return [path];
        }

        // Beside the logs stand the notes of macOS and Athena, and the file with which AWS tests its access.
        static bool IsLog(string name) =>
            name is not (['.' or '_', ..] or "Thumbs.db" or "aws-programmatic-access-test-object")
            && !name.EndsWith(".metadata", StringComparison.Ordinal);
        try
        {
            var names = path != "" && Directory.Exists(At(path)) ? new DiskFiles(At(path)).Match("**/*") : [];
            var found = names
                .Where(name => IsLog(Path.GetFileName(name)))
                .Select(name => Path.Combine(path, name))
                .ToList();
            return found.Count > 0 && found.TrueForAll(file => File.Exists(At(file)))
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
