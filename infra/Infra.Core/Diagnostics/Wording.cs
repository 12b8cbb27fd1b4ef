using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Infra.Core.Diagnostics;

/// <summary>Puts users' text and counts into messages.</summary>
internal static class Wording
{
    public static string Quote(string text) => $"'{Shorten(text, 80)}'";

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsLowSurrogate(text[length]) ? length - 1 : length)] + "...";

    [return: NotNullIfNotNull(nameof(day))]
    public static string? Day(DateOnly? day) => day?.ToString("O", CultureInfo.InvariantCulture);

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List<T>(IEnumerable<T> items, int most = 5)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    /// <summary>Spells out control and invisible characters, which could redraw a terminal or hide a typo.</summary>
    public static string Printable(string text) =>
        text.Any(IsHidden) ? string.Concat(text.Select(c => IsHidden(c) ? $"\\u{(int)c:x4}" : c.ToString())) : text;

    private static bool IsHidden(char c) =>
        char.GetUnicodeCategory(c)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;
}
