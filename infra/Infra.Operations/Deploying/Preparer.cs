using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;

namespace Infra.Operations.Deploying;

/// <summary>The first half of a deployment: it previews, and passes the gate.</summary>
/// <param name="pulumi">The stack.</param>
/// <param name="readEc2">Reads EC2 anew.</param>
internal sealed class Preparer(PulumiStack pulumi, Func<ProviderSpec, ILiveSource> readEc2)
{
    public PreparedDeployment Prepare(Plan plan, PulumiState state, DeployMode mode)
    {
        var prepared = Preview(plan, state, mode, TagSet.Empty);
        return prepared.Gate.LiveRows.Count == 0 || plan.IsPending
            ? prepared
            : Preview(plan, state, mode, prepared.Gate.LiveRows);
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

        var deployment = new Deployment(plan, preview, readEc2(preview.Provider(plan))) { Mode = mode, State = state };
        var gate = DeploymentGate.Run(deployment);
        return new PreparedDeployment(gate)
        {
            Deployment = gate.Blockers.Count == 0 ? deployment : null,
            SavedPlan = savedPlan,
            Imports = imports,
        };
    }
}
