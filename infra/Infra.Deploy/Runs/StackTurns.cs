using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Deploy.Locks;
using Infra.Stacks.Live;

namespace Infra.Deploy.Runs;

/// <summary>
/// Runs the turns of one stack, after the yes. Once Pulumi has run a part, the preview no longer holds, so the next
/// turn previews and passes the gate anew. What that shows must be within what was approved.
/// </summary>
internal sealed class StackTurns
{
    private readonly PulumiStack pulumi;
    private readonly RunContext run;
    private readonly DiagnosticBag diagnostics;
    private readonly Applier applier;
    private PreparedDeployment latest;
    private bool isStale;

    /// <param name="approved">What was shown.</param>
    /// <param name="pulumi">The stack.</param>
    /// <param name="run">What the stacks of the deployment share.</param>
    /// <param name="diagnostics">Takes this stack's problems.</param>
    public StackTurns(PreparedDeployment approved, PulumiStack pulumi, RunContext run, DiagnosticBag diagnostics)
    {
        (latest, this.pulumi, this.run, this.diagnostics) = (approved, pulumi, run, diagnostics);
        applier = new(pulumi, run.Approval.Confirm, diagnostics);
        (Reviewed, Holdback) = (Reviewed.Of(approved.Deployment!), approved.Holdback);
    }

    public Reviewed Reviewed { get; }

    /// <summary>What had to wait in the last turn that could close anything.</summary>
    public Holdback Holdback { get; private set; }

    public bool IsFinished { get; private set; }

    public bool HasStarted => applier.HasStarted;

    public IReadOnlyList<Difference> Revoked => applier.Revoked;

    /// <summary>The stack with the latest IDs of other stacks' groups.</summary>
    public StackSpec Spec => latest.Deployment!.Plan.Spec;

    /// <summary>What the stack's history is to say of each run.</summary>
    public string? Message
    {
        get => applier.Message;
        set => applier.Message = value;
    }

    /// <exception cref="InputException">Pulumi failed, or something has changed since the preview.</exception>
    public void Take(Turn turn)
    {
        switch (turn.Kind)
        {
            case TurnKind.Open:
                Open();
                break;
            case TurnKind.Swap:
                Run([turn.List!]);
                break;
            case TurnKind.Rest:
            case TurnKind.Retry when !IsFinished && WaitsForLess():
                Rest();
                break;
        }
    }

    private void Open() => Run(Current().Split.Opening.ConvertAll(step => step.Urn));

    private void Run(List<string> urns)
    {
        if (urns.Count > 0)
        {
            applier.ApplyOnly(Current(), urns);
            isStale = true;
        }
    }

    private void Rest()
    {
        var prepared = Current();
        var deployment = prepared.Deployment!;
        Holdback = Holdback.Of(deployment, run, diagnostics);
        if (Holdback.Steps.Count == 0)
        {
            applier.Apply(prepared);
            isStale = true;
        }
        else if (prepared.Split.Everything is not { } everything)
        {
            var wait = Holdback.Waits.First(wait => wait.Steps.Count > 0);
            throw new InputException(
                Codes.Pulumi,
                $"{wait.Stack} has yet to {wait.For}, and {StepSplit.WhyOneRun}: {StepSplit.DeployItAlone}"
            );
        }
        else if (Holdback.HoldsAll(deployment))
        {
            Open();
        }
        else
        {
            Run([.. everything.Except(Holdback.Urns(deployment))]);
        }

        // An import keeps the live description and tags, and the live peer in plain text. One more run gives the rule
        // the values of its row.
        if (prepared.Imports.Count > 0 || prepared.ImportsSecret)
        {
            Relabel();
        }
        else if (Holdback.Waits.Count == 0)
        {
            applier.FinishCutover(deployment);
            IsFinished = true;
        }
    }

    private void Relabel()
    {
        if (Current().Changes!.Imported.Count > 0)
        {
            throw Changed();
        }

        Rest();
    }

    private bool WaitsForLess() =>
        !Holdback.Of(latest.Deployment!, run, diagnostics).Steps.IsSupersetOf(Holdback.Steps);

    private PreparedDeployment Current()
    {
        var spec = WithNewGroups();
        if (!isStale && spec == Spec)
        {
            return latest;
        }

        var plan = Planner.PlanWithoutFindings(spec).Plan ?? throw Changed();
        var now = new Preparer(pulumi, run).Prepare(plan, pulumi.State(), run.Mode);
        if (now.Blockers is [var first, ..])
        {
            throw new InputException(Codes.Pulumi, $"{first.Message}: {first.Fix}. Then {PulumiCli.Again}");
        }

        if (!Reviewed.Allows(now.Deployment!))
        {
            throw Changed();
        }

        latest = now;
        isStale = false;
        return latest;
    }

    // The same spec, unless a group that its rules have waited for exists by now.
    private StackSpec WithNewGroups()
    {
        if (latest.Deployment!.Plan.Waiting.Count == 0)
        {
            return Spec;
        }

        run.States.Forget();
        var now = new PeerIds(run.States).Refresh(Spec, run.Has, diagnostics);
        return now.PeerIds.Values.SelectMany(ids => ids).SequenceEqual(Spec.PeerIds.Values.SelectMany(ids => ids))
            ? Spec
            : now;
    }

    private static InputException Changed() =>
        new(
            Codes.Pulumi,
            $"the files, EC2 or the state changed after the preview, and that is not deployed: {PulumiCli.Again}"
        );
}
