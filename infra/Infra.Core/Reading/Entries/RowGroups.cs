using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>Says which groups a row is about, before its cells are parsed.</summary>
internal static class RowGroups
{
    /// <summary>The keys of the groups that a row gives rules to. A flow gives rules to both of its ends.</summary>
    public static IEnumerable<string> Of(Row row)
    {
        var names = row.Context.IsFlow
            ? row.Cells.Where(cell => cell.Field.IsPeer()).SelectMany(cell => Words.Split(cell.Text))
            : Words.SplitGroups(row[Field.Group] ?? row.Context.Group ?? "");
        return names.Select(name => name.ToLowerInvariant()).Where(Key.IsValid);
    }
}
