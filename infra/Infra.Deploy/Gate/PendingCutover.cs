using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>Checks that a deployment which finishes an adoption writes nothing to EC2.</summary>
internal static class PendingCutover
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        if (!deployment.Plan.IsPending)
        {
            return result;
        }

        bool comparesEc2 = !deployment.Plan.IsIncomplete && deployment.State is not null;
        foreach (var found in comparesEc2 ? Drift.FindPending(deployment.Plan, deployment.Live) : [])
        {
            result.Blockers.Add(
                new(
                    BlockerKind.Cutover,
                    found.Group,
                    $"{found.KindName}: {found.Message}",
                    "'sgctl verify' shows how EC2 differs from the stack"
                )
            );
        }

        foreach (var step in deployment.Preview.Steps.Where(step => step.WritesToEc2))
        {
            bool isImported = step.Updates && step.New!.ImportId is not null;
            result.Block(
                BlockerKind.Cutover,
                step,
                $"a cutover is pending, and Pulumi would {step.Op} {step.Name}",
                isImported
                    ? "it differs from what was adopted. Run 'sgctl verify' to see how, and adopt it again. Set "
                        + "'aws:defaultTags' only after the cutover"
                    : "undo that edit until the cutover is finished, or deploy it before you adopt"
            );
        }

        return result;
    }
}
