using System.Numerics;
using System.Runtime.InteropServices;
using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>The hours in which one interface was logged.</summary>
internal sealed class InterfaceHours
{
    private const int LongestLullDays = 7;

    private readonly Dictionary<long, Day> days = [];

    private (long Hour, FlowOutcome Outcome) last = (-1, default);

    public long FirstHour =>
        days.Count == 0
            ? long.MaxValue
            : days.Min(day => (day.Key * 24) + BitOperations.TrailingZeroCount(day.Value.Heard));

    public long LastHour =>
        days.Count == 0 ? 0 : days.Max(day => (day.Key * 24) + BitOperations.Log2(day.Value.Heard));

    /// <summary>The hours between the first and the last that have no record, not even one of no data.</summary>
    public long SilentHours =>
        days.Count == 0 ? 0 : LastHour - FirstHour + 1 - days.Values.Sum(day => BitOperations.PopCount(day.Heard));

    public int SkippedHours => days.Values.Sum(day => BitOperations.PopCount(day.Skipped));

    public bool HasAccepted => days.Values.Any(day => day.HasAccepted);

    public void Add(long hour, FlowOutcome outcome)
    {
        if (last.Hour == hour && last.Outcome == outcome)
        {
            return;
        }

        last = (hour, outcome);
        uint bit = 1u << (int)(hour % 24);
        Add(
            hour / 24,
            new Day(
                bit,
                outcome == FlowOutcome.Skipped ? bit : 0,
                outcome is FlowOutcome.Accepted or FlowOutcome.Unsaid,
                outcome == FlowOutcome.Rejected
            )
        );
    }

    public void Add(InterfaceHours other)
    {
        foreach (var (number, day) in other.days)
        {
            Add(number, day);
        }
    }

    /// <summary>
    /// The hours in which accepted traffic would have shown. A log of rejected traffic alone writes NODATA too, so days
    /// with nothing accepted count only beside a day that has some, and with rejections only in a short lull.
    /// </summary>
    public int Covered()
    {
        int hours = 0;
        bool isAfterAccepted = false;
        var lull = new List<Day>();
        int OfLull(bool isBounded) =>
            (isBounded && lull.Count <= LongestLullDays) || !lull.Exists(day => day.HasRejected)
                ? lull.Sum(day => day.Hours)
                : 0;
        foreach (var (_, day) in days.OrderBy(day => day.Key))
        {
            if (!day.HasAccepted)
            {
                lull.Add(day);
                continue;
            }

            hours += OfLull(isAfterAccepted) + day.Hours;
            isAfterAccepted = true;
            lull.Clear();
        }

        return isAfterAccepted ? hours + OfLull(isBounded: false) : 0;
    }

    private void Add(long number, Day day)
    {
        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(days, number, out _);
        sum = new Day(
            sum.Heard | day.Heard,
            sum.Skipped | day.Skipped,
            sum.HasAccepted || day.HasAccepted,
            sum.HasRejected || day.HasRejected
        );
    }

    /// <summary>One bit for each hour of a day.</summary>
    private readonly record struct Day(uint Heard, uint Skipped, bool HasAccepted, bool HasRejected)
    {
        public int Hours => BitOperations.PopCount(Heard & ~Skipped);
    }
}
