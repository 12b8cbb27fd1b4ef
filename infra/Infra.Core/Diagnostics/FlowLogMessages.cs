namespace Infra.Core.Diagnostics;

/// <summary>The messages about flow logs.</summary>
internal static class FlowLogMessages
{
    public static Message FolderUnreadable(string message) =>
        new(Codes.FileAccess, $"cannot list the folder: {message}");

    public static Message NoLogs() =>
        new(Codes.FileAccess, "there are no flow logs here: give a file, or the folder that 'aws s3 sync' filled");

    public static Message DamagedLog(string problem) =>
        new(
            Codes.FlowLog,
            $"{problem}. Skipping the file would make rules look unused: fetch it again, or move it away"
        );

    public static Message ParquetFromPipe() =>
        new(Codes.FlowLog, "Parquet cannot be read from a pipe: save it, and name the file");

    public static Message PassedOver(string key, string count) => new(Codes.FlowLog, $"passed over {key}, in {count}");

    public static Message UnknownFormat(string detail, string reason) =>
        new(
            Codes.FlowLog,
            $"there is no header, and this is not the {detail} format "
                + $"({reason}): give the log's fields with --flow-log-format, as 'aws ec2 "
                + "describe-flow-logs' shows them under LogFormat"
        );

    public static Message UsageLacksSettings() =>
        new(
            Codes.HiddenValue,
            "sgctl cannot read all of the stack's settings, so it cannot match its rules: pass --config-json"
        );

    public static Message BadDays(string days) =>
        new(Codes.Usage, $"{Wording.Quote(days)} is no number of days: write --min-days 14");

    public static Message BadTime(string text) =>
        new(
            Codes.Usage,
            $"{Wording.Quote(text)} is no time with one reading: write 2031-02-01, 2031-02-01T08:00, 30d or 12h"
        );

    public static Message FormatLacksFields() =>
        new(
            Codes.Usage,
            "--flow-log-format needs interface-id, srcaddr, dstaddr, srcport, dstport and protocol: give every "
                + "field of the log in order, in single quotes"
        );

    public static Message OptionNeedsLogs(string name) =>
        new(Codes.Usage, $"{name} is for flow logs: add --flow-logs PATH");

    public static string CarriageReturns() => "its lines end in a carriage return alone";

    public static string CutOff(string message) => $"the file cannot be read in full: {message}";

    public static string EmptyLog() => "the file is empty";

    public static string EndlessLine() => "this is no flow log: its lines do not end";

    public static string NotText() => "this is no flow log in UTF-8 text, gzip or Parquet";
}
