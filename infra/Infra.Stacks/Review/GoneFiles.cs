using Infra.Core.Planning;

namespace Infra.Stacks.Review;

/// <summary>Finds the files whose rules have all left the stack. Under a pattern, nothing else misses them.</summary>
internal static class GoneFiles
{
    /// <param name="before">The resource names of the earlier rules, by file.</param>
    /// <param name="after">The stack now.</param>
    /// <param name="isClosed">Whether traffic of the rule with this name closes.</param>
    public static IEnumerable<Diagnostic> Find(ILookup<string, string> before, Plan after, Func<string, bool> isClosed)
    {
        bool GivesRules(string file) =>
            after.RulesByFile.Contains(file) || after.Waiting.Any(rule => rule.Location.File == file);
        foreach (var file in before.Where(file => file.Key != "" && !GivesRules(file.Key)))
        {
            if (file.Count(isClosed) is > 0 and var closed)
            {
                string fate = after.Spec.Files.Exists(file.Key) ? "gives the stack no rule any more" : "has gone";
                yield return new Diagnostic(
                    Codes.FileGone,
                    Severity.Warning,
                    $"the whole file {file.Key} {fate}, which closes the traffic of {Wording.Count(closed, "rule")}: "
                        + "restore it, unless that is meant",
                    new Location(file.Key)
                );
            }
        }
    }
}
