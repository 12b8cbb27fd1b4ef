using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>
/// Finds drift that no step touches, such as a rule that someone revoked in the console. It is reported, and blocks
/// nothing. Rows are paired with live rules by ID, so the value of a secret peer is not needed.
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
        var preview = deployment.Preview;
        var withStep = preview.Steps.Where(step => step.WritesToAws).Select(step => step.Name).ToHashSet();
        var rows = deployment
            .Wanted.Rules.Where(rule => !withStep.Contains(rule.Resource) && preview.RuleIds.ContainsKey(rule.Resource))
            .ToList();

        // The live rules that the deployment deals with are left out. Those of the rows above, and strays, remain.
        HashSet<string?> handled =
        [
            .. preview.RuleIds.Values,
            .. preview.Steps.SelectMany(step => new[] { step.Old?.Id, step.New?.ImportId }),
            .. deployment.Revoked.Select(rule => rule.Id),
        ];
        handled.ExceptWith(rows.Select(row => preview.RuleIds[row.Resource]));
        var ours = GroupIds(deployment);
        var live = deployment.Rules.Values.Where(rule => ours.Contains(rule.Rule.Group) && !handled.Contains(rule.Id));

        var drift = new List<Difference>();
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
