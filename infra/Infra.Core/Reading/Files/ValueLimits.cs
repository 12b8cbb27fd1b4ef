using Infra.Core.Spec;

namespace Infra.Core.Reading.Files;

/// <summary>What YAML, JSON and HCL are held to.</summary>
internal static class ValueLimits
{
    public static void Check(int depth, long values, Location place)
    {
        if (depth >= Limits.YamlDepth)
        {
            throw Limits.Exceeded("levels of nesting", Limits.YamlDepth, "flatten the values", place);
        }

        if (values > Limits.YamlValues)
        {
            throw Limits.Exceeded("values, with any aliases expanded", Limits.YamlValues, "move rules to CSV", place);
        }
    }

    /// <summary>
    /// Refuses a key that stands twice in a value that is read. Other readers keep the last one, and drop the first
    /// with no word.
    /// </summary>
    public static void RefuseRepeats(Setting value, bool isDeep = true)
    {
        var seen = new Dictionary<string, Location>();
        foreach (var entry in (value.Entries ?? []).Where(entry => !seen.TryAdd(entry.Key, entry.Location)))
        {
            throw new InputException(
                Codes.Syntax,
                $"the key {Wording.Quote(entry.Key)} is also on line {seen[entry.Key].Line}: merge the two, or rename "
                    + "one",
                entry.Location
            );
        }

        foreach (var child in isDeep ? value.Children() : [])
        {
            RefuseRepeats(child);
        }
    }
}
