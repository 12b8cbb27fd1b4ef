using Infra.Core.Reading.Cells;

namespace Infra.Core.Reading.Tables;

/// <summary>A line of a CSV file or a row of a sheet.</summary>
/// <param name="Number">Where it starts, as an editor shows it.</param>
/// <param name="Cells">The cells as they stand.</param>
/// <param name="Damage">Why the cells cannot be trusted, with the fix. A comment may be damaged.</param>
internal sealed record TableLine(int Number, string[] Cells, string? Damage = null)
{
    /// <summary>How many cells the line had before its empty last ones were dropped.</summary>
    public int Width { get; init; } = Cells.Length;

    /// <summary>Whether it is the last line of its file, and has no line end.</summary>
    public bool IsUnended { get; init; }

    /// <summary>The columns whose number a sheet shows with a separator of thousands.</summary>
    public IReadOnlyList<int> GroupedNumbers { get; init; } = [];

    public bool IsComment =>
        Cells.Length > 0 && Cells[0].AsSpan().TrimStart() is ['#', ..] or ['/', '/', ..] && !StartsWithError;

    /// <summary>
    /// Whether the first cell is what a spreadsheet shows for a broken formula, such as <c>#REF!</c>.
    /// </summary>
    public bool StartsWithError =>
        Cells.Length > 0
        && Cells[0].Trim() is "#N/A" or "#NV" or "#N/D" or ['#', >= 'A' and <= 'Z', .., '!' or '?']
        && !Cells[0].Trim().Any(c => char.IsLower(c) || c == ' ');

    /// <summary>Whether it may be a header. A first column may be named <c>#</c>, for row numbers.</summary>
    public bool MayBeHeader => !IsComment || Cells[0].Trim() == "#";

    /// <summary>
    /// Its words, if it may say what the rows below are, as "Outbound rules" does. A longer comment is a remark.
    /// </summary>
    public string? Heading =>
        Words.OfName(string.Join(' ', Cells)) is var words
        && (words.Length <= 4 || !IsComment)
        && !LooksLikeRule
        && !Array.Exists(words, word => word is "no" or "none" or "not" or "is" or "are" or "see" or "todo")
            ? string.Join(' ', words)
            : null;

    public bool LooksLikeRule
    {
        get
        {
            var values = Cells.Select(CellText.Trim).Where(cell => cell != "").ToList();
            return values.Count >= 3
                && values.Exists(cell =>
                    Words.FindDirection(cell) is not null
                    || cell.ToLowerInvariant() is "tcp" or "udp" or "icmp" or "-1"
                    || (
                        cell.Split('/') is [var address, _]
                        && (address.Count(c => c == '.') == 3 || address.Contains("::"))
                    )
                );
        }
    }

    /// <summary>
    /// Whether a comment may be a row: <c>#1234</c> in a column of free text, or a cell that is too narrow for its
    /// value. Skipping it would drop what it says.
    /// </summary>
    /// <param name="startsWithText">Whether the first column holds free text.</param>
    /// <param name="columns">How many columns the table has.</param>
    public bool MayBeRow(bool startsWithText, int columns) =>
        CellText.Trim(Cells[0]) is var first
        && (
            startsWithText
                ? first is ['#', not (' ' or '#'), ..]
                : first.Length > 3 && first.Trim('#') == "" && Cells.Length <= columns
        );

    /// <summary>Why a line that is not skipped cannot be read as a row, with the fix. Null if it can.</summary>
    public string? Flaw()
    {
        if (IsComment)
        {
            return $"{Wording.Quote(Cells[0])} may start a comment or be a value: write '# ' before a comment, or "
                + "remove the '#'";
        }

        if (Damage is null && StartsWithError)
        {
            return $"{Cells[0].Trim()} is a spreadsheet's error, and no comment: correct the cell's formula";
        }

        return Damage;
    }

    /// <summary>The same for a value that stands under no header. The first column needs none.</summary>
    public string? StrayCell(string[] labels)
    {
        for (int i = 1; i < Cells.Length; i++)
        {
            if ((i >= labels.Length || labels[i] == "") && Text(i) is { } text)
            {
                return $"{Wording.Quote(text)} is in column {i + 1}, which has no header: name the column, or put a "
                    + "cell that holds the separator in double quotes";
            }
        }

        return null;
    }

    /// <summary>A cell's value, or null where it has none.</summary>
    public string? Text(int column) => column >= 0 && column < Cells.Length ? CellText.Read(Cells[column]) : null;

    public bool IsBlank => Array.TrueForAll(Cells, cell => CellText.Trim(cell).Length == 0);
}
