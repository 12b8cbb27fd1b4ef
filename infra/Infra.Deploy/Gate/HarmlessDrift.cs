using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>
/// Finds drift that no step touches. It goes by the IDs in the stack's outputs, so it needs no secret.
/// </summary>
internal static class HarmlessDrift
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        result.Drift.AddRange(StrayRows.Add(deployment.Drift, deployment.Plan));
        bool isDeployed = deployment.Preview.Steps.Exists(step => step is { Type: PulumiNames.Stack, Creates: false });
        if (isDeployed && GroupIds(deployment).Count == 0)
        {
            result.NotCompared.Add(
                "rules with no step: the stack has no outputs 'groupIds' and 'ruleIds'. 'sgctl verify' finds "
                    + "their drift"
            );
        }

        return result;
    }

    public static List<Difference> Find(Deployment deployment)
    {
        var (preview, groupIds, drift) = (deployment.Preview, GroupIds(deployment), new List<Difference>());
        var held = preview
            .RuleIds.Values.Concat(preview.Steps.SelectMany(step => new[] { step.Old?.Id, step.New?.ImportId }))
            .ToHashSet();
        held.UnionWith(deployment.Revoked.Select(rule => rule.Id));
        var stepped = preview.Steps.Where(step => step.WritesToAws).Select(step => step.Name).ToHashSet();
        var rows = deployment
            .Wanted.Rules.Where(rule => !stepped.Contains(rule.Resource) && preview.RuleIds.ContainsKey(rule.Resource))
            .ToList();
        held.ExceptWith(rows.Select(row => preview.RuleIds[row.Resource]));
        var live = deployment.Rules.Values.Where(rule => groupIds.Contains(rule.Rule.Group) && !held.Contains(rule.Id));
        var changes = RuleMatch.ById(deployment.Plan, rows, deployment.Keys, preview.RuleIds).With(live);
        foreach (var change in changes.OrderBy(change => change.Row is not null))
        {
            if (change.Row is not { } row)
            {
                drift.Add(Difference.Undeclared(change, deployment.Keys, deployment.Live.Region));
            }
            else if (change.Live is not { } rule)
            {
                drift.Add(Difference.Of(DifferenceKind.Missing, row, preview.RuleIds[row.Resource]));
            }
            else if (
                rule.Rule.Service != row.Rule.Service
                || (row.Rule.Peer.Addresses is not null && rule.Rule.Peer != row.Rule.Peer)
            )
            {
                string message = $"{row.Rule} is '{rule.WithKeys(deployment.Keys)}' in EC2";
                drift.Add(Difference.Of(DifferenceKind.Changed, row, rule.Id) with { Message = message });
            }
        }

        return drift;
    }

    private static HashSet<string?> GroupIds(Deployment deployment) =>
        [
            .. deployment.Preview.GroupIds.Values,
            .. deployment.ExistingIds,
            .. deployment.Preview.Steps.Where(step => step.Imports).Select(step => step.New!.ImportId),
        ];
}
