using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>A row of a table whose columns have fixed names.</summary>
/// <param name="Place">Its line.</param>
/// <param name="Cell">Gives the value under a name, or null.</param>
internal sealed record NamedRow(Location Place, Func<string, string?> Cell);

/// <summary>Reads and screens the tables whose columns have fixed names: policy, and variables.</summary>
/// <param name="columns">The names, as <see cref="Spelling.Fold"/> gives them.</param>
/// <param name="freeText">The one of them whose value may start with <c>#</c>.</param>
/// <param name="checkHeader">Throws for a header that will not do. It gets the folded names.</param>
/// <param name="isWhole">Whether a row has what a row needs, and so may be one despite a <c>#</c>.</param>
internal sealed class NamedTable(
    string[] columns,
    string freeText,
    Action<List<string>, PlainTable> checkHeader,
    Predicate<NamedRow> isWhole
)
{
    /// <summary>What the screens take some of the columns for. They pass over the rest of those.</summary>
    public IReadOnlyDictionary<string, Field> Fields { get; init; } = new Dictionary<string, Field>();

    /// <summary>The rows. One that is damaged or withdrawn is reported, and left out.</summary>
    public IEnumerable<NamedRow> Read(ProjectFiles files, string path, DiagnosticBag diagnostics)
    {
        // A line is the header if it has at least half of the names.
        int Score(string[] cells)
        {
            int known = cells.Count(IsKnown);
            return known * 2 >= columns.Length ? known : 0;
        }

        var screens = new Screens(new(path, new FileEntry(new(path)), diagnostics) { HasFixedColumns = true });
        foreach (var table in FileContent.Read(files, path, null, Score, diagnostics).Tables)
        {
            List<string> labels = [.. table.Labels.Select(Spelling.Fold)];
            int errors = diagnostics.ErrorCount;
            checkHeader(labels, table);
            if (diagnostics.ErrorCount > errors)
            {
                continue;
            }

            bool startsWithText = labels[0] == freeText || !columns.Contains(labels[0]);
            var context = new RowContext { OtherColumns = [.. table.Labels.Where(label => !IsKnown(label))] };
            foreach (var line in table.Lines)
            {
                var place = table.Place with { Line = line.Number };
                var row = new NamedRow(place, name => line.Text(labels.IndexOf(name)));
                if (line.IsComment && !(line.MayBeRow(startsWithText, labels.Count) && isWhole(row)))
                {
                    continue;
                }

                if ((line.Flaw() ?? line.StrayCell(table.Labels)) is { } flaw)
                {
                    diagnostics.Error(Codes.Syntax, row.Place, flaw);
                    continue;
                }

                if (screens.Accepts(new Row(place, CellsOf(line, table), context)))
                {
                    yield return row;
                }
            }
        }

        screens.Finish(_ => false);
    }

    private bool IsKnown(string label) => columns.Contains(Spelling.Fold(label));

    private List<Cell> CellsOf(TableLine line, PlainTable table)
    {
        var cells = new List<Cell>();
        for (int i = 0; i < table.Labels.Length; i++)
        {
            string label = table.Labels[i];
            var field = IsKnown(label) ? Fields.GetValueOrDefault(Spelling.Fold(label), Field.Ignored) : Field.Unknown;
            if (line.Text(i) is { } text)
            {
                cells.Add(new Cell(field, label, text));
            }
        }

        return cells;
    }
}
