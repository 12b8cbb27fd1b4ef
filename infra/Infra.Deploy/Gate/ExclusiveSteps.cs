using Infra.Deploy.Engine;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>
/// Finds the strays that <c>exclusive</c> revokes whenever it is created or updated. No step shows those.
/// </summary>
internal static class ExclusiveSteps
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();

        // With a refresh the user asks for that, and is shown the traffic that it closes.
        foreach (var step in deployment.Mode.Refreshes ? [] : deployment.Revoking)
        {
            foreach (var stray in StraysOf(deployment, step))
            {
                result.Block(
                    BlockerKind.Exclusive,
                    step,
                    $"'exclusive' would revoke the stray '{stray.WithKeys(deployment.Keys)}' ({stray.Id})",
                    "to keep it, give it a row and run 'sgctl deploy'. To revoke it, run 'sgctl deploy --refresh'"
                );
            }
        }

        return result;
    }

    public static IEnumerable<LiveRule> StraysOf(Deployment deployment, PreviewStep exclusive)
    {
        var (preview, inputs) = (deployment.Preview, exclusive.New!);
        var accounted = preview
            .Steps.Where(step => step.IsRule)
            .SelectMany(step => new[] { step.Old?.Id, step.New?.ImportId })
            .Concat(preview.RuleIds.Values)
            .Concat(inputs.Items("ingressRuleIds").Concat(inputs.Items("egressRuleIds")).Select(id => id.ToString()))
            .ToHashSet();
        var live = deployment.RulesByGroup[inputs.Known("securityGroupId") ?? ""];
        return live.Where(rule => !accounted.Contains(rule.Id));
    }
}
