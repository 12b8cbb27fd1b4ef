using System.Globalization;

namespace Infra.Core.Reading.Cells;

/// <summary>Reads whole numbers as people and spreadsheets write them.</summary>
internal static class Numbers
{
    /// <summary>
    /// Reads 443, -1, 443.0 and 443,00. It refuses 010, which YAML reads as 8, and 8.000, which is 8000 in Germany.
    /// </summary>
    public static int? Whole(ReadOnlySpan<char> text)
    {
        int point = text.IndexOfAny('.', ',');
        if (point > 0 && text[(point + 1)..] is "0" or "00")
        {
            text = text[..point];
        }

        var digits = text.StartsWith('-') ? text[1..] : text;
        return
            digits.Length is > 0 and <= 9
            && !digits.ContainsAnyExceptInRange('0', '9')
            && (digits[0] != '0' || text.Length == 1)
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : null;
    }

    /// <summary>Whether the text is a whole number in the one spelling that a program would print.</summary>
    public static bool IsPlain(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out long number)
        && number.ToString(CultureInfo.InvariantCulture) == text;
}
