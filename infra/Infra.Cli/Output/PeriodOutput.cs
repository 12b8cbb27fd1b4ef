using System.Globalization;
using Infra.FlowLogs.Usage;

namespace Infra.Cli.Output;

/// <summary>Tells the period of flow logs, and what is missing from it.</summary>
internal static class PeriodOutput
{
    public static string? Iso(DateTimeOffset? time) =>
        time?.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    public static string? Minute(DateTimeOffset? time) =>
        time?.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    public static PeriodJson ToJson(this LogPeriod period) =>
        new(
            Iso(period.Coverage.From),
            Iso(period.Coverage.To),
            period.Coverage.Records,
            period.Coverage.Skipped,
            period.Coverage.EmptyHours,
            period.Coverage.GoneInterfaces,
            period.Coverage.GoneRecords,
            period.Gaps.Select(gap => new GapJson(gap.Key, gap.Value))
        );

    public static IEnumerable<string> Sentences(this LogPeriod period)
    {
        var coverage = period.Coverage;
        yield return coverage.To is null
            ? $"The logs have {coverage.Records} records, and no period."
            : $"The logs have {coverage.Records} records, from {Minute(coverage.From)} to {Minute(coverage.To)} "
                + "UTC. Traffic that is rarer than that does not show.";
        if (coverage.Skipped > 0)
        {
            yield return $"Missing: AWS skipped records {coverage.Skipped} times (SKIPDATA).";
        }

        if (coverage.EmptyHours > 0)
        {
            yield return $"Missing: {coverage.EmptyHours} hours of the period have no record.";
        }

        if (coverage.GoneRecords > 0)
        {
            string atLeast = coverage.GoneInterfaces == Coverage.MostGone ? "at least " : "";
            yield return $"Missing: the groups of "
                + $"{atLeast}{Wording.Count(coverage.GoneInterfaces, "interface")} that EC2 no longer has, with "
                + $"{coverage.GoneRecords} records.";
        }

        if (period.Gaps.Count > 0)
        {
            var reasons = period
                .Gaps.GroupBy(gap => gap.Value, gap => $"'{gap.Key}'")
                .Select(keys => $"{Wording.List(keys, 10)} ({keys.Key})");
            yield return $"Missing: the logs do not cover {Wording.List(reasons, 20)}.";
        }
    }
}
