using Infra.Core.Planning;

namespace Infra.Stacks.Review;

/// <summary>Finds what the stacks of a repository share and none has a use for, since that is often a slip.</summary>
/// <param name="folder">The folder that paths start from.</param>
/// <param name="plans">All stacks of the repository.</param>
internal sealed class Unused(string folder, List<Plan> plans)
{
    public IEnumerable<Diagnostic> Find() => Variables().Concat(PolicyRows()).Concat(Patterns());

    private IEnumerable<Diagnostic> Variables()
    {
        var names =
            from plan in plans
            from variable in plan.Spec.Loaded.FromVariableFiles
            group plan by (Name: variable.Key, Place: Seen(plan, variable.Value));
        var used = plans.SelectMany(plan => plan.UsedVariables).ToHashSet();
        foreach (var readers in names)
        {
            // A program may read any variable.
            var (name, place) = readers.Key;
            if (!readers.Any(plan => plan.UsedVariables.Contains(name) || plan.HasUnseenCode))
            {
                string fix = Suggestion.Fix(name, used.Where(other => other != name), "remove it, or use it");
                yield return new(Codes.Variable, Severity.Warning, $"no stack uses ${{{name}}}: {fix}", place);
            }
        }
    }

    private IEnumerable<Diagnostic> PolicyRows() =>
        from plan in plans
        from result in plan.Policy
        where result.Row.IsShared
        group (result, plan) by Seen(plan, result.Row.Location) into row
        where row.All(one => one.result.Verdict == PolicyVerdict.MatchesNothing && !one.plan.HasUnseenCode)
        select new Diagnostic(
            Codes.PolicyFile,
            Severity.Warning,
            $"'{row.First().result.Row}' matches no group of any stack, so it checks nothing: check its keys",
            row.Key
        );

    private IEnumerable<Diagnostic> Patterns() =>
        from plan in plans
        from section in plan.Spec.Loaded.Shared.Sections
        group plan by section with { Place = Seen(plan, section.Place) } into under
        where !under.Any(plan => Pattern.MatchesStack(under.Key.Pattern, plan.Spec.Loaded.Project, plan.Stack))
        select new Diagnostic(
            Codes.Setting,
            Severity.Warning,
            $"{Wording.Quote(under.Key.Pattern)} matches no stack: write STACK or PROJECT/STACK, where * is any text",
            under.Key.Place
        );

    private Location Seen(Plan plan, Location place) => plan.Spec.Files.SeenFrom(folder, place);
}
