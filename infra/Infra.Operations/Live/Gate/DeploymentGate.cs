using Infra.Core.Planning;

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
        new RuleSteps(deployment).Check();
        new GroupSteps(deployment).Check();
        new QuotaSteps(deployment).Check();
        ExclusiveSteps.Check(deployment);
        KilledRun.Check(deployment);
        ListSteps.Check(deployment);
        StalePreview.Check(deployment);
        HarmlessDrift.Find(deployment);
        new MovedRules(deployment).Check();
        ClosedTraffic.Check(deployment);
        OtherProject.Check(deployment);
        Replacements.Check(deployment);
        return deployment.Result;
    }

    /// <param name="plan">The stack, or null where its files have mistakes.</param>
    /// <param name="preview">The preview that failed.</param>
    /// <param name="state">The stack's state, where it is at hand.</param>
    public static GateResult Failed(Plan? plan, PulumiPreview preview, PulumiState? state = null)
    {
        static bool IsProtection(string error) => error.Contains("protect", StringComparison.Ordinal);
        var result = new GateResult();
        if (preview.BuildErrors.Count > 0)
        {
            result.Blockers.AddRange(preview.BuildErrors.Select(NotBuilt));
            return result;
        }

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

        string? wayOn = plan is null || state is null ? null : Replacements.WayOn(plan, state);
        foreach (string error in preview.Causes)
        {
            string fix = IsProtection(error)
                ? wayOn
                    ?? "a group would be replaced or deleted. Keep its name, description and VPC, and give a new key "
                        + "'renamedFrom'. To remove it, first deploy it with 'protect: false'"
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

    private static Blocker NotBuilt(string error) =>
        new(
            BlockerKind.Preview,
            null,
            $"the program does not build: {error}",
            error.Contains(": error NU", StringComparison.Ordinal)
                ? "NuGet cannot restore its packages. Check the network and 'dotnet nuget list source', and that the "
                    + "project's folder 'packages' is committed"
                : "fix that, and run the command again"
        );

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
                    $"{found.KindName}: {found.Message}",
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
