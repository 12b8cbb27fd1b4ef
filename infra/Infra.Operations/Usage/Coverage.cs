using Infra.Operations.Usage.Logs;

namespace Infra.Operations.Usage;

/// <summary>
/// What the logs cover, and what is missing from them. Each thread has its own, and they are added up.
/// </summary>
internal sealed class Coverage(Network network)
{
    /// <summary>How many of the interfaces that are gone are told apart.</summary>
    public const int MostGone = 10_000;

    private const int Hour = 3600;

    private readonly bool[] isLogged = new bool[network.Members.Count];
    private readonly HashSet<byte[]> gone = new(IdComparer.Instance);
    private readonly HashSet<long> hours = [];
    private long first = long.MaxValue,
        last,
        lastHour,
        accepted,
        rejected;

    public long Records { get; private set; }

    /// <summary>How often AWS says that it lost records.</summary>
    public long Skipped { get; private set; }

    public long GoneRecords { get; private set; }

    public int GoneInterfaces => Math.Min(gone.Count, MostGone);

    public DateTimeOffset? From => last == 0 ? null : DateTimeOffset.FromUnixTimeSeconds(Math.Min(first, last));

    public DateTimeOffset? To => TimeOf(last);

    /// <summary>The hours of the period in which no record ends.</summary>
    public long EmptyHours => hours.Count == 0 ? 0 : hours.Max() - hours.Min() + 1 - hours.Count;

    /// <summary>Whether the logs seem to be set to rejected traffic alone, and so say nothing of use.</summary>
    public bool HasOnlyRejects => rejected > 0 && accepted == 0;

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
        }

        accepted += record.Outcome is FlowOutcome.Accepted or FlowOutcome.Unsaid ? 1 : 0;
        rejected += record.Outcome == FlowOutcome.Rejected ? 1 : 0;
        if (record.Outcome == FlowOutcome.Skipped)
        {
            Skipped += record.Count;
        }
        else if (member is not null)
        {
            isLogged[member.Index] = true;
        }

        if (member is null)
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
        (accepted, rejected) = (accepted + other.accepted, rejected + other.rejected);
        (Records, Skipped, GoneRecords) = (
            Records + other.Records,
            Skipped + other.Skipped,
            GoneRecords + other.GoneRecords
        );
        gone.UnionWith(other.gone);
        hours.UnionWith(other.hours);
        for (int i = 0; i < isLogged.Length; i++)
        {
            isLogged[i] |= other.isLogged[i];
        }

        return this;
    }

    /// <summary>The groups of a stack that the logs do not cover in full, each with the reason, by key.</summary>
    public SortedDictionary<string, string> Gaps(LiveStack stack)
    {
        var members = network
            .Members.SelectMany(member => member.Live.GroupIds.Select(id => KeyValuePair.Create(id, member)))
            .ToLookup(pair => pair.Key, pair => pair.Value);
        var gaps = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var group in stack.Plan.Groups)
        {
            var own = members[stack.GroupIds.GetValueOrDefault(group.Key, "")].ToList();
            var silent = own.FindAll(member => !isLogged[member.Index]);
            if (!stack.GroupIds.ContainsKey(group.Key))
            {
                gaps[group.Key] = "not in EC2";
            }
            else if (own.Count == 0)
            {
                gaps[group.Key] = "no interface today";
            }
            else if (silent.Count > 0)
            {
                var ids = silent.Select(member => member.Live.Id).Order(StringComparer.Ordinal);
                gaps[group.Key] = $"no record of {Wording.List(ids, 3)}";
            }
            else if (HasOnlyRejects)
            {
                gaps[group.Key] = "the logs hold rejected traffic alone";
            }
        }

        return gaps;
    }
}
