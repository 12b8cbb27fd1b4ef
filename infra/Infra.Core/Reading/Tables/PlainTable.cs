using Infra.Core.Reading.Cells;

namespace Infra.Core.Reading.Tables;

/// <summary>A CSV file or a sheet: its header, and the lines below it.</summary>
/// <param name="Place">The header's line.</param>
/// <param name="Labels">The header's cells.</param>
/// <param name="Sample">The first lines that are no comments.</param>
/// <param name="Lines">All lines that hold anything. They can be read once.</param>
internal sealed record PlainTable(Location Place, string[] Labels, List<TableLine> Sample, IEnumerable<TableLine> Lines)
{
    public bool IsHidden { get; init; }

    /// <summary>The headings above the header, as one text.</summary>
    public string Title { get; init; } = "";

    /// <summary>Whether it is one sheet of several.</summary>
    public bool HasSiblings { get; init; }

    /// <summary>Gives null where the lines have no header and no rule.</summary>
    /// <param name="source">The file, and the sheet if it is one.</param>
    /// <param name="all">Its lines.</param>
    /// <param name="findHeader">Gives the number of the header's line, from the first lines.</param>
    /// <param name="diagnostics">Takes the problems of single lines.</param>
    public static PlainTable? Read(
        Location source,
        IEnumerable<TableLine> all,
        Func<List<TableLine>, int?> findHeader,
        DiagnosticBag diagnostics
    )
    {
        var lines = Filled(source, all).GetEnumerator();
        IEnumerable<TableLine> Rest()
        {
            using (lines)
            {
                while (lines.MoveNext())
                {
                    yield return lines.Current;
                }
            }
        }

        var top = new List<TableLine>();
        while (top.Count < 2 * HeaderSearch.Lines && lines.MoveNext())
        {
            top.Add(lines.Current);
        }

        int? number = findHeader(top);
        if (top.Find(line => line.Number == number) is not { } header)
        {
            var content = top.FindAll(line => !line.IsComment);
            if (
                content
                    .Concat(Rest())
                    .FirstOrDefault(line => !line.IsComment && HeaderSearch.IsRule(line, source.Sheet is not null)) is
                { } rule
            )
            {
                throw HeaderSearch.Missing(source with { Line = rule.Number });
            }

            if (content.Count > 0 && source.Sheet is null)
            {
                throw HeaderSearch.Missing(source with { Line = 1 });
            }

            if (content.Count > 0)
            {
                WarnOfSheet(source, diagnostics);
            }

            return null;
        }

        var place = source with { Line = header.Number };
        foreach (var early in top.Where(line => line.Number < header.Number && !line.IsComment && line.LooksLikeRule))
        {
            diagnostics.Error(
                Codes.Header,
                source with { Line = early.Number },
                $"this looks like a rule, but the header is on line {header.Number}: move it below the header"
            );
        }

        var below = top.FindAll(line => line.Number > header.Number);
        return header.Damage is { } damage
            ? throw new InputException(Codes.Syntax, damage, place)
            : new(
                place,
                Array.ConvertAll(header.Cells, CellText.Trim),
                below.FindAll(line => !line.IsComment),
                below.Concat(Rest())
            )
            {
                Title = string.Join(' ', top.TakeWhile(line => line != header).Select(line => line.Heading)),
            };
    }

    public static void WarnOfSheet(Location sheet, DiagnosticBag diagnostics) =>
        diagnostics.Warn(
            Codes.Ignored,
            sheet with { Line = null },
            $"the sheet is ignored: it has no header such as {HeaderSearch.Example}. 'select' names the one sheet to "
                + "read"
        );

    /// <summary>The cells of a column in the first lines.</summary>
    public List<string> Values(int column) => [.. Sample.Select(line => line.Text(column)).OfType<string>()];

    // Empty lines count against no limit.
    private static IEnumerable<TableLine> Filled(Location source, IEnumerable<TableLine> lines)
    {
        int count = 0;
        foreach (var line in lines.Where(line => line.Damage is not null || !line.IsBlank))
        {
            Location Place() => source with { Line = line.Number };
            if (++count > Limits.Rows)
            {
                throw Limits.Exceeded("rows in one file", Limits.Rows, "split it", Place());
            }

            if (line.Cells.Length > Limits.Columns)
            {
                throw Limits.Exceeded("columns", Limits.Columns, "remove the unused ones", Place());
            }

            if (Array.Exists(line.Cells, cell => cell.Length > Limits.CellLength))
            {
                throw CsvLines.LongCell(Place());
            }

            yield return line;
        }
    }
}
