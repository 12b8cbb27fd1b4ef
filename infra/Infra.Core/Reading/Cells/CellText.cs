namespace Infra.Core.Reading.Cells;

/// <summary>Takes a spreadsheet's wrapping off a cell, and puts it on.</summary>
internal static class CellText
{
    private static readonly char[] Blanks = [' ', '\t', '\n', '\r', '\u200B', '\u200E', '\u200F', '\u2060', '\uFEFF'];

    public static string Trim(string cell) =>
        System.Text.Ascii.IsValid(cell)
            ? cell.Trim()
            : string.Concat(cell.Select(c => c > 127 && char.IsWhiteSpace(c) ? ' ' : c)).Trim(Blanks);

    /// <summary>The cell's value, or null where it has none.</summary>
    public static string? Read(string cell)
    {
        string text = Trim(cell);
        return text switch
        {
            ['\'', .. var inner, '\''] => inner.Length > 0 ? inner : null,
            ['\'', .. var rest] => rest.Length > 0 ? rest : null,
            ['=', '"', .. var inner, '"'] => inner.Length > 0 ? inner : null,
            _ => Words.IsNull(text) ? null : text,
        };
    }

    /// <summary>Text that reads back as it is, and that no spreadsheet runs as a formula.</summary>
    public static string Protect(string text)
    {
        bool isOpenEnded = text.Length > 0 && (char.IsWhiteSpace(text[^1]) || text[^1] == '\'');
        if (isOpenEnded)
        {
            return $"'{text}'";
        }

        bool startsAsFormula = text is ['=' or '+' or '-' or '@' or '\'' or ' ' or '\t', ..];
        bool readsAsNull = text != "" && Words.IsNull(text);
        return startsAsFormula || readsAsNull ? $"'{text}" : text;
    }
}
