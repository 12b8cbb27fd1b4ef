using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>Applies an entry to the lines of a table.</summary>
/// <exception cref="InputException">The header and the entry do not settle what the rows are.</exception>
internal sealed class TableRows(TableHeader header)
{
    /// <summary>The comment by which a table with no rows says that none are lost.</summary>
    public const string EmptyMark = "empty on purpose";

    private readonly RowContext context = header.Context();
    private readonly FileReading file = header.File;
    private readonly DiagnosticBag diagnostics = header.File.Diagnostics;

    /// <summary>Whether the lines so far hold a rule, wanted or not.</summary>
    public bool HasRules { get; private set; }

    public bool IsMarkedEmpty { get; private set; }

    public IEnumerable<Row> Read()
    {
        file.Use.Meet(header.Labels, []);
        List<Heading> headings = [];
        foreach (var line in header.Table.Lines)
        {
            if ((line.IsComment && !IsAmbiguous(line)) || header.IsRepeatedBy(line.Cells))
            {
                headings.AddRange(line is { IsComment: true, Heading: { } words } ? [new(words, line.Number)] : []);
                IsMarkedEmpty |= Spelling.Fold(line.Cells[0]).TrimStart('#') == Spelling.Fold(EmptyMark);
                continue;
            }

            HasRules = true;
            foreach (var row in Read(line, header.Table.Place with { Line = line.Number }))
            {
                yield return file.Whole(headings.Count == 0 ? row : row with { Headings = [.. headings] });
                headings.Clear();
            }
        }
    }

    private List<Row> Read(TableLine line, Location place)
    {
        string? damage = Damage(line, place);
        if (damage is null && !file.Use.Keeps(label => line.Text(header.IndexOf(label))))
        {
            return [];
        }

        damage ??= line.StrayCell(header.Labels);
        var cells = new List<Cell>(8);
        for (int i = 0; i < line.Cells.Length && damage is null; i++)
        {
            if (line.Text(i) is { } text && file.Cell(header.Columns[i], header.Labels[i], text, place) is { } cell)
            {
                cells.Add(cell);
            }
        }

        if ((damage ?? Note(cells)) is { } problem)
        {
            diagnostics.Error(Codes.Syntax, place, problem);
            return [];
        }

        if (line.IsUnended && line.Width < header.Labels.Length)
        {
            diagnostics.Warn(
                Codes.AllowsMore,
                place,
                "the last row is short and has no line end, so the file may be cut off, and its last value too: check "
                    + "the row, and end it with a line break"
            );
        }

        if (file.Source.Set.Count > 0)
        {
            file.Entry.Fill(cells, field => field == Field.Protocol && cells.Exists(cell => cell.Field == field));
        }

        var row = new Row(place, cells, context);
        return row[Field.GroupId] is null ? [row] : DescribedPeers.Split(row);
    }

    private string? Damage(TableLine line, Location place)
    {
        if (
            line.Cells is [var mark, var second, ..]
                && mark.Trim() == ""
                && second.Trim(' ', ':') is ['-', '-', ..] ruler
                && ruler.Trim('-') == ""
            || (line.Cells is [var first, _, ..] && first.Trim(' ', ':').StartsWith("---", StringComparison.Ordinal))
        )
        {
            throw new InputException(
                Codes.Syntax,
                "this is a Markdown table: remove this line of dashes, and the rest can be read",
                place
            );
        }

        if (line.Flaw() is { } flaw)
        {
            return flaw;
        }

        // Only low ports come first in a list that a spreadsheet can take for one port.
        foreach (
            int column in line.GroupedNumbers.Where(column =>
                column < header.Columns.Length && header.Columns[column].IsPort()
            )
        )
        {
            if (
                Numbers.Whole(line.Cells[column]) is int number
                && number / 1000 is (>= 20 and <= 23) or 25 or 53
                && number % 1000 >= 100
            )
            {
                return $"the cell shows {number / 1000},{number % 1000} and holds {number}: format the column "
                    + "as text, and put ';' between two ports";
            }
        }

        return null;
    }

    private string? Note(List<Cell> cells) =>
        cells.Count is 1 or 2
        && header.Labels.Length > 3
        && cells[0].Text.Contains(' ')
        && cells.TrueForAll(cell => !cell.Field.IsPeer() || !Words.IsPeerList(cell.Text))
        && cells[0].Label == header.Labels[0]
            ? $"{Wording.Quote(cells[0].Text)} looks like a note, and not a rule: start it with '# ', or remove it"
            : null;

    private bool IsAmbiguous(TableLine line) =>
        line.MayBeRow(header.Columns[0].IsLabel(), header.Labels.Length) && line.LooksLikeRule;
}
