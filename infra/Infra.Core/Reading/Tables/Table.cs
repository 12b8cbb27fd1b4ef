using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>Finds the header among the lines of a file or sheet, and gives the rows below it.</summary>
/// <param name="source">The file, and the sheet if it is one.</param>
/// <param name="file">The file's entry, and where the problems of single lines go.</param>
internal sealed class Table(Location source, FileReading file)
{
    private readonly DiagnosticBag diagnostics = file.Diagnostics;
    private int filledLines;

    public bool HasHeader { get; private set; }

    /// <summary>Whether anything but blanks and comments stands in the table, apart from the header.</summary>
    public bool HasContent { get; private set; }

    /// <summary>How many lines below the header are meant as rules.</summary>
    public int RowCount { get; private set; }

    public IEnumerable<Row> Rows(IEnumerable<TableLine> all)
    {
        using var lines = all.GetEnumerator();
        var top = new List<TableLine>();
        while (top.Count < 2 * Header.SearchLines && Next(lines) is { } line)
        {
            top.Add(line);
        }

        int index = FindHeader(top);
        if (index < 0)
        {
            while (Next(lines) is { } line)
            {
                top.AddRange(top.Count < 3 * Header.SearchLines && line.LooksLikeRule ? [line] : []);
            }

            RefuseHeadless(top.FindAll(line => !line.IsComment));
            yield break;
        }

        var header = new Header(top[index].Cells, top[(index + 1)..].FindAll(line => !line.IsComment), file);

        // A sheet with the choices for a workbook's drop-down lists has headers too.
        if (
            source.Sheet is not null
            && file.Source.Select is null
            && !header.HasPeer
            && !top.Exists(line => Array.Exists(line.Cells, Words.IsPeerList))
        )
        {
            HasContent = true;
            yield break;
        }

        HasHeader = true;
        var cells = new LineCells(header, Start(header, top[index], top[..index]), file);
        for (var line = Following(); line is not null; line = Following())
        {
            if (!cells.IsSkipped(line))
            {
                RowCount++;
                foreach (var row in cells.Read(line, source with { Line = line.Number }))
                {
                    yield return row;
                }
            }
        }

        cells.Finish();

        TableLine? Following() => ++index < top.Count ? top[index] : Next(lines);
    }

    public static InputException NoHeader(Location place) =>
        new(
            Codes.Header,
            $"no header stands above the rules: start with a line that names the columns, such as {Header.Example}",
            place
        );

    private int FindHeader(List<TableLine> top)
    {
        for (int i = 0; i < top.Count && top[i].Number <= Header.SearchLines; i++)
        {
            // A line that starts with '#' is a comment after all where another header follows.
            if (
                top[i].MayBeHeader
                && Header.Score(top[i].Cells, file.Map) > 0
                && !(
                    top[i].IsComment
                    && top.Skip(i + 1).FirstOrDefault(line => !line.IsComment) is { } next
                    && Header.Score(next.Cells, file.Map) > 0
                )
            )
            {
                return i;
            }
        }

        return -1;
    }

    private void RefuseHeadless(List<TableLine> lines)
    {
        HasContent = lines.Count > 0;
        if (
            source.Sheet is null
            && lines.Find(line => Array.Exists(line.Cells, cell => Spelling.Same(cell, "InboundRulesCount")))
                is { } list
        )
        {
            throw new InputException(
                Codes.Header,
                "this lists groups, and not their rules: in the console, choose the action that exports the "
                    + "inbound/outbound rules to CSV",
                source with
                {
                    Line = list.Number,
                }
            );
        }

        int first = lines.FindIndex(line =>
            line.LooksLikeRule || (source.Sheet is null && Array.Exists(line.Cells, Words.IsPeerList))
        );

        // Words above the first rule are a header that we do not know.
        if (first > 0 && lines[first - 1].Cells.Count(cell => cell.Trim() != "") * 2 > lines[first].Cells.Length)
        {
            Start(new Header(lines[first - 1].Cells, lines[first..], file), lines[first - 1], []);
        }

        if (
            first < 0
            && source.Sheet is null
            && lines.Count > 1
            && Array.Exists(lines[0].Cells, cell => file.Map.Find(cell) != Field.Unknown)
        )
        {
            Start(new Header(lines[0].Cells, lines[1..], file), lines[0], []);
        }

        if (first >= 0)
        {
            throw NoHeader(source with { Line = lines[first].Number });
        }
    }

    private RowContext Start(Header header, TableLine line, List<TableLine> above)
    {
        var place = source with { Line = line.Number };
        foreach (var early in above.Where(early => !early.IsComment && early.LooksLikeRule))
        {
            diagnostics.Error(
                Codes.Header,
                source with
                {
                    Line = early.Number,
                },
                $"this looks like a rule, but the header is on line {line.Number}: move it below the header"
            );
        }

        try
        {
            return line.Damage is null ? header.Context(place) : throw new InputException(Codes.Syntax, line.Damage);
        }
        catch (InputException problem)
        {
            throw new InputException(problem.Code, problem.Message, place);
        }
    }

    /// <summary>The next line that holds anything. Empty ones count against no limit.</summary>
    private TableLine? Next(IEnumerator<TableLine> lines)
    {
        while (lines.MoveNext())
        {
            var line = lines.Current;
            if (line.Damage is not null || !line.IsBlank)
            {
                CheckLimits(line);
                return line;
            }
        }

        return null;
    }

    private void CheckLimits(TableLine line)
    {
        if (++filledLines > Limits.Rows)
        {
            throw Limits.Exceeded("rows in one file", Limits.Rows, "split it", source with { Line = line.Number });
        }

        if (line.Cells.Length > Limits.Columns)
        {
            throw Limits.Exceeded(
                "columns",
                Limits.Columns,
                "remove the unused ones",
                source with
                {
                    Line = line.Number,
                }
            );
        }

        if (Array.Exists(line.Cells, cell => cell.Length > Limits.CellLength))
        {
            throw CsvLines.LongCell(source with { Line = line.Number });
        }
    }
}
