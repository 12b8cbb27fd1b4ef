using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>Doubts the sheets of a workbook of which <c>select</c> names none.</summary>
internal static class SheetScreen
{
    /// <summary>A sheet with the choices for a workbook's drop-down lists has headers too.</summary>
    public static bool HoldsNoRules(TableHeader header) =>
        !header.HasAny(Fields.IsPeer)
        && header.File.Entry.Score(header.Labels) > 0
        && !header.Table.Sample.Exists(line => Array.Exists(line.Cells, Words.IsPeerList));

    /// <summary>Looks at a sheet's first row.</summary>
    public static void Check(PlainTable table, Row row, bool followsRules)
    {
        var place = table.Place with { Line = null };
        bool isNamedForGroup =
            row[Field.Group] is { } group
            && Words.OfName(place.Sheet!).Where(Words.NamesWithdrawn).All(Words.OfName(group).Contains);
        if (table.IsHidden)
        {
            throw new InputException(
                Codes.Syntax,
                "a hidden sheet holds rules, which a reviewer would not see: show it, delete it, or 'select' another",
                place
            );
        }

        if (table.HasSiblings && Words.NamesWithdrawn(place.Sheet!) && !isNamedForGroup)
        {
            throw new InputException(
                Codes.AllowsMore,
                "the sheet's name says that its rules are not in force, but every sheet is deployed: add each wanted "
                    + "sheet with 'sgctl add' and --select",
                place
            );
        }

        if (row.Context.Group is not null && followsRules)
        {
            throw new InputException(
                Codes.Header,
                "several sheets hold rules, and this one does not say whose: add a 'group' column, or add each sheet "
                    + "with 'sgctl add' and --select",
                place
            );
        }
    }
}
