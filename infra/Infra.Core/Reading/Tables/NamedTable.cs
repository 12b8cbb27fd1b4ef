using Infra.Core.Spec;

namespace Infra.Core.Reading.Tables;

/// <summary>A row of a table whose columns have fixed names.</summary>
/// <param name="Place">Its line.</param>
/// <param name="Cell">Gives the value under a name, or null.</param>
internal sealed record NamedRow(Location Place, Func<string, string?> Cell);

/// <summary>Reads the tables whose columns have fixed names: policy, and variables.</summary>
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
    /// <summary>The rows. One that is damaged is reported, and left out.</summary>
    public IEnumerable<NamedRow> Read(ProjectFiles files, string path, DiagnosticBag diagnostics)
    {
        int Score(string[] cells) =>
            cells.Count(cell => columns.Contains(Spelling.Fold(cell))) is var known && known * 2 >= columns.Length
                ? known
                : 0;
        foreach (var table in FileContent.Read(files, path, null, Score, diagnostics).Tables)
        {
            List<string> labels = [.. table.Labels.Select(Spelling.Fold)];
            checkHeader(labels, table);
            bool startsWithText = labels[0] == freeText || !columns.Contains(labels[0]);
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

                yield return row;
            }
        }
    }
}
