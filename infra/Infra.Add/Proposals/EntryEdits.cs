using Infra.Core.Spec;

namespace Infra.Add.Proposals;

/// <summary>Gives an entry of <c>ruleFiles</c> that says one thing more.</summary>
internal static class EntryEdits
{
    public static RuleSource WithColumn(this RuleSource entry, string label, string field) =>
        entry with
        {
            Columns = With(entry.Columns, label, field),
        };

    public static RuleSource WithSet(this RuleSource entry, string field, string value) =>
        entry with
        {
            Set = With(entry.Set, field, value),
        };

    public static RuleSource WithWhere(this RuleSource entry, string label, IReadOnlyList<string> values) =>
        entry with
        {
            Where = With(entry.Where, label, values),
        };

    public static RuleSource WithValue(this RuleSource entry, string label, string cell, string value) =>
        entry with
        {
            Values = With(
                entry.Values,
                label,
                With(entry.Values.GetValueOrDefault(label) ?? TagSet.Empty, cell, value)
            ),
        };

    /// <summary>The entry with nothing said of a column.</summary>
    public static RuleSource Without(this RuleSource entry, string label) =>
        entry with
        {
            Columns = new OrderedDictionary<string, string>(entry.Columns.Where(one => one.Key != label)),
            Where = new OrderedDictionary<string, IReadOnlyList<string>>(entry.Where.Where(one => one.Key != label)),
        };

    /// <summary>The entry with all that a later one says.</summary>
    public static RuleSource With(this RuleSource entry, RuleSource later)
    {
        entry = entry with { MayJoin = later.MayJoin };
        foreach (var (label, field) in later.Columns)
        {
            entry = entry.WithColumn(label, field);
        }

        foreach (var (field, value) in later.Set)
        {
            entry = entry.WithSet(field, value);
        }

        foreach (var (label, values) in later.Where)
        {
            entry = entry.WithWhere(label, values);
        }

        return later.Values.Aggregate(entry, (all, column) =>
            column.Value.Aggregate(all, (sum, cell) => sum.WithValue(column.Key, cell.Key, cell.Value))
        );
    }

    private static OrderedDictionary<string, T> With<T>(IReadOnlyDictionary<string, T> map, string key, T value) =>
        new(map.Where(item => !item.Key.Equals(key, StringComparison.OrdinalIgnoreCase))) { [key] = value };
}
