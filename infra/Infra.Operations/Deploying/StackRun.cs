using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Review;

namespace Infra.Operations.Deploying;

/// <summary>How far one stack among many has come.</summary>
internal enum StackStatus
{
    NotDeployed,
    Unchanged,
    Blocked,
    Failed,

    /// <summary>Some of its steps have run, and none has failed.</summary>
    PartlyDeployed,
    Deployed,
}

/// <summary>One stack's part in a deployment of many.</summary>
internal sealed class StackRun
{
    private readonly PulumiStack pulumi;
    private readonly StackOpener opener;
    private readonly Preparer preparer;
    private readonly Applier applier;
    private readonly Approval approval;
    private PreparedDeployment? current;
    private Plan? resolved;
    private string? fingerprint;

    /// <param name="stack">The stack.</param>
    /// <param name="pulumi">The same in Pulumi.</param>
    /// <param name="readEc2">Reads EC2 anew.</param>
    /// <param name="approval">Who says yes.</param>
    /// <param name="diagnostics">Takes this stack's problems.</param>
    public StackRun(
        RepositoryStack stack,
        PulumiStack pulumi,
        Func<ProviderSpec, ILiveSource> readEc2,
        Approval approval,
        DiagnosticBag diagnostics
    )
    {
        (Stack, this.pulumi, this.approval, Diagnostics) = (stack, pulumi, approval, diagnostics);
        opener = new(stack.Files, pulumi, readEc2, diagnostics) { Neighbours = stack.Spec.Neighbours };
        preparer = new(pulumi, readEc2);
        applier = new(pulumi, preparer, approval.Confirm, diagnostics);
    }

    public RepositoryStack Stack { get; }

    public DiagnosticBag Diagnostics { get; }

    public StackStatus Status { get; private set; }

    /// <summary>What was shown.</summary>
    public PreparedDeployment Prepared { get; set; } = new(new GateResult());

    public IReadOnlyList<Difference> Revoked => applier.Revoked;

    /// <summary>Whether there is anything to ask about.</summary>
    public bool Changes => Prepared.Question("") is not null || Prepared.Changes?.Unprotected.Count > 0;

    /// <summary>Whether rules wait for a group that another stack has yet to create.</summary>
    public bool Waits => pulumi.PeerIds.Values.Any(ids => ids.Any(RemoteGroup.IsInPlaceOfId));

    public bool Opens => Prepared.Changes?.Traffic.Opened.Count > 0;

    public bool Closes => Prepared.Changes?.Traffic.Closed.Count > 0 || Steps.Any(step => step.Writes && step.Deletes);

    public bool DeletesGroups => Steps.Any(step => step is { IsGroup: true, Deletes: true });

    public bool CanOpenFirst => UpRuns.CanOpenFirst(Prepared);

    public IEnumerable<string> DeletedIds => Prepared.Deployment?.Deleted.Keys.AsEnumerable() ?? [];

    private IEnumerable<PreviewStep> Steps => Prepared.Deployment?.Preview.Steps ?? [];

    /// <summary>Runs a step. A refusal is reported, and gives false.</summary>
    public bool Try(Action step)
    {
        try
        {
            step();
        }
        catch (InputException problem)
        {
            Diagnostics.Error(problem);
        }

        Status =
            Diagnostics.HasErrors ? StackStatus.Failed
            : Prepared.Blockers.Count > 0 ? StackStatus.Blocked
            : Status;
        return Status is not (StackStatus.Failed or StackStatus.Blocked);
    }

    /// <summary>Finds the IDs of the groups that it names in other stacks, and keeps them in memory.</summary>
    /// <param name="ids">Finds them.</param>
    /// <param name="isComing">Whether a stack of this name is deployed now too.</param>
    public void ResolvePeers(PeerIds ids, Predicate<string> isComing)
    {
        var spec = Stack.Spec;
        var named = Stack.Plan?.Remotes.Where(same => same.Any(peer => peer.IsNamed));
        foreach (var name in named?.Select(same => same.Key) ?? [])
        {
            // A stack that is not deployed now may be in a backend that this run cannot read.
            var locked = isComing(name.StackName) ? null : spec.PeerIds.AsReadOnly().GetValueOrDefault($"{name}");
            var found = locked ?? ids.Of(name, spec);
            pulumi.PeerIds[$"{name}"] =
                !found.Any(RemoteGroup.IsInPlaceOfId) || isComing(name.StackName)
                    ? found
                    : throw new InputException(
                        Codes.Lock,
                        $"{name} is not deployed, so it has no ID yet: deploy {name.StackName} first, or in this run"
                    );
        }

        resolved = Planner.PlanWithoutFindings(spec.WithPeerIds(pulumi.PeerIds)).Plan;
        fingerprint = resolved is null ? null : Fingerprint.Of(resolved);
    }

    /// <summary>Leaves the stack out if it is deployed as the files are.</summary>
    public void SkipIfUnchanged(PulumiState? state)
    {
        bool isSame =
            fingerprint is not null
            && state is not null
            && Fingerprint.Agrees(resolved!, state)
            && new DiagnosticBag().Try(null, pulumi.LastMessage) is { } message
            && message.EndsWith(fingerprint, StringComparison.Ordinal);
        Status = isSame ? StackStatus.Unchanged : Status;
    }

    /// <summary>Previews, and passes the gate. A new stack is created first, or Pulumi has no preview.</summary>
    public void Prepare(DeployMode mode, IReadOnlyCollection<string> goingElsewhere)
    {
        preparer.GoingElsewhere = goingElsewhere;
        if (opener.Open(mode, new Approval(approval.User) { IsUnattended = true }) is var (plan, state))
        {
            current = Prepared = preparer.Prepare(plan, state, mode);
            Diagnostics.AddRange(Prepared.Gate.Warnings.Sorted());
        }
        else if (opener.Refusal is { } refusal)
        {
            Prepared = new(new GateResult { Blockers = { refusal } });
        }
    }

    public void LookAgain() => Prepared = preparer.LookAgain(Prepared, hasWaited: approval.AsksAPerson) ?? Prepared;

    /// <summary>Takes back the creation of a stack to which nothing was deployed.</summary>
    public void RemoveIfNew()
    {
        if (!applier.HasStarted)
        {
            opener.RemoveIfCreated();
        }
    }

    /// <summary>Records the IDs that are known by now. Gives the full path of the lock file, if it changed.</summary>
    public IEnumerable<string> WriteLock() =>
        Stack.Plan is null
            ? []
            : Locked.WithPeers(Stack.Spec, pulumi.PeerIds).Write(Stack.Files.Root).Select(Stack.Files.FullPath);

    public void Open()
    {
        applier.Open(Current());
        if (applier.HasStarted)
        {
            (current, Status) = (null, StackStatus.PartlyDeployed);
        }
    }

    public void Finish()
    {
        string? own = pulumi.Cli.Surroundings.Variable("PULUMI_OPTION_MESSAGE");
        applier.Apply(Current(), fingerprint is null ? null : $"{own} {fingerprint}".Trim());
        current = null;
        Status =
            Waits ? StackStatus.PartlyDeployed
            : Changes ? StackStatus.Deployed
            : StackStatus.Unchanged;
    }

    /// <summary>Has the next step preview and gate anew, since other stacks have changed what it depends on.</summary>
    public void Forget() => current = null;

    private PreparedDeployment Current()
    {
        if (current is not null)
        {
            return current;
        }

        var seen = Prepared.Deployment!;
        preparer.GoingElsewhere = [];
        var plan = Planner.PlanWithoutFindings(seen.Plan.Spec.WithPeerIds(pulumi.PeerIds)).Plan;
        var now = plan is null ? null : preparer.Prepare(plan, pulumi.State(), seen.Mode);
        if (now?.Blockers is [var first, ..])
        {
            throw new InputException(Codes.Pulumi, $"{first.Message}: {first.Fix}. Then {PulumiCli.Again}");
        }

        return now is not null && Remainder.IsWithin(now.Deployment!, seen)
            ? current = now
            : throw new InputException(
                Codes.Pulumi,
                $"the files, EC2 or the state changed after the preview, and that is not deployed: {PulumiCli.Again}"
            );
    }
}
