using System.IO.Enumeration;

namespace Infra.Core.Model;

/// <summary>Matches text against a pattern in which <c>*</c> is any text, and all else stands for itself.</summary>
internal static class Pattern
{
    public static bool Matches(string pattern, string text)
    {
        string literal = pattern
            .Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("?", @"\?", StringComparison.Ordinal);
        return text == ""
            ? pattern.Trim('*') == ""
            : FileSystemName.MatchesSimpleExpression(literal, text, ignoreCase: false);
    }
}
