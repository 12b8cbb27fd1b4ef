using System.Collections.ObjectModel;

namespace Infra.Core.Model;

/// <summary>Merges and compares tags.</summary>
internal static class TagSet
{
    public const string NameKey = "Name";

    public static IReadOnlyDictionary<string, string> Empty => ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The tags sorted by key. A later layer overrides an earlier one.</summary>
    public static IReadOnlyDictionary<string, string> Merge(params IEnumerable<KeyValuePair<string, string>>[] layers)
    {
        SortedList<string, string>? merged = null;
        foreach (var layer in layers)
        {
            foreach (var (key, value) in layer)
            {
                (merged ??= new(StringComparer.Ordinal))[key] = value;
            }
        }

        return merged ?? Empty;
    }

    public static IReadOnlyDictionary<string, string> Named(string name) =>
        new Dictionary<string, string>(1) { [NameKey] = name };

    public static bool Same(IReadOnlyDictionary<string, string> left, IReadOnlyDictionary<string, string> right) =>
        left.Count == right.Count && left.All(tag => right.GetValueOrDefault(tag.Key) == tag.Value);

    public static string Format(IReadOnlyDictionary<string, string> tags) =>
        string.Join("; ", Merge(tags).Select(tag => $"{tag.Key}={tag.Value}"));
}
