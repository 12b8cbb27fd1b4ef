using Infra.Core.PrefixLists;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>
/// Reads one entry of <c>prefixLists</c>: a list of ranges, or a map with <c>entries</c> or <c>id</c>.
/// </summary>
internal static class PrefixListSettings
{
    public static PrefixListSpec Read(Entry entry, SettingProblems problems)
    {
        if (entry.Value.Entries?.Exists(key => Spelling.Same(key.Key, "id")) == true)
        {
            return Existing(entry, new Section(entry.Value, problems, "id maxEntries addressFamily"));
        }

        var list = entry.Value.Entries is null
            ? null
            : new Section(entry.Value, problems, "entries name maxEntries tags");
        var entries = (list?.Required("entries", "[10.0.0.0/8]") ?? entry.Value)
            .List()
            .ConvertAll(item =>
            {
                var map = item.Entries is null ? null : new Section(item, problems, "cidr description");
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
            MaxEntries = list?.Get<int?>("maxEntries", value => value.Number(1, Limits.PrefixListEntries)),
            Tags = list?.Tags() ?? TagSet.Empty,
            Location = entry.Location,
        };
    }

    private static PrefixListSpec Existing(Entry entry, Section list) =>
        new(entry.Key, [])
        {
            Id = list.Required("id", "pl-0123456789abcdef0").Parse(id => AwsId.Require("pl", id, Codes.PrefixList)),
            MaxEntries = list.Get<int?>("maxEntries", value => value.Number(1, Limits.PrefixListEntries)),
            IsIpv6 = list.Get("addressFamily", value => value.Parse(IsIpv6)),
            Location = entry.Location,
        };

    private static bool IsIpv6(string family) =>
        family.ToLowerInvariant() switch
        {
            "ipv4" => false,
            "ipv6" => true,
            _ => throw new InputException(
                Codes.PrefixList,
                $"{Wording.Quote(family)} is not an address family: write IPv4 or IPv6"
            ),
        };
}
