using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Runs;

/// <summary>
/// Splits the steps of one stack into those that open traffic, and those that may close some. When a port changes from
/// 7000 to 7001, creating the rule for 7001 is an opening step, and deleting the rule for 7000 is not.
/// sgctl runs a part of the steps by passing their URNs to <c>pulumi up --target</c>. Pulumi cannot always do that, and
/// the stack then takes one whole run.
/// </summary>
internal sealed class StepSplit(Deployment deployment, byte[] savedPlan)
{
    /// <summary>Why a stack cannot be deployed in parts, and what to do about it.</summary>
    public const string WhyOneRun =
            "this deployment takes one whole run (it renames, changes the provider, restores a group, or deletes a "
            + "rule of a prefix list that gains entries)",
        DeployItAlone = "deploy that edit first, by itself";

    private readonly List<PreviewStep> steps = deployment.Preview.Steps;

    /// <summary>The steps that close nothing. A guard and <c>exclusive</c> need all rules, and come later.</summary>
    public List<PreviewStep> Opening =>
        field ??= [
            .. steps.Where(step =>
                step is { Op: "create" or "import", Type: not (PulumiNames.Guard or PulumiNames.Exclusive) }
            ),
            .. deployment.ListChanges.Where(list => list.Lost.Count == 0).Select(list => list.Step),
        ];

    /// <summary>
    /// The URNs of all that a whole run changes, even if only in the state. Null where the run cannot be split.
    /// </summary>
    public List<string>? Everything
    {
        get
        {
            var urns = SavedPlan.Compare(savedPlan, deployment.State!)?.Urns;
            bool canSplit = urns is not null && UpRuns.Fits(urns) && !RestoresGroup && !HasTiedList;
            return canSplit ? urns : null;
        }
    }

    private bool Opens => Opening.Exists(step => step.Writes || step.Imports);

    private bool ShrinksList => deployment.ListChanges.Exists(list => list is { Lost.Count: > 0, IsSwap: false });

    // A list cannot be a target while a rule that uses it is to be deleted later.
    private bool HasTiedList
    {
        get
        {
            var needed = deployment.State!.WithAllNeeded(steps.Where(step => step.Deletes).Select(step => step.Urn));
            var early = deployment.ListChanges.Where(list => list.Lost.Count == 0 || list.IsSwap);
            return early.Any(list => needed.Contains(list.Step.Urn));
        }
    }

    // A run with targets does not refresh, so it would take the group for live.
    private bool RestoresGroup =>
        steps.Exists(step =>
            step is { IsGroup: true, Op: "create" } && deployment.State!.Resources.Exists(held => held.Urn == step.Urn)
        );

    public Work ToWork(string stack, Holdback holdback, RunContext run) =>
        new(stack)
        {
            Opens = Opens,
            Closes = deployment.Revoked.Count > 0 || steps.Except(Opening).Any(MayCut),
            CanSplit = Everything is not null,
            NamesNewGroup = deployment.Plan.Waiting.Any(row => run.Has(row.Rule.Peer.Remote!.StackName)),
            ShrinksList = ShrinksList,
            Swaps = ListChange.SwapsInOrder(deployment)!.ConvertAll(swap => swap.Step.Urn),
            DeletesNamedGroup = holdback.Steps.Any(step => step.IsGroup),
            Waits = holdback.Outside(run).Steps.Count > 0,
        };

    /// <summary>Stops a deployment that is safe only in parts, where Pulumi cannot run a part.</summary>
    public List<Blocker> Blockers(Holdback holdback, RunContext run)
    {
        var blockers = new List<Blocker>();
        if (Everything is not null)
        {
            return blockers;
        }

        // A group that only waits for a stack of this run needs no split. The order deletes it after that stack.
        if (holdback.Waits.Find(wait => wait.Steps.Exists(step => step.IsRule || !run.Has(wait.Stack))) is { } wait)
        {
            blockers.Add(
                new(
                    BlockerKind.Wait,
                    wait.Steps[0].Name,
                    $"{wait.Steps[0].Name} must stay while {wait.Stack} has yet to {wait.For}, and {WhyOneRun}",
                    $"{DeployItAlone}, or deploy {wait.Stack} first"
                )
            );
        }

        var losing = deployment.ListChanges.FindAll(list => list.Lost.Count > 0);
        if (losing.Count > 0 && (Opens || (losing.Count > 1 && losing.Exists(list => list.IsSwap))))
        {
            blockers.Add(
                new(
                    BlockerKind.Gap,
                    losing[0].Step.Name,
                    $"the prefix list '{losing[0].Step.Name}' may lose its entries before their replacements exist, "
                        + $"since {WhyOneRun}",
                    ListChange.TwoSteps
                )
            );
        }

        return blockers;
    }

    // A new description or tag cuts nothing. What 'exclusive' revokes is counted by itself.
    private static bool MayCut(PreviewStep step)
    {
        bool isRelabelled = step.Updates && (step.IsGroup || step.IsRule) && !step.ChangesTraffic;
        return step.Writes && !isRelabelled && step.Type != PulumiNames.Exclusive;
    }
}
