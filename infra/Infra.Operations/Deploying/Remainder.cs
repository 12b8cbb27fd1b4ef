using Infra.Core.Planning;
using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;

namespace Infra.Operations.Deploying;

/// <summary>Holds a later round of a deployment to what was approved.</summary>
internal static class Remainder
{
    public static bool IsWithin(Deployment rest, Deployment approved)
    {
        // A rule that waited has another resource name now, and reads the same.
        static HashSet<string> Rows(Plan plan) =>
            [.. plan.Rules.Concat(plan.Waiting).Select(r => $"{r.Rule} {r.Description} {TagSet.Format(r.Tags)}")];
        var waited = approved.Plan.Waiting.Select(row => $"{row.Rule}").ToHashSet();
        var steps = approved.Preview.Steps.Select(step => (step.Op, step.Urn)).ToHashSet();
        bool IsApproved(PreviewStep step) =>
            steps.Contains((step.Op, step.Urn))
            || step.Type == PulumiNames.Exclusive
            || (step is { IsRule: true, Op: "create" } && waited.Contains($"{rest.Row(step.Name)?.Rule}"));
        return Rows(rest.Plan).SetEquals(Rows(approved.Plan))
            && rest.Preview.Steps.Where(step => step.Writes || step.Imports).All(IsApproved)
            && rest.Revoked.All(stray => approved.Revoked.Exists(seen => seen.Id == stray.Id));
    }
}
