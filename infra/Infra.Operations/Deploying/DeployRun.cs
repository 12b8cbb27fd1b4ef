using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;

namespace Infra.Operations.Deploying;

/// <summary>How the deployment of one stack ended.</summary>
/// <param name="Prepared">What was shown.</param>
internal sealed record DeployOutcome(PreparedDeployment Prepared)
{
    /// <summary>Whether Pulumi has run all steps.</summary>
    public bool IsDeployed { get; init; }

    /// <summary>Whether the stack is now as the files say, or in a dry run whether nothing blocks that.</summary>
    public bool IsFine { get; init; }

    /// <summary>The strays that <c>exclusive</c> was seen to revoke.</summary>
    public IReadOnlyList<Difference> Revoked { get; init; } = [];
}

/// <summary>Prepares, shows, asks and applies, for <c>deploy</c> and <c>adopt --apply</c>.</summary>
internal sealed class DeployRun
{
    private readonly PulumiStack pulumi;
    private readonly Approval approval;
    private readonly DiagnosticBag diagnostics;
    private readonly Preparer preparer;
    private readonly Applier applier;

    /// <param name="pulumi">The stack.</param>
    /// <param name="readEc2">Reads EC2 anew.</param>
    /// <param name="approval">Who says yes.</param>
    /// <param name="diagnostics">Takes the warnings, and a failure of Pulumi.</param>
    public DeployRun(
        PulumiStack pulumi,
        Func<ProviderSpec, ILiveSource> readEc2,
        Approval approval,
        DiagnosticBag diagnostics
    )
    {
        (this.pulumi, this.approval, this.diagnostics) = (pulumi, approval, diagnostics);
        preparer = new Preparer(pulumi, readEc2);
        applier = new Applier(pulumi, preparer, approval.Confirm, diagnostics);
    }

    /// <summary>Whether Pulumi was started, so that the stack may hold more than it did.</summary>
    public bool HasStarted => applier.HasStarted;

    /// <param name="plan">The stack as the files give it.</param>
    /// <param name="state">The stack as Pulumi holds it.</param>
    /// <param name="mode">What is asked for.</param>
    /// <param name="show">Is given what was prepared, before the question.</param>
    public DeployOutcome Run(Plan plan, PulumiState state, DeployMode mode, Action<PreparedDeployment> show)
    {
        var prepared = new PreparedDeployment(new GateResult());
        try
        {
            prepared = approval.Judge(preparer.Prepare(plan, state, mode));
            diagnostics.AddRange(prepared.Gate.Warnings.Sorted());
            show(prepared);
            if (prepared.Blockers.Count > 0 || approval.IsDryRun)
            {
                return new DeployOutcome(prepared) { IsFine = prepared.Blockers.Count == 0 };
            }

            if (prepared.Question(pulumi.Name) is { } question && !approval.Confirm(question))
            {
                string verb = plan.IsPending ? "imported" : "deployed";
                throw new InputException(Codes.Pulumi, $"nothing was {verb}: when you are ready, {PulumiCli.Again}");
            }

            if (preparer.LookAgain(prepared, hasWaited: approval.AsksAPerson) is { } changed)
            {
                show(changed);
                return new DeployOutcome(changed);
            }

            applier.Apply(prepared);
            return new DeployOutcome(prepared)
            {
                IsDeployed = applier.HasFinished,
                IsFine = !diagnostics.HasErrors,
                Revoked = applier.Revoked,
            };
        }
        catch (InputException problem) when (problem.Code == Codes.Pulumi)
        {
            diagnostics.Error(problem);
            return new DeployOutcome(prepared) { Revoked = applier.Revoked };
        }
    }
}
