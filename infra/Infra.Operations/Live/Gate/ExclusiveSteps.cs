namespace Infra.Operations.Live.Gate;

/// <summary>
/// Finds the strays that <c>exclusive</c> revokes whenever it is created or updated. No step shows those.
/// </summary>
internal static class ExclusiveSteps
{
    public static void Check(Deployment deployment)
    {
        var preview = deployment.Preview;
        var accounted = preview
            .RuleIds.Values.Concat(
                preview.Steps.Where(step => step.IsRule).SelectMany(step => new[] { step.Old?.Id, step.New?.ImportId })
            )
            .ToHashSet();
        foreach (var step in deployment.Revoking)
        {
            var kept = step.New!.Items("ingressRuleIds")
                .Concat(step.New.Items("egressRuleIds"))
                .Select(id => id.ToString())
                .ToHashSet();
            foreach (
                var stray in deployment
                    .RulesByGroup[step.New.Known("securityGroupId") ?? ""]
                    .Where(rule => !kept.Contains(rule.Id!) && !accounted.Contains(rule.Id))
            )
            {
                deployment.Result.Revoked.Add(stray);

                // With a refresh the user asks for that, and is shown the traffic that it closes.
                if (deployment.Mode.Refreshes)
                {
                    continue;
                }

                deployment.Result.Block(
                    BlockerKind.Exclusive,
                    step,
                    $"'exclusive' would revoke the stray '{stray.WithKeys(deployment.Keys)}' ({stray.Id})",
                    "to keep it, give it a row and run 'sgctl deploy'. To revoke it, run 'sgctl deploy --refresh'"
                );
            }
        }
    }
}
