using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>Finds the header among the lines of a file or sheet, and gives the rows below it.</summary>
/// <param name="source">The file, and the sheet if it is one.</param>
/// <param name="ownGroup">The group of the rows, where the table has no group column.</param>
/// <param name="diagnostics">Takes the problems of single lines.</param>
internal sealed class Table(Location source, string ownGroup, DiagnosticBag diagnostics)
{
    public bool HasHeader { get; private set; }

    /// <summary>Whether anything but blanks and comments stands in the table, apart from the header.</summary>
    public bool HasContent { get; private set; }

    /// <summary>How many lines below the header are meant as rules.</summary>
    public int RowCount { get; private set; }

    public IEnumerable<Row> Rows(IEnumerable<TableLine> lines)
    {
        Header? header = null;
        var context = new RowContext();
        var above = new List<TableLine>();
        foreach (var line in lines)
        {
            var place = source with { Line = line.Number };
            CheckLimits(line, place);
            if (header is not null)
            {
                if (Read(line, header, place) is { } cells)
                {
                    yield return new Row(place, cells, context);
                }
            }
            else if (line.Number <= Header.SearchLines && !line.IsComment && Header.Score(line.Cells) > 0)
            {
                (header, HasHeader) = (new Header(line.Cells), true);
                context = Start(header, line, above);
            }
            else if (!line.IsBlank && !line.IsComment)
            {
                HasContent = true;
                above.AddRange(above.Count < Header.SearchLines && LooksLikeRule(line.Cells) ? [line] : []);
            }
        }

        if (header is null && above.Count > 0)
        {
            throw NoHeader(source with { Line = above[0].Number });
        }
    }

    public static InputException NoHeader(Location place) =>
        new(
            Codes.Header,
            $"no header stands above the rules: start with a line that names the columns, such as {Header.Example}",
            place
        );

    private RowContext Start(Header header, TableLine line, List<TableLine> above)
    {
        var place = source with { Line = line.Number };
        above.ForEach(early =>
            diagnostics.Error(
                Codes.Header,
                source with
                {
                    Line = early.Number,
                },
                $"this looks like a rule, but the header is on line {line.Number}: move it below the header"
            )
        );
        try
        {
            return line.Damage is null
                ? header.Context(ownGroup, place, diagnostics)
                : throw new InputException(Codes.Syntax, line.Damage);
        }
        catch (InputException problem)
        {
            throw new InputException(problem.Code, problem.Message, place);
        }
    }

    private List<Cell>? Read(TableLine line, Header header, Location place)
    {
        if (
            (line.IsComment && !IsAmbiguous(line, header))
            || (line.Damage is null && line.IsBlank)
            || header.IsRepeatedBy(line.Cells)
        )
        {
            return null;
        }

        RowCount++;
        string? damage = line.IsComment
            ? $"{Wording.Quote(line.Cells[0])} may start a comment or be a value: write '# ' before a comment, "
                + "or remove the '#'"
            : line.Damage;
        var cells = new List<Cell>(8);
        for (int i = 0; i < line.Cells.Length && damage is null; i++)
        {
            if (CellText.Read(line.Cells[i]) is not { } text)
            {
                continue;
            }

            if (i >= header.Columns.Length || (header.Labels[i] == "" && i > 0))
            {
                damage =
                    $"{Wording.Quote(text)} stands in column {i + 1}, which has no header: name the column, or "
                    + "put a cell that holds the separator in double quotes";
            }
            else
            {
                Add(cells, new Cell(header.Columns[i], header.Labels[i], text), header);
            }
        }

        if (damage is not null)
        {
            diagnostics.Error(Codes.Syntax, place, damage);
        }

        return damage is null ? cells : null;
    }

    // The console's export has no description column, and writes '10.0.0.0/8 (the description)'.
    private static void Add(List<Cell> cells, Cell cell, Header header)
    {
        if (
            cell.Field.IsPeer()
            && cell.Text[^1] == ')'
            && header.Has(Field.GroupId)
            && cell.Text[..^1].Split(" (", 2) is [var peer, var description]
            && !description.Contains("),", StringComparison.Ordinal)
            && !description.Contains('\n')
            && description.IndexOf(')') is var close
            && (close < 0 || description.IndexOf('(') is >= 0 and var open && open < close)
        )
        {
            cells.Add(cell with { Text = peer });
            cells.Add(new Cell(Field.Description, cell.Label, description));
        }
        else
        {
            cells.Add(cell);
        }
    }

    // '#1234' in a ticket column: skipping the row would delete its rule.
    private static bool IsAmbiguous(TableLine line, Header header) =>
        header.Columns[0].IsLabel()
        && CellText.Trim(line.Cells[0]) is ['#', not (' ' or '#'), ..]
        && LooksLikeRule(line.Cells);

    private static bool LooksLikeRule(string[] cells)
    {
        var values = cells.Select(CellText.Trim).Where(cell => cell != "").ToList();
        return values.Count >= 3
            && values.Exists(cell =>
                Words.FindDirection(cell) is not null
                || cell.ToLowerInvariant() is "tcp" or "udp" or "icmp" or "-1"
                || (
                    cell.Split('/') is [var address, _] && (address.Count(c => c == '.') == 3 || address.Contains("::"))
                )
            );
    }

    private static void CheckLimits(TableLine line, Location place)
    {
        if (line.Number > Limits.Rows)
        {
            throw Limits.Exceeded("rows in one file", Limits.Rows, "split it", place);
        }

        if (line.Cells.Length > Limits.Columns)
        {
            throw Limits.Exceeded("columns", Limits.Columns, "remove the unused ones", place);
        }

        if (Array.Exists(line.Cells, cell => cell.Length > Limits.CellLength))
        {
            throw Limits.Exceeded(
                "characters in a cell",
                Limits.CellLength,
                "look for a quote that is not closed",
                place
            );
        }
    }
}
