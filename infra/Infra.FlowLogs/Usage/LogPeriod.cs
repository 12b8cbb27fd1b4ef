using System.Globalization;
using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>How far the logs cover each group of a stack.</summary>
internal sealed class LogPeriod
{
    // The first and the last hour of a download are seldom whole.
    private const int SlackHours = 2;

    private readonly int minDays;

    public LogPeriod(Coverage coverage, LiveStack stack, LogFiles logs)
    {
        (Coverage, this.minDays) = (coverage, logs.MinDays);
        foreach (var group in stack.Plan.Groups)
        {
            var members = stack.Members(group.Key);
            var due = members.FindAll(member => HoursDue(member) > 0);
            var old = due.FindAll(member => HoursDue(member) == FullHours);
            int Hours(Member member) => coverage.Of(member).Covered();
            int hours = old.Count > 0 ? old.Min(Hours) : members.Select(Hours).DefaultIfEmpty().Max();
            Days[group.Key] = Math.Round(hours / 24.0, 1);
            var lacking = due.Where(member => Hours(member) < HoursDue(member))
                .OrderBy(member => member.Live.Id, StringComparer.Ordinal);
            string? gap =
                !stack.GroupIds.ContainsKey(group.Key) ? "not in EC2"
                : members.Count == 0 ? "no interface today"
                : lacking.Any() ? Wording.List(lacking.Select(Describe), 3)
                : hours == 0 ? "its interfaces are newer than the logs"
                : coverage.LoggedHours < FullHours ? $"the logs hold {InDays(coverage.LoggedHours)} of {minDays} days"
                : Hole(members, logs);
            if (gap is not null)
            {
                Gaps[group.Key] = gap;
            }
        }
    }

    public Coverage Coverage { get; }

    /// <summary>The groups that the logs do not cover in full, each with the reason, by key.</summary>
    public SortedDictionary<string, string> Gaps { get; } = new(StringComparer.Ordinal);

    /// <summary>
    /// The days for which each group was logged: those of its least logged interface that is not new.
    /// </summary>
    public Dictionary<string, double> Days { get; } = [];

    private long FullHours => Math.Max(1, (minDays * 24L) - SlackHours);

    private static string InDays(long hours) => (hours / 24.0).ToString("0.#", CultureInfo.InvariantCulture);

    // Enough hours in all do not make up for missing ones: a nightly job may run in just those.
    private string? Hole(List<Member> members, LogFiles logs)
    {
        string? Of(Member member)
        {
            var (hours, id) = (Coverage.Of(member), member.Live.Id);
            long end = Coverage.To?.ToUnixTimeSeconds() / 3600 ?? 0;
            long silent = hours.SilentHours + (end - hours.LastHour > SlackHours ? end - hours.LastHour : 0);
            return hours.SkippedHours > 0
                    ? $"AWS skipped records of {id} in {Wording.Count(hours.SkippedHours, "hour")}"
                : minDays > 0 && hours.LastHour > 0 && silent > 0 ? $"{id} has no record for {silent} of its hours"
                : null;
        }

        List<string> holes = [.. members.Select(Of).OfType<string>().Order(StringComparer.Ordinal)];
        return holes.Count > 0 ? Wording.List(holes, 3)
            : logs.EmptyEvents > 0 ? $"the logs have {Wording.Count(logs.EmptyEvents, "event")} with no message"
            : null;
    }

    private long HoursDue(Member member) =>
        member.Live.AttachedAt is { } attached && Coverage.To is { } end
            ? Math.Min(FullHours, (long)(end - attached).TotalHours - (end > attached ? SlackHours : 0))
            : FullHours;

    private string Describe(Member member)
    {
        var hours = Coverage.Of(member);
        string id = member.Live.Id;
        string due = HoursDue(member) == FullHours ? $"{minDays}" : InDays(HoursDue(member) + SlackHours);
        return hours.FirstHour == long.MaxValue ? $"no record of {id}"
            : hours.SkippedHours > 0
                ? $"{id} was logged for {InDays(hours.Covered())} of {due} days, as AWS skipped records"
            : !hours.HasAccepted ? $"{id} has no accepted record, so its log may hold rejected traffic alone"
            : $"{id} was logged for {InDays(hours.Covered())} of {due} days";
    }
}
