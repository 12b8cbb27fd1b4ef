using Infra.Core.Planning;

namespace Infra.Operations.Live.Gate;

/// <summary>Says beforehand whether the steps of a preview would fail in EC2, or cut traffic unasked.</summary>
internal static class DeploymentGate
{
    public static GateResult Run(Plan plan, PulumiPreview preview, ILiveSource live) =>
        preview.Errors.Count > 0 ? Failed(preview) : Run(new Deployment(plan, preview, live));

    public static GateResult Run(Deployment deployment)
    {
        if (!new Evidence(deployment).Check())
        {
            return deployment.Result;
        }

        CheckCutover(deployment);
        new RuleSteps(deployment).Check();
        new GroupSteps(deployment).Check();
        new QuotaSteps(deployment).Check();
        ExclusiveSteps.Check(deployment);
        ListSteps.Check(deployment);
        StalePreview.Check(deployment);
        HarmlessDrift.Find(deployment);
        return deployment.Result;
    }

    public static GateResult Failed(PulumiPreview preview)
    {
        var result = new GateResult();
        foreach (
            string error in preview
                .Errors.Where(error => error != "error: preview failed")
                .DefaultIfEmpty(preview.Errors[0])
                .Distinct()
        )
        {
            string fix = error.Contains("protect", StringComparison.Ordinal)
                ? "a group would be replaced or deleted. Keep its name, description and VPC, and give a new key "
                    + "'renamedFrom'. To remove it, deploy 'protectGroups: false' first"
                : "mend that, and preview again. If a rule that waits to be imported is gone, run 'sgctl verify'";
            result.Blockers.Add(
                new Blocker(
                    "preview",
                    null,
                    $"the preview failed: {Wording.Shorten(error.ReplaceLineEndings(" "), 1000)}",
                    fix
                )
            );
        }

        return result;
    }

    private static void CheckCutover(Deployment deployment)
    {
        foreach (var step in deployment.Preview.Steps.Where(step => deployment.Plan.IsPending && step.WritesToEc2))
        {
            bool isImported = step.Updates && step.New!.ImportId is not null;
            deployment.Result.Block(
                "cutover",
                step,
                $"a cutover is pending, and Pulumi would {step.Op} {step.Name}",
                isImported
                    ? "it differs from what was adopted. Run 'sgctl verify' to see how, and adopt it again. Set "
                        + "'aws:defaultTags' only after the cutover"
                    : "undo that edit until the cutover is finished, or deploy it before you adopt"
            );
        }
    }
}
