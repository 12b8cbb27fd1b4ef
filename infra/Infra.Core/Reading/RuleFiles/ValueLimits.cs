using Infra.Core.Spec;

namespace Infra.Core.RuleFiles;

/// <summary>What JSON and HCL are held to, as YAML is.</summary>
internal static class ValueLimits
{
    public static void Check(int depth, int values, Location place)
    {
        if (depth >= Limits.YamlDepth)
        {
            throw Limits.Exceeded("levels of nesting", Limits.YamlDepth, "flatten the values", place);
        }

        if (values > Limits.YamlValues)
        {
            throw Limits.Exceeded("values", Limits.YamlValues, "move rules to CSV", place);
        }
    }

    /// <summary>
    /// Refuses a key that stands twice. Other readers keep the last one, and drop the first with no word.
    /// </summary>
    public static List<Entry> Unique(IEnumerable<Entry> entries)
    {
        var seen = new OrderedDictionary<string, Entry>();
        foreach (var entry in entries.Where(entry => !seen.TryAdd(entry.Key, entry)))
        {
            throw new InputException(
                Codes.Syntax,
                $"the key {Wording.Quote(entry.Key)} is also on line {seen[entry.Key].Location.Line}: merge the "
                    + "two, or rename one",
                entry.Location
            );
        }

        return [.. seen.Values];
    }
}
