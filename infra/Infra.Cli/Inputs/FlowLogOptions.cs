using System.CommandLine;
using System.Globalization;
using Infra.Core.Reading.Cells;
using Infra.Core.Spec;
using Infra.FlowLogs.Reading;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;

namespace Infra.Cli.Inputs;

/// <summary>The options that name flow logs, and where their interfaces are read from.</summary>
internal sealed class FlowLogOptions(Command command)
{
    private readonly Option<string[]> paths = command.AddOption<string[]>(
        "--flow-logs",
        "PATH",
        "VPC flow logs: a file or a folder of text, JSON, gzip or Parquet, or - for a pipe; repeatable"
    );
    private readonly Option<string?> since = command.AddOption<string?>(
        "--since",
        "WHEN",
        "Leave out earlier records: a time in UTC such as 2031-02-01, or an age such as 30d or 12h"
    );
    private readonly Option<string?> format = command.AddOption<string?>(
        "--flow-log-format",
        "FIELDS",
        "The fields of logs that have a custom format and no header"
    );
    private readonly Option<string?> minDays = command.AddOption<string?>(
        "--min-days",
        "N",
        $"The days of logs that it takes to call a rule unused; {LogFiles.UsualMinDays} unless given"
    );
    private readonly LiveOptions live = new(command);

    public void Require() => paths.Required = true;

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(paths) is { Length: > 0 };

    /// <summary>Runs an analysis of the logs with progress, or gives null where none were named.</summary>
    public T? Read<T>(
        ParseResult parsed,
        DiagnosticBag diagnostics,
        ProviderSpec provider,
        Func<ILiveSource, LogFiles, T> analyse
    )
        where T : class
    {
        if (parsed.GetValue(paths) is not { Length: > 0 } given)
        {
            live.NoteIdle(parsed, diagnostics, paths.Name);
            return Array.Find([since, format, minDays], option => parsed.GetValue(option) is not null) is { } idle
                ? throw new InputException(Codes.Usage, $"{idle.Name} is for flow logs: add --flow-logs PATH")
                : null;
        }

        var from = parsed.GetValue(since) is { } text ? Time(text) : (DateTimeOffset?)null;
        var logs = new LogFiles(parsed.Surroundings.Folder, given, from)
        {
            OpenInput = parsed.Session.TakeInput,
            Format = parsed.GetValue(format) is { } fields ? Fields(fields) : null,
            MinDays = parsed.GetValue(minDays) is { } days ? Days(days) : LogFiles.UsualMinDays,
        };
        using var progress = new Progress(parsed.Surroundings.Log, () =>
            $"Reading flow logs: {logs.FilesRead} of {logs.FileCount} files"
        );
        var result = analyse(live.Open(parsed, diagnostics, provider), logs);
        diagnostics.AddRange(logs.Notes);
        return result;
    }

    private static int Days(string text) =>
        Numbers.Whole(text) is >= 0 and < 10_000 and int count
            ? count
            : throw new InputException(
                Codes.Usage,
                $"{Wording.Quote(text)} is not a number of days: write --min-days 14"
            );

    // AWS writes the format as '${version} ${srcaddr}'.
    private static string Fields(string text)
    {
        string[] names = text.Split([' ', ',', '\t', '\n', '$', '{', '}'], StringSplitOptions.RemoveEmptyEntries);
        try
        {
            FlowFields.Of(names, needsTime: false);
            return string.Join(' ', names);
        }
        catch (InvalidDataException)
        {
            throw new InputException(
                Codes.Usage,
                "--flow-log-format needs interface-id, srcaddr, dstaddr, srcport, dstport and protocol: give every "
                    + "field of the log in order, in single quotes"
            );
        }
    }

    private static DateTimeOffset Time(string text)
    {
        if (
            text is [.. var digits, ('d' or 'h') and var unit]
            && Numbers.Whole(digits) is >= 0 and < 10_000 and int count
        )
        {
            return DateTimeOffset.UtcNow.AddHours(unit == 'd' ? -24 * count : -count);
        }

        return
            text is [_, _, _, _, '-', ..]
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : throw new InputException(
                Codes.Usage,
                $"{Wording.Quote(text)} is not a valid, unambiguous time: write 2031-02-01, 2031-02-01T08:00, 30d or "
                    + "12h"
            );
    }
}
