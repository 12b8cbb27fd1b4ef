namespace Infra.Core.Code;

/// <summary>What a program has done to one collection of a spec.</summary>
/// <param name="Removed">The items that it took out, as JSON.</param>
/// <param name="Added">Those that it put in.</param>
internal sealed record Edit<T>(List<string> Removed, List<T> Added)
{
    public void ApplyTo(ICollection<T> items)
    {
        foreach (var item in Removed.Count == 0 ? [] : items.Where(IsRemoved).ToList())
        {
            items.Remove(item);
        }

        Added.ForEach(items.Add);
    }

    private bool IsRemoved(T item) => Removed.Contains(DescriptionJson.Write(item));
}

internal static class Edit
{
    public static Edit<T> Between<T>(ICollection<T> before, IEnumerable<T> after)
    {
        var old = before.Select(DescriptionJson.Write).ToHashSet();
        var now = after.Select(item => (Item: item, Json: old.Count == 0 ? "" : DescriptionJson.Write(item))).ToList();
        return new(
            [.. old.Except(now.Select(one => one.Json))],
            [.. now.Where(one => !old.Contains(one.Json)).Select(one => one.Item)]
        );
    }

    /// <summary>Unlike a list, a dictionary may have an added key already, as from Pulumi's own values.</summary>
    public static void SetIn<T>(this Edit<KeyValuePair<string, T>> edit, IDictionary<string, T> items)
    {
        edit.Added.ForEach(item => items.Remove(item.Key));
        edit.ApplyTo(items);
    }
}
