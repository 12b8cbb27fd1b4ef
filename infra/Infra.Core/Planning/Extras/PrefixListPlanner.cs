using Infra.Core.Planning.Checks;
using Infra.Core.PrefixLists;
using Infra.Core.Reading.Cells;

namespace Infra.Core.Planning.Extras;

/// <summary>Checks and plans the stack's prefix lists.</summary>
internal static class PrefixListPlanner
{
    /// <summary>The lists to create. Those that exist are only checked.</summary>
    public static List<PlannedPrefixList> Plan(PlanContext context) =>
        context.Each(
            context.Spec.PrefixLists,
            list => (list.Key.ToLowerInvariant(), list.Location),
            list => list.Id is null ? Plan(list, context) : CheckExisting(list)
        );

    private static PlannedPrefixList? CheckExisting(PrefixListSpec list)
    {
        string key = Key.Parse(list.Key);
        AwsId.Require("pl", list.Id!, Codes.PrefixList);
        if (list.Entries.Count > 0 || list.MaxEntries is null or < 1)
        {
            throw new InputException(
                Codes.PrefixList,
                $"the prefix list '{key}' exists, so it takes no entries, and needs 'maxEntries': give its size, or "
                    + "the weight that AWS states for a list of its own"
            );
        }

        return null;
    }

    private static PlannedPrefixList Plan(PrefixListSpec list, PlanContext context)
    {
        string key = Key.Parse(list.Key);
        int errors = context.Diagnostics.ErrorCount;
        var entries = Entries(list, context);
        string name = context.Variables.Fill(list.Name ?? $"{key}-{context.Spec.Stack}", list.Location);
        int room = list.MaxEntries ?? entries.Count;
        if (entries.Count > Limits.PrefixListStep)
        {
            context.Diagnostics.Warn(
                Codes.PrefixList,
                list.Location,
                $"the prefix list '{key}' has {entries.Count} entries, and one deployment can add at most "
                    + $"{Limits.PrefixListStep}: create and grow it in steps of that size"
            );
        }

        void Refuse(bool isWrong, string problem)
        {
            if (isWrong)
            {
                throw new InputException(Codes.PrefixList, $"the prefix list '{key}' {problem}");
            }
        }

        const int Most = Limits.PrefixListEntries;
        Refuse(entries.Count == 0 && context.Diagnostics.ErrorCount == errors, "has no entries: give a range");
        Refuse(entries.Keys.DistinctBy(range => range.IsV6).Count() > 1, "mixes IPv4 and IPv6: make a list for each");
        Refuse(entries.Count > Most || room > Most, $"has more than {Most} entries: split it");
        Refuse(entries.Count > room, $"has {entries.Count} entries, and 'maxEntries' is {room}: raise it");
        Refuse(
            name.Length is 0 or > 255 || name.StartsWith("com.amazonaws", StringComparison.Ordinal),
            "needs a name of 1 to 255 characters that does not start with 'com.amazonaws': set 'name'"
        );
        return new PlannedPrefixList(key, name)
        {
            MaxEntries = room,
            Ranges = [.. entries.Keys],
            Entries = [.. entries.Select(entry => new PrefixListEntry(entry.Key.ToString(), entry.Value))],
            Tags = context.Tags(list.Tags, list.Location),
        };
    }

    private static SortedDictionary<Cidr, string?> Entries(PrefixListSpec list, PlanContext context)
    {
        var entries = new SortedDictionary<Cidr, string?>();
        foreach (var entry in list.Entries)
        {
            var place = entry.Location ?? list.Location;
            string? description = entry.Description is { Length: > 0 } text
                ? context.Variables.Fill(text, place)
                : null;
            AwsText.CheckLength("description", description, place, context.Diagnostics);
            var ranges = context.Diagnostics.Try(place, () =>
                context.Variables.Expand(entry.Cidr).SelectMany(Words.Split).Select(Cidr.Parse).ToList()
            );
            foreach (var range in (ranges ?? []).Where(range => !entries.TryAdd(range, description)))
            {
                context.Diagnostics.Warn(Codes.PrefixList, place, $"{range} is in the list twice, and is kept once");
            }
        }

        return entries;
    }
}
