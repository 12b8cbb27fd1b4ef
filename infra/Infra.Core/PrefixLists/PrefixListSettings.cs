using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Core.PrefixLists;

/// <summary>Reads one entry of <c>prefixLists</c>: a list of ranges, or a map with <c>entries</c>.</summary>
internal static class PrefixListSettings
{
    public static PrefixListSpec Read(Entry entry, SpecOrigin origin)
    {
        var list = entry.Value.Entries is null
            ? null
            : new Section(entry.Value, origin, "entries name maxEntries tags");
        var entries = (list?.Required("entries", "[10.0.0.0/8]") ?? entry.Value)
            .List()
            .ConvertAll(item =>
            {
                var map = item.Entries is null ? null : new Section(item, origin, "cidr description");
                return new PrefixListEntry(
                    (map?.Required("cidr", "10.0.0.0/8") ?? item).Text(),
                    map?.Text("description")
                )
                {
                    Location = item.Location,
                };
            });
        return new PrefixListSpec(entry.Key, entries)
        {
            Name = list?.Text("name"),
            MaxEntries = list?.Get<int?>("maxEntries", value => value.Number(1, PrefixListPlanner.MostEntries)),
            Tags = list?.Tags() ?? TagSet.Empty,
            Location = entry.Location,
        };
    }
}
