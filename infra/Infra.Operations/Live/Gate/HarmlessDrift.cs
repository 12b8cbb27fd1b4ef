using Infra.Operations.Writing;

namespace Infra.Operations.Live.Gate;

/// <summary>
/// Finds drift that no step touches. It goes by the IDs in the stack's outputs, so it needs no secret.
/// </summary>
internal static class HarmlessDrift
{
    public static void Find(Deployment deployment)
    {
        var (preview, drift) = (deployment.Preview, deployment.Result.Drift);
        var held = preview
            .RuleIds.Values.Concat(preview.Steps.SelectMany(step => new[] { step.Old?.Id, step.New?.ImportId }))
            .ToHashSet();
        held.UnionWith(deployment.Result.Revoked.Select(rule => rule.Id));
        var groupIds = preview
            .GroupIds.Values.Concat(deployment.ExistingIds)
            .Concat(preview.Steps.Where(step => step.Imports).Select(step => step.New!.ImportId))
            .ToHashSet();
        if (groupIds.Count == 0 && preview.Steps.Exists(step => step is { Type: PulumiNames.Stack, Creates: false }))
        {
            deployment.Result.NotCompared.Add(
                "rules with no step: the stack has no outputs 'groupIds' and 'ruleIds'. 'sgctl verify' finds "
                    + "their drift"
            );
        }

        foreach (
            var rule in deployment.Rules.Values.Where(rule =>
                groupIds.Contains(rule.Rule.Group) && !held.Contains(rule.Id)
            )
        )
        {
            drift.Add(Difference.Undeclared(rule, deployment.Plan, deployment.Keys, deployment.Live.Region));
        }

        var stepped = preview.Steps.Where(step => step.WritesToAws).Select(step => step.Name).ToHashSet();
        foreach (var rule in deployment.Plan.Rules.Where(rule => !stepped.Contains(rule.Resource)))
        {
            if (!preview.RuleIds.TryGetValue(rule.Resource, out string? id))
            {
                continue;
            }

            var missing = new Difference("missing", rule.Rule.Group, true, rule.Rule.ToString())
            {
                Rule = rule.Rule,
                LiveId = id,
                Location = rule.Location,
            };
            if (!deployment.Rules.TryGetValue(id, out var live))
            {
                drift.Add(missing);
            }
            else if (
                live.Rule.Service != rule.Rule.Service
                || (rule.Rule.Peer.Addresses is not null && live.Rule.Peer != rule.Rule.Peer)
            )
            {
                drift.Add(
                    missing with
                    {
                        Kind = "changed",
                        Message = $"{rule.Rule} is '{live.WithKeys(deployment.Keys)}' in EC2",
                    }
                );
            }
        }
    }
}
