using System.Text.RegularExpressions;

namespace Infra.Stacks.Review;

/// <summary>Tells the problems that a stack had in an earlier revision from those that are new.</summary>
internal static partial class KnownProblems
{
    /// <summary>Those of today's problems that were there before, on whatever line. One that repeats is new.</summary>
    public static List<Diagnostic> Among(IEnumerable<Diagnostic> now, IEnumerable<Diagnostic> before)
    {
        var left = before.CountBy(Identity).ToDictionary();
        bool Take(string identity) => left.ContainsKey(identity) && left[identity]-- > 0;
        return [.. now.Where(problem => Take(Identity(problem)))];
    }

    private static string Identity(Diagnostic problem) =>
        $"{problem.Code} {problem.Severity} {problem.Location?.File} {LineNumber().Replace(problem.Message, "")}";

    // After a file's extension or a sheet's name, and not within an IPv6 address.
    [GeneratedRegex(@"(?<=\.[A-Za-z]+|\]):\d+")]
    private static partial Regex LineNumber();
}
