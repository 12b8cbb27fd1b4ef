using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.FlowLogs.Usage;

/// <summary>Finds the other stacks of the project that read a row.</summary>
internal sealed class SharedRows
{
    private readonly List<(string Stack, HashSet<(string?, int?)>? Rows)> others = [];

    public SharedRows(Plan plan)
    {
        var files = plan.Spec.Files;
        if (!files.Exists("Pulumi.yaml") && !files.Exists("Pulumi.yml"))
        {
            return;
        }

        foreach (string stack in new PulumiProject(files, new()).Stacks.Where(stack => stack != plan.Stack))
        {
            others.Add((stack, RowsOf(() => FilesOnly.Source.Load(files, stack))));
        }
    }

    /// <summary>A stack that cannot be planned may read any row, so it is named too.</summary>
    public List<string> Stacks(PlannedRule rule) =>
        [
            .. others
                .Where(other => other.Rows?.Contains((rule.Location.File, rule.Location.Line)) != false)
                .Select(other => other.Stack),
        ];

    private static HashSet<(string?, int?)>? RowsOf(Func<StackSpec> load)
    {
        try
        {
            return Planner.PlanWithoutFindings(load().ForReview()).Plan is { MayHaveMore: false } plan
                ? [.. plan.Rules.Select(rule => (rule.Location.File, rule.Location.Line))]
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
