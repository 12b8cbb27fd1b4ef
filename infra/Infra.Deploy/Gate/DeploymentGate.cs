using Infra.Core.Planning;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>Says beforehand whether the steps of a preview would fail in EC2, or cut traffic unasked.</summary>
internal static class DeploymentGate
{
    /// <summary>Each gives its own result, and none needs another to have run.</summary>
    public static readonly IReadOnlyList<Func<Deployment, GateResult>> Checks =
    [
        PendingCutover.Check,
        deployment => new RuleSteps(deployment).Check(),
        deployment => new GroupSteps(deployment).Check(),
        deployment => new QuotaSteps(deployment).Check(),
        ExclusiveSteps.Check,
        KilledRun.Check,
        ListSteps.Check,
        StalePreview.Check,
        HarmlessDrift.Check,
        deployment => new MovedRules(deployment).Check(),
        ClosedTraffic.Check,
        OtherProject.Check,
        Replacements.Check,
    ];

    public static GateResult Run(Plan plan, PulumiPreview preview, ILiveSource live) =>
        preview.Errors.Count > 0 ? Failed(plan, preview) : Run(new Deployment(plan, preview, live));

    public static GateResult Run(Deployment deployment) =>
        new Evidence(deployment).Check() is { Blockers.Count: > 0 } blind
            ? blind
            : GateResult.Join(Checks.Select(check => check(deployment)));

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
}
