using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>Checks that the preview leads to the groups and rules that the files give now.</summary>
internal static class StalePreview
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        var (plan, preview) = (deployment.Plan, deployment.Preview);
        if (deployment.Mode.Destroys)
        {
            return result;
        }

        if (plan.MayHaveMore || !preview.IsOfPlainProgram)
        {
            string reason = plan.IsIncomplete
                ? "sgctl cannot read all settings. 'sgctl deploy' can"
                : "the program is your own, and may add to them";
            result.NotCompared.Add($"whether the preview matches the current files: {reason}");
            return result;
        }

        var steps = preview.Steps.FindAll(step => step.Urn.Contains(PulumiNames.Set + "$", StringComparison.Ordinal));
        List<string> differing =
        [
            .. Compare(
                plan.OwnGroups.ToDictionary(group => group.Key, group => group.Aliases),
                preview.GroupIds.Keys,
                steps.FindAll(step => step.IsGroup)
            ),
            .. Compare(
                plan.Rules.ToDictionary(rule => rule.Resource, rule => rule.Aliases),
                preview.RuleIds.Keys,
                steps.FindAll(step => step.IsRule)
            ),
            .. steps
                .Where(step =>
                    step is { IsRule: true, Creates: true }
                    && deployment.Row(step.Name) is { } row
                    && step.New!.Known("description") != row.Description
                    && !step.New.IsSecret("description")
                )
                .Select(step => step.Name),
        ];
        if (differing.Count > 0 && plan.Spec.Loaded.Program.IsOwn)
        {
            result.Warnings.Warn(
                Codes.UnseenCode,
                null,
                $"the program's preview and its run on mocks differ in {Wording.List(differing.Distinct())}, so a "
                    + "review may have shown other rules: let them depend on the code, the files and the settings alone"
            );
        }
        else if (differing.Count > 0)
        {
            result.Blockers.Add(
                new(
                    BlockerKind.Stale,
                    differing[0],
                    $"the preview and the files differ in {Wording.List(differing.Distinct())}",
                    "preview again, or run 'sgctl deploy', which also copes with outputs that a failed run left "
                        + "behind. If the program's libraries are older than sgctl, run 'sgctl init --upgrade'"
                )
            );
        }

        return result;
    }

    /// <summary>The names that are wanted and would not be there, and those that would be there unwanted.</summary>
    private static IEnumerable<string> Compare(
        Dictionary<string, IReadOnlyList<string>> wanted,
        IEnumerable<string> held,
        List<PreviewStep> steps
    )
    {
        IEnumerable<string> NamesOf(Func<PreviewStep, bool> kind) => steps.Where(kind).Select(step => step.Name);
        var refreshed = NamesOf(step => step.Op == "refresh").ToHashSet();

        // A refresh that finds a resource gone lists it as deleted, or not at all. So a refreshed resource is taken to
        // stay if it is wanted, and to go if it is not.
        var after = held.ToHashSet();
        after.ExceptWith(NamesOf(step => step.Op is "delete" or "refresh").Except(refreshed.Where(wanted.ContainsKey)));
        after.UnionWith(NamesOf(step => step.Creates || step.Updates || step.Imports));

        IEnumerable<string> WithAliases(string name) => wanted[name].Prepend(name);
        bool IsThere(string name) => after.Contains(name) || refreshed.Contains(name);
        var lacking = wanted.Keys.Where(name => !WithAliases(name).Any(IsThere));
        var unwanted = after.Except(wanted.Keys.SelectMany(WithAliases));
        return lacking.Concat(unwanted).Order(StringComparer.Ordinal);
    }
}
