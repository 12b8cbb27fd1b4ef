using System.Text.RegularExpressions;

namespace Infra.Stacks.Programs;

/// <summary>Picks the errors out of what <c>dotnet build</c> printed. It prints each one twice.</summary>
internal static partial class BuildErrors
{
    private const int Most = 20;

    /// <summary>Each error once, as <c>infra/Program.cs:4: error CS1525: Invalid expression term ';'</c>.</summary>
    /// <param name="lines">The build's output, among any other lines.</param>
    /// <param name="root">The project's folder. A path inside it is given from there.</param>
    public static List<string> In(IEnumerable<string> lines, string root)
    {
        var errors = new List<string>();
        foreach (var match in lines.Select(line => Error().Match(line.Trim())).Where(match => match.Success))
        {
            string text = match.Groups["text"].Value;

            // NuGet gives the details of an error on further lines, which are indented.
            if (text.StartsWith(' ') && errors.Count > 0)
            {
                errors[^1] += $" {text.Trim()}";
                continue;
            }

            string line = match.Groups["line"].Success ? $":{match.Groups["line"]}" : "";
            errors.Add($"{Shorter(match.Groups["file"].Value, root)}{line}: {match.Groups["kind"]}: {text}");
        }

        errors = [.. errors.Distinct()];
        return errors.Count > Most ? [.. errors[..Most], $"{errors.Count - Most} more errors are not shown"] : errors;
    }

    private static string Shorter(string file, string root)
    {
        string relative = Path.IsPathRooted(file) ? Path.GetRelativePath(root, file) : file;
        return relative.StartsWith("..", StringComparison.Ordinal) ? file : relative.Replace('\\', '/');
    }

    // FILE(LINE,COLUMN): error CODE: TEXT [PROJECT], or FILE : error CODE: TEXT. The code may be lacking.
    [GeneratedRegex(
        @"^(?<file>.+?)(\((?<line>\d+)[\d,]*\)| ): (?<kind>error( [A-Z]+\d+)?) ?: (?<text>.+?)( \[[^\[]*proj\])?$"
    )]
    private static partial Regex Error();
}
