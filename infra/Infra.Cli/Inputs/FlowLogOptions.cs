using System.CommandLine;
using System.Globalization;
using Infra.Cli.Ec2;
using Infra.Core.Reading.Cells;
using Infra.Core.Spec;
using Infra.Operations.Live;
using Infra.Operations.Usage.Logs;

namespace Infra.Cli.Inputs;

/// <summary>The options that name flow logs, and where their interfaces are read from.</summary>
internal sealed class FlowLogOptions(Command command)
{
    private readonly Option<string[]> paths = command.AddOption<string[]>(
        "--flow-logs",
        "PATH",
        "VPC flow logs: a file or a folder of text, gzip or Parquet; repeatable"
    );
    private readonly Option<string?> since = command.AddOption<string?>(
        "--since",
        "WHEN",
        "Leave out earlier records: a time in UTC such as 2031-02-01, or an age such as 30d or 12h"
    );
    private readonly LiveOptions live = new(command);

    public void Require() => paths.Required = true;

    /// <summary>Runs an analysis of the logs with progress, or gives null where none were named.</summary>
    public T? Read<T>(
        ParseResult parsed,
        DiagnosticBag diagnostics,
        ProviderSpec provider,
        Func<ILiveSource, FlowLogs, T> analyse
    )
        where T : class
    {
        if (parsed.GetValue(paths) is not { Length: > 0 } given)
        {
            return parsed.GetValue(since) is null
                ? null
                : throw new InputException(Codes.Usage, "--since narrows flow logs: add --flow-logs PATH");
        }

        var logs = new FlowLogs(given, parsed.GetValue(since) is { } text ? Time(text) : null);
        using var progress = new ReadProgress(() => $"Reading flow logs: {logs.FilesRead} of {logs.FileCount} files");
        return analyse(live.Open(parsed, diagnostics, provider), logs);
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
                $"{Wording.Quote(text)} is no time with one reading: write 2031-02-01, 2031-02-01T08:00, 30d or 12h"
            );
    }
}
