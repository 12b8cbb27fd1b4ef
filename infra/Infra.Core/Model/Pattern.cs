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

    /// <summary>Whether a pattern for <c>STACK</c> or <c>PROJECT/STACK</c> matches a stack.</summary>
    public static bool MatchesStack(string pattern, string project, string stack) =>
        Matches(pattern, pattern.Contains('/') ? $"{project}/{stack}" : stack);
}
