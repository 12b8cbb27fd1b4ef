using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>
/// What the logs cover, and what is missing from them. Each thread has its own, and they are added up.
/// </summary>
internal sealed class Coverage(Network network)
{
    /// <summary>How many of the interfaces that are gone are told apart.</summary>
    public const int MostGone = 10_000;

    private const int Hour = 3600;

    private readonly InterfaceHours?[] logged = new InterfaceHours[network.Members.Count];
    private readonly HashSet<byte[]> gone = new(IdComparer.Instance);
    private readonly HashSet<long> hours = [];

    private long first = long.MaxValue,
        last,
        lastHour;

    public long Records { get; private set; }

    /// <summary>How often AWS says that it lost records.</summary>
    public long Skipped { get; private set; }

    public long GoneRecords { get; private set; }

    public int GoneInterfaces => Math.Min(gone.Count, MostGone);

    public DateTimeOffset? From => last == 0 ? null : DateTimeOffset.FromUnixTimeSeconds(Math.Min(first, last));

    public DateTimeOffset? To => TimeOf(last);

    /// <summary>The hours of the period in which no record ends.</summary>
    public long EmptyHours => hours.Count == 0 ? 0 : hours.Max() - hours.Min() + 1 - hours.Count;

    /// <summary>The hours that have a record. Records with no time count as one.</summary>
    public long LoggedHours => Math.Max(hours.Count, Math.Sign(Records));

    public InterfaceHours Of(Member member) => logged[member.Index] ??= new();

    public static DateTimeOffset? TimeOf(long seconds) =>
        seconds == 0 ? null : DateTimeOffset.FromUnixTimeSeconds(seconds);

    public void Add(ReadOnlySpan<byte> id, Member? member, in FlowRecord record)
    {
        Records += record.Count;
        first = record.Start > 0 ? Math.Min(first, record.Start) : first;
        last = Math.Max(last, record.End);
        if (record.End / Hour != lastHour && record.End > 0)
        {
            hours.Add(lastHour = record.End / Hour);
        }

        // A summed row spans the hours between its ends.
        for (
            long hour = record.Start / Hour;
            record.More > 0 && record.Start > 0 && hour < lastHour && lastHour - hour < 48;
            hour++
        )
        {
            hours.Add(hour);
            if (member is not null)
            {
                Of(member).Add(hour, record.Outcome);
            }
        }

        Skipped += record.Outcome == FlowOutcome.Skipped ? record.Count : 0;
        if (member is not null)
        {
            Of(member).Add(record.End / Hour, record.Outcome);
        }
        else
        {
            GoneRecords += record.Count;
            if (gone.Count < MostGone)
            {
                gone.GetAlternateLookup<ReadOnlySpan<byte>>().Add(id);
            }
        }
    }

    public Coverage Plus(Coverage other)
    {
        (first, last) = (Math.Min(first, other.first), Math.Max(last, other.last));

        (Records, Skipped, GoneRecords) = (
            Records + other.Records,
            Skipped + other.Skipped,
            GoneRecords + other.GoneRecords
        );
        gone.UnionWith(other.gone);
        hours.UnionWith(other.hours);
        network.Members.ForEach(member => Of(member).Add(other.Of(member)));
        return this;
    }
}
