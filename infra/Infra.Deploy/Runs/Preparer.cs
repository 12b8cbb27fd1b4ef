using Infra.Core.Planning;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Live;

namespace Infra.Deploy.Runs;

/// <summary>The first half of a deployment: it previews, and passes the gate.</summary>
/// <param name="pulumi">The stack.</param>
/// <param name="run">What the stacks of the deployment share.</param>
internal sealed class Preparer(PulumiStack pulumi, RunContext run)
{
    public PreparedDeployment Prepare(Plan plan, PulumiState state, DeployMode mode)
    {
        if (mode.Destroys)
        {
            return PrepareToDestroy(plan, state, mode);
        }

        var prepared = Preview(plan, state, mode, TagSet.Empty);
        if (prepared.Gate.LiveRows.Count == 0 || plan.IsPending)
        {
            return prepared;
        }

        // Some new rows are in EC2 already, and creating them would fail. Given their IDs, the program imports them.
        return Preview(plan, state, mode, imports: prepared.Gate.LiveRows);
    }

    /// <summary>
    /// Passes the gate once more, just before applying. Gives what it would do now, with blockers, if that differs.
    /// </summary>
    /// <param name="prepared">What was shown.</param>
    /// <param name="hasWaited">Whether a person was asked, so that time has passed.</param>
    public PreparedDeployment? LookAgain(PreparedDeployment prepared, bool hasWaited)
    {
        if (prepared.Deployment is not { } seen)
        {
            return null;
        }

        // The saved plan holds Pulumi to its steps, but 'exclusive' revokes whatever strays there are by then.
        bool mayBeStale = (hasWaited && seen.Changes.Writes > 0) || seen.Revoking.Any();
        if (!mayBeStale)
        {
            return null;
        }

        var now = seen.Mode.Destroys
            ? Prepare(seen.Plan, pulumi.State(), seen.Mode)
            : Gate(seen.Plan, seen.Preview, seen.Live.Anew(), seen.Mode, seen.State);
        if (now.Blockers.Count > 0)
        {
            return now;
        }

        var stale = new Blocker(
            BlockerKind.Stale,
            null,
            "EC2 or the stack has changed since the preview, and the deployment would now do something else",
            "run the same command again, and look at what it shows"
        );
        return now.Digest == prepared.Digest ? null : now with { OtherBlockers = [stale] };
    }

    private PreparedDeployment PrepareToDestroy(Plan plan, PulumiState state, DeployMode mode)
    {
        if (Protection.Of(plan, state) is { } blocker)
        {
            return PreparedDeployment.BlockedBy(blocker);
        }

        return state.Resources.Count == 0 ? new(new GateResult()) : Preview(plan, state, mode, TagSet.Empty);
    }

    private PreparedDeployment Gate(
        Plan plan,
        PulumiPreview preview,
        ILiveSource live,
        DeployMode mode,
        PulumiState? state
    )
    {
        var deployment = new Deployment(plan, preview, live)
        {
            Mode = mode,
            State = state,
            Others = new Neighbourhood(plan, live, run),
        };
        var gate = DeploymentGate.Run(deployment);
        return new PreparedDeployment(gate) { Deployment = gate.Blockers.Count == 0 ? deployment : null };
    }

    private PreparedDeployment Preview(
        Plan plan,
        PulumiState state,
        DeployMode mode,
        IReadOnlyDictionary<string, string> imports
    )
    {
        var (preview, savedPlan) = pulumi.Preview(plan.Spec, mode, imports);
        preview.Use(state);
        if (preview.Errors.Count > 0)
        {
            return new PreparedDeployment(DeploymentGate.Failed(plan, preview, state));
        }

        var live = run.ReadEc2(preview.Provider(plan));
        return Gate(plan, preview, live, mode, state) with { SavedPlan = savedPlan, Imports = imports };
    }
}
