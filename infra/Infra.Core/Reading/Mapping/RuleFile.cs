using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

/// <summary>Gives the rows of a rule file.</summary>
internal static class RuleFile
{
    /// <param name="content">What the file holds.</param>
    /// <param name="file">Its name and entry.</param>
    /// <param name="profiles">The stack's profiles, which a file of variables may use.</param>
    /// <param name="groups">Takes the groups that such a file describes.</param>
    /// <exception cref="InputException">The file as a whole cannot be used.</exception>
    public static IEnumerable<Row> Rows(
        FileContent content,
        FileReading file,
        IReadOnlyDictionary<string, Setting> profiles,
        List<GroupSpec> groups
    ) =>
        content.Values is { } values
            ? new VariableFile(file, profiles, groups).Rows(values)
            : Rows(content.Tables, file);

    private static IEnumerable<Row> Rows(IEnumerable<PlainTable> tables, FileReading file)
    {
        int count = 0;
        bool mayBeEmpty = false;
        foreach (var table in tables)
        {
            var mapping = new TableMapping(table, file);
            bool isUnchosenSheet = table.Place.Sheet is not null && file.Source.Select is null;

            // A sheet with the choices for a workbook's drop-down lists has headers too.
            if (
                isUnchosenSheet
                && !mapping.HasPeer
                && mapping.HasKnownHeader
                && !table.Sample.Exists(line => Array.Exists(line.Cells, Words.IsPeerList))
            )
            {
                PlainTable.WarnOfSheet(table.Place, file.Diagnostics);
                continue;
            }

            var context = mapping.Context();
            var cells = new LineCells(mapping, context, file);
            int before = count;
            TableLine? heading = null;
            foreach (var line in table.Lines)
            {
                if (cells.IsSkipped(line))
                {
                    if (line is { IsComment: true, Heading: { } words } && Words.DirectionIn(words) is not null)
                    {
                        heading = line;
                    }

                    mayBeEmpty |= Spelling.Fold(line.Cells[0]).TrimStart('#') == Spelling.Fold(FileReading.EmptyMark);
                    continue;
                }

                count++;
                foreach (var row in cells.Read(line, table.Place with { Line = line.Number }))
                {
                    if (isUnchosenSheet)
                    {
                        CheckSheet(table, row, followsRules: before > 0);
                    }

                    if (heading is not null)
                    {
                        CheckSection(heading, row, file);
                    }

                    (isUnchosenSheet, heading) = (false, null);
                    yield return row;
                }
            }
        }

        if (count == 0 && !mayBeEmpty)
        {
            throw file.Empty(mayBeMarked: true);
        }
    }

    // A table may be cut into sections by comments, and then has no one direction.
    private static void CheckSection(TableLine heading, Row row, FileReading file)
    {
        if (Words.AssumedDirection(row) is { } direction && Words.DirectionIn(heading.Heading!) != direction)
        {
            file.Diagnostics.Error(
                Codes.Header,
                row.Location with
                {
                    Line = heading.Number,
                },
                $"this heading says {Wording.Quote(heading.Heading!)}, and the rows below it would be "
                    + $"{direction.Name()}: give each row its direction, in a column 'type'"
            );
        }
    }

    private static void CheckSheet(PlainTable table, Row row, bool followsRules)
    {
        var place = table.Place with { Line = null };
        bool isNamedForGroup =
            row[Field.Group] is { } group
            && Words.OfName(place.Sheet!).Where(Vocabulary.NamesWithdrawn).All(Words.OfName(group).Contains);
        if (table.IsHidden)
        {
            throw new InputException(
                Codes.Syntax,
                "a hidden sheet holds rules, which a reviewer would not see: show it, delete it, or 'select' another",
                place
            );
        }

        if (table.HasSiblings && Vocabulary.NamesWithdrawn(place.Sheet!) && !isNamedForGroup)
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
