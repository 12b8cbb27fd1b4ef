using Infra.Core.Planning;
using Infra.Operations.Writing;

namespace Infra.Operations.Live.Gate;

/// <summary>Says beforehand whether the steps of a preview would fail in EC2, or cut traffic unasked.</summary>
internal static class DeploymentGate
{
    public static GateResult Run(Plan plan, PulumiPreview preview, ILiveSource live) =>
        preview.Errors.Count > 0 ? Failed(plan, preview) : Run(new Deployment(plan, preview, live));

    public static GateResult Run(Deployment deployment)
    {
        if (!new Evidence(deployment).Check())
        {
            return deployment.Result;
        }

        CheckCutover(deployment, checksDrift: deployment.State is not null);
        CheckKilledRun(deployment, deployment.State?.Pending.ConvertAll(held => held.Urn) ?? []);
        new RuleSteps(deployment).Check();
        new GroupSteps(deployment).Check();
        new QuotaSteps(deployment).Check();
        ExclusiveSteps.Check(deployment);
        ListSteps.Check(deployment);
        StalePreview.Check(deployment);
        HarmlessDrift.Find(deployment);
        new MovedRules(deployment).Check();
        ClosedTraffic.Check(deployment);
        OtherProject.Check(deployment);
        return deployment.Result;
    }

    /// <param name="plan">The stack, or null where its files have mistakes.</param>
    /// <param name="preview">The preview that failed.</param>
    /// <param name="state">The stack's state, where it is at hand.</param>
    public static GateResult Failed(Plan? plan, PulumiPreview preview, PulumiState? state = null)
    {
        static bool IsProtection(string error) => error.Contains("protect", StringComparison.Ordinal);
        var result = new GateResult();

        // Pulumi's own advice is to lift the protection, which would delete the other project's groups.
        if (
            plan is not null
            && preview.Errors.Exists(IsProtection)
            && OtherProject.Suspect(plan, preview.GroupIds.Keys, state) is { } other
        )
        {
            result.Blockers.Add(other.Blocker);
            return result;
        }

        foreach (string error in preview.Causes)
        {
            string fix = IsProtection(error)
                ? "a group would be replaced or deleted. Keep its name, description and VPC, and give a new key "
                    + "'renamedFrom'. To remove it, deploy 'protectGroups: false' first"
                : "mend that, and preview again. If a rule that waits to be imported is gone, run 'sgctl verify'";
            result.Blockers.Add(
                new Blocker(
                    BlockerKind.Preview,
                    null,
                    $"the preview failed: {Wording.Shorten(error.ReplaceLineEndings(" "), 3000)}",
                    fix
                )
            );
        }

        return result;
    }

    // A rule that was created all the same shows as a duplicate, and is imported. Anything else could be created twice.
    private static void CheckKilledRun(Deployment deployment, List<string> pending)
    {
        var values = new LiveValues(deployment.Plan.Spec, deployment.Live);
        string region = deployment.Live.Region is { } name ? $" --region {Shell.Quote(name)}" : "";
        foreach (
            var step in deployment.Preview.Steps.Where(step =>
                step is { Creates: true, WritesToAws: true, IsRule: false } && pending.Contains(step.Urn)
            )
        )
        {
            string? fix = step.Type switch
            {
                PulumiNames.Exclusive or PulumiNames.DefaultGroup => null,
                PulumiNames.Vpc => values.VpcId is { } id
                    ? $"it is new, so run aws ec2 delete-vpc --vpc-id {id}{region}"
                    : null,
                PulumiNames.Group => values.GroupNamed(step.New!.Known("name") ?? "", step.New.Known("vpcId"))
                    is { } group
                    ? $"it is new, so run aws ec2 delete-security-group --group-id {group.Id}{region}"
                    : null,
                _ => "delete it if it is there, and run pulumi refresh --clear-pending-creates --stack "
                    + $"{Shell.Quote(deployment.Plan.Spec.Loaded.FullName)}",
            };
            if (fix is not null)
            {
                deployment.Result.Block(
                    BlockerKind.Killed,
                    step,
                    $"a run was killed while it created {step.Name}, and Pulumi has no record of the result",
                    fix
                );
            }
        }
    }

    private static void CheckCutover(Deployment deployment, bool checksDrift)
    {
        foreach (
            var found in deployment.Plan is { IsPending: true, IsIncomplete: false } && checksDrift
                ? Drift.FindPending(deployment.Plan, deployment.Live)
                : []
        )
        {
            deployment.Result.Blockers.Add(
                new(
                    BlockerKind.Cutover,
                    found.Group,
                    $"{found.Kind}: {found.Message}",
                    "'sgctl verify' shows how EC2 differs from the stack"
                )
            );
        }

        foreach (var step in deployment.Preview.Steps.Where(step => deployment.Plan.IsPending && step.WritesToEc2))
        {
            bool isImported = step.Updates && step.New!.ImportId is not null;
            deployment.Result.Block(
                BlockerKind.Cutover,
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
