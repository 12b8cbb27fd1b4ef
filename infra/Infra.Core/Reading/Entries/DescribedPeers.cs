using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>The console's export has no description column, and writes <c>10.0.0.0/8 (the description)</c>.</summary>
internal static class DescribedPeers
{
    /// <summary>
    /// One row for each described peer of a cell that has several, and else the row with its description.
    /// </summary>
    public static List<Row> Split(Row row)
    {
        static bool IsDescribed(Cell cell) => cell.Field.IsPeer() && cell.Text.Contains(" (", StringComparison.Ordinal);
        if (!row.Cells.Exists(cell => IsDescribed(cell) && Items(cell.Text).Count > 1))
        {
            return [row with { Cells = [.. row.Cells.SelectMany(cell => IsDescribed(cell) ? Cells(cell) : [cell])] }];
        }

        var others = row.Cells.FindAll(cell => !cell.Field.IsPeer());
        return
        [
            .. row
                .Cells.Where(cell => cell.Field.IsPeer())
                .SelectMany(cell =>
                    Items(cell.Text)
                        .Select(item => row with { Cells = [.. others, .. Cells(cell with { Text = item })] })
                ),
        ];
    }

    private static List<Cell> Cells(Cell cell) =>
        cell.Text[^1] == ')'
        && cell.Text[..^1].Split(" (", 2) is [var peer, var description]
        && !description.Contains('\n')
        && IsBalanced(description)
            ? [cell with { Text = peer }, new Cell(Field.Description, "", description)]
            : [cell];

    private static bool IsBalanced(string description) =>
        description.IndexOf(')') is var close
        && (close < 0 || (description.IndexOf('(') is >= 0 and var open && open < close));

    // An item ends where its brackets close and a separator follows.
    private static List<string> Items(string text)
    {
        var items = new List<string>();
        int start = 0;
        for (int i = 0, depth = 0; i < text.Length - 1; i++)
        {
            depth += text[i] switch
            {
                '(' => 1,
                ')' => -1,
                _ => 0,
            };
            if (text[i] == ')' && depth == 0 && text[i + 1] is ';' or ',' or '\n')
            {
                items.Add(text[start..(i + 1)]);
                start = i + 2;
            }
        }

        return [.. items.Append(text[start..]).Select(item => item.Trim()).Where(item => item != "")];
    }
}
