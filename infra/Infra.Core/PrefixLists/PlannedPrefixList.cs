namespace Infra.Core.PrefixLists;

/// <summary>A managed prefix list to register.</summary>
public sealed class PlannedPrefixList
{
    internal PlannedPrefixList(string key, string name) => (Key, Name) = (key, name);

    public string Key { get; }

    public string Name { get; }

    /// <summary>The variable that rules use for the list's ID.</summary>
    public string Variable => field ??= Key + VariableNames.PrefixListSuffix;

    /// <summary><c>IPv4</c> or <c>IPv6</c>.</summary>
    public string AddressFamily => IsV6 ? "IPv6" : "IPv4";

    public int MaxEntries { get; internal init; }

    /// <summary>Sorted by address.</summary>
    public IReadOnlyList<PrefixListEntry> Entries { get; internal init; } = [];

    public IReadOnlyDictionary<string, string> Tags { get; internal init; } = TagSet.Empty;

    internal IReadOnlyList<Cidr> Ranges { get; init; } = [];

    internal bool IsV6 => Ranges is [{ IsV6: true }, ..];
}
