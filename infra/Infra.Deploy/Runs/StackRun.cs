using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Deploy.Locks;
using Infra.Stacks.Live;

namespace Infra.Deploy.Runs;

/// <summary>How far one stack's deployment has come.</summary>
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

/// <summary>One stack's part in a deployment. <see cref="DeployRun"/> calls its stages in the order below.</summary>
internal sealed class StackRun
{
    private readonly PulumiStack pulumi;
    private readonly RunContext run;
    private readonly StackSpec offline;
    private readonly StackInBackend backend;
    private readonly Preparer preparer;
    private StackTurns? turns;
    private StackSpec? unchanged;

    /// <param name="offline">The stack as its files give it, among its neighbours.</param>
    /// <param name="pulumi">The same in Pulumi.</param>
    /// <param name="run">What the stacks of the deployment share.</param>
    /// <param name="diagnostics">Takes this stack's problems.</param>
    public StackRun(StackSpec offline, PulumiStack pulumi, RunContext run, DiagnosticBag diagnostics)
    {
        (this.offline, this.pulumi, this.run, Diagnostics) = (offline, pulumi, run, diagnostics);
        backend = new(offline, pulumi, run, diagnostics);
        preparer = new(pulumi, run);
    }

    /// <summary><c>PROJECT/STACK</c>.</summary>
    public string Name => offline.Name;

    public DiagnosticBag Diagnostics { get; }

    public StackStatus Status { get; private set; }

    /// <summary>The stack, once its files and Pulumi's settings have been read with no error.</summary>
    public Plan? Plan { get; private set; }

    /// <summary>What was shown.</summary>
    public PreparedDeployment Prepared { get; private set; } = new(new GateResult());

    /// <summary>Its steps, as the order sees them.</summary>
    public Work Work { get; private set; } = new("");

    /// <summary>What waits for other stacks: after the last turn, or before the first what would.</summary>
    public Holdback Holdback => turns?.Holdback ?? Prepared.Holdback;

    /// <summary>What was shown, with what waits as it is now.</summary>
    public PreparedDeployment Shown => Prepared with { Holdback = Holdback };

    public IReadOnlyList<Difference> Revoked => turns?.Revoked ?? [];

    /// <summary>Whether Pulumi was started, so that the stack may hold more than it did.</summary>
    public bool HasStarted => turns?.HasStarted == true;

    /// <summary>What to ask before deploying it. Null where only Pulumi's own records change.</summary>
    public string? Question => Prepared.Question(pulumi.Name);

    /// <summary>Runs a stage. A refusal is reported, and gives false.</summary>
    public bool Try(Action stage)
    {
        try
        {
            stage();
        }
        catch (InputException problem)
        {
            Diagnostics.Error(problem);
        }

        if (Diagnostics.HasErrors)
        {
            Status = StackStatus.Failed;
        }
        else if (Prepared.Blockers.Count > 0)
        {
            Status = StackStatus.Blocked;
        }

        return Status is not (StackStatus.Failed or StackStatus.Blocked);
    }

    /// <summary>Finds the mistakes in the files, before a mistyped name can lead to a new stack.</summary>
    public void CheckFiles()
    {
        // What only Pulumi can read is checked with its values, when the stack is previewed.
        bool filesSayAll = offline.Loaded.HiddenSettings == HiddenSettings.Nothing && !run.Mode.Destroys;
        var found = filesSayAll
            ? Planner.Plan(offline.ForReview()).Diagnostics
            : offline.Loaded.Problems.Where(problem => problem.Code == Codes.FileAccess);
        Diagnostics.AddRange(found.Where(problem => problem.Severity == Severity.Error));
        if (Diagnostics.HasErrors)
        {
            // What the files lack may be in the program.
            Diagnostics.AddRange(offline.Loaded.Problems.Where(problem => problem.Code == Codes.UnseenCode));
        }
    }

    /// <summary>Leaves the stack out if its program is the starter's, and its state and EC2 equal its plan.</summary>
    public void SkipIfUnchanged()
    {
        if (run.Mode != new DeployMode() || !run.Starter.IsIn(offline.Files))
        {
            return;
        }

        var result = Planner.Plan(new PeerIds(run.States).Refresh(offline, run.Has, Diagnostics));
        var state = run.States.IfReadable(offline, offline);
        if (result.Plan is { } plan && state is not null && IsAsDeployed(plan, state))
        {
            Diagnostics.AddRange(result.Diagnostics);
            (Plan, unchanged, Status) = (plan, plan.Spec, StackStatus.Unchanged);
        }
    }

    /// <summary>Previews, and passes the gate. A new stack is created first, or Pulumi has no preview.</summary>
    public void Prepare()
    {
        if (backend.Read() is not var (plan, state))
        {
            Prepared = backend.Refusal is { } refusal ? PreparedDeployment.BlockedBy(refusal) : Prepared;
            return;
        }

        Plan = plan;
        Prepared = preparer.Prepare(plan, state, run.Mode);
        Work = new Work(Name);
        Diagnostics.AddRange(Prepared.Gate.Warnings.Sorted());
        if (Prepared.Deployment is { Mode.Destroys: false } deployment)
        {
            var (split, holdback) = (Prepared.Split, Holdback.Of(deployment, run, Diagnostics));
            Work = split.ToWork(Name, holdback, run);
            var blockers = split.Blockers(holdback, run);
            Prepared = Prepared with { Holdback = holdback.Outside(run), OtherBlockers = blockers };
            WarnOfDrift(deployment);
        }
    }

    /// <summary>The review that its last run was started for, if that had this digest of all stacks.</summary>
    public Reviewed? EarlierReview(string expected) => Reviewed.In(pulumi.TryLastMessage(), expected);

    /// <summary>With <c>--yes</c>, turns the possible false alarms into blockers.</summary>
    public void BlockIfUnattended(string digest) => Prepared = run.Approval.BlockIfUnattended(Prepared, digest);

    public void LookAgain() => Prepared = preparer.LookAgain(Prepared, run.Approval.AsksAPerson) ?? Prepared;

    /// <summary>Gets ready for its turns, now that the answer is yes.</summary>
    /// <param name="resumed">The review of which this is the rest, if it is.</param>
    public void Approve(Reviewed? resumed)
    {
        if (Prepared.Deployment is null)
        {
            return;
        }

        turns = new StackTurns(Prepared, pulumi, run, Diagnostics);
        if (run.Approval.Expected is { } expected && (resumed is not null || Question is not null))
        {
            string note = (resumed ?? turns.Reviewed).ToNote(expected);
            turns.Message = $"{run.Surroundings.Variable("PULUMI_OPTION_MESSAGE")} {note}".Trim();
        }
    }

    public void Take(Turn turn)
    {
        turns?.Take(turn);
        if (turns is { IsFinished: false })
        {
            Status = StackStatus.PartlyDeployed;
        }
        else
        {
            Status = Question is null ? StackStatus.Unchanged : StackStatus.Deployed;
        }
    }

    /// <summary>Records the IDs that are known by now. Gives the full path of the lock file, if it changed.</summary>
    public IEnumerable<string> WriteLock() =>
        (turns?.Spec ?? unchanged) is { } spec && !run.Mode.Destroys
            ? Locked.WithPeers(spec).Write(spec.Files.Root).Select(spec.Files.FullPath)
            : [];

    /// <summary>Takes back the creation of a stack to which nothing was deployed.</summary>
    public void RemoveIfNew()
    {
        if (!HasStarted)
        {
            backend.RemoveIfCreated();
        }
    }

    // False also where EC2 cannot be read. The stack is then previewed, and that reports why.
    private bool IsAsDeployed(Plan plan, PulumiState state) =>
        Failure.AsDefault(() =>
            new AsDeployed(plan, state, run.ReadEc2(plan.Spec.Loaded.Provider)).Holds(run.Starter.ProviderVersion)
        );

    private void WarnOfDrift(Deployment deployment)
    {
        // A stray rule has its own advice.
        int count = Prepared.Gate.Drift.Count(one => one is { Revoke: null, Kind: not DifferenceKind.Foreign });
        if (count > 0 && !deployment.Mode.Refreshes)
        {
            Diagnostics.Warn(
                Codes.DriftStays,
                null,
                $"EC2 was changed outside Pulumi in {Wording.Count(count, "place")}, and this deployment does not undo "
                    + "that: 'sgctl deploy --refresh' restores what the files say"
            );
        }
    }
}
