using Infra.Core.Planning;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>
/// Says, before anything is written, whether the steps of a preview would fail in EC2 or cut traffic by accident.
/// Pulumi's preview compares the program with the state only. The gate adds what EC2 has now.
/// Say that someone added tcp/443 to <c>web</c> in the console, and the file then gets the same row. The preview says
/// "create", and EC2 would refuse that as a duplicate. <see cref="RuleSteps"/> finds the live rule.
/// <list type="bullet">
/// <item>A step is what Pulumi would do to one resource. A row is a rule as the files give it.</item>
/// <item>Live means in EC2. Held means in Pulumi's state. A stray is a live rule that has no row.</item>
/// <item>A member of a group is a network interface that has the group.</item>
/// <item>A blocker stops the deployment, and names the way out.</item>
/// </list>
/// </summary>
internal static class DeploymentGate
{
    private const string FixForProtection =
        "a group would be replaced or deleted. Keep its name, description and VPC, and if you changed its key, set "
        + "'renamedFrom'. To remove it, first deploy it with 'protect: false'";

    private const string FixForOtherErrors =
        "fix that, and preview again. If a rule that waits to be imported is gone, run 'sgctl verify'";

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

    public static GateResult Run(Deployment deployment)
    {
        var evidence = new Evidence(deployment).Check();
        return evidence.Blockers.Count > 0 ? evidence : GateResult.Join(Checks.Select(check => check(deployment)));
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
            string message = $"the preview failed: {Wording.Shorten(error.ReplaceLineEndings(" "), 3000)}";
            string fix = IsProtection(error) ? wayOn ?? FixForProtection : FixForOtherErrors;
            result.Blockers.Add(new Blocker(BlockerKind.Preview, null, message, fix));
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
