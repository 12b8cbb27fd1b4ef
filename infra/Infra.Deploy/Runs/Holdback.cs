using Infra.Core.Planning.Traffic;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Live;

namespace Infra.Deploy.Runs;

/// <summary>One reason to wait for another stack.</summary>
/// <param name="Stack">That stack, as <c>PROJECT/STACK</c>.</param>
/// <param name="For">What it has yet to do: "create billing/dev:app".</param>
/// <param name="Steps">The deletions that stay undone meanwhile.</param>
internal sealed record Wait(string Stack, string For, List<PreviewStep> Steps);

/// <summary>
/// The part of a stack's deployment that must wait for other stacks. There are three causes:
/// <list type="number">
/// <item>A rule names another stack's group, and that stack has yet to open its end of a flow to this one. Closing
/// ingress 7000 before billing has opened egress 7001 would leave no port open at both ends.</item>
/// <item>A new rule names a group that does not exist yet. The rules that it may replace stay until it does.</item>
/// <item>A group is deleted, and a rule of another stack still names it.</item>
/// </list>
/// Nothing that can be opened ever waits, so two teams cannot block each other.
/// </summary>
internal sealed record Holdback(List<Wait> Waits)
{
    public static Holdback None { get; } = new([]);

    public List<string> Stacks => [.. Waits.Select(wait => wait.Stack).Distinct().Order(StringComparer.Ordinal)];

    public HashSet<PreviewStep> Steps => [.. Waits.SelectMany(wait => wait.Steps)];

    /// <summary>What must wait as EC2 is now.</summary>
    public static Holdback Of(Deployment deployment, RunContext run, DiagnosticBag diagnostics)
    {
        if (deployment.Mode.Destroys)
        {
            return None;
        }

        // A group that goes has no members, so its own rules carry no traffic.
        List<(PreviewStep Step, Rule Rule)> closing =
        [
            .. from deleted in run.NeverWaits ? [] : deployment.Deleted
            where deleted.Value.Op == "delete" && deployment.Rules.ContainsKey(deleted.Key)
            let rule = deployment.Rules[deleted.Key].Rule
            where !deployment.IsGoing(rule.Group)
            select (deleted.Value, rule),
        ];
        return new([
            .. ForOtherEnds(deployment, closing, run, diagnostics),
            .. ForNewGroups(deployment, closing),
            .. ForNamingRules(deployment),
        ]);
    }

    /// <summary>Only the waits for stacks that are not in this run.</summary>
    public Holdback Outside(RunContext run) => new(Waits.FindAll(wait => !run.Has(wait.Stack)));

    /// <summary>
    /// Whether no closing step at all can run. Pulumi cannot delete any rule of an exclusive group without updating the
    /// <c>exclusive</c> resource, and that update would also revoke the rule that must stay.
    /// </summary>
    public bool HoldsAll(Deployment deployment) =>
        Steps.Any(held =>
            held.IsRule
            && deployment.Revoking.Any(step => step.New!.Known("securityGroupId") == held.Old!.Known("securityGroupId"))
        );

    /// <summary>The URNs to leave out of a run: the deletions, and all that those resources need.</summary>
    public HashSet<string> Urns(Deployment deployment) =>
        deployment.State!.WithAllNeeded(Steps.Select(step => step.Urn));

    private static IEnumerable<Wait> ForOtherEnds(
        Deployment deployment,
        List<(PreviewStep Step, Rule Rule)> closing,
        RunContext run,
        DiagnosticBag diagnostics
    )
    {
        string? StackOf(Peer peer) =>
            deployment.Plan.AsNamed(peer).Remote?.StackName ?? deployment.OtherGroupOf(peer)?.Stack;
        foreach (var rules in closing.GroupBy(one => StackOf(one.Rule.Peer), one => one.Step))
        {
            if (rules.Key is not { } stack || run.Has(stack))
            {
                continue;
            }

            var end = OtherEnd.Read(deployment.Plan, stack, run.ReadEc2);
            end.WarnIfUnknown("so the rules that name its groups close at once: deploy it first", diagnostics);
            if (end.Unopened.Count > 0)
            {
                var unopened = end.Unopened.Select(rule => $"'{rule.Rule.Rule}'").Distinct();
                yield return new(stack, $"open {Wording.List(unopened)}", [.. rules]);
            }
        }
    }

    private static IEnumerable<Wait> ForNewGroups(Deployment deployment, List<(PreviewStep Step, Rule Rule)> closing)
    {
        bool MayReplace(Rule coming, Rule old) =>
            deployment.Keys.GetValueOrDefault(old.Group) == coming.Group
            && old.Direction == coming.Direction
            && ServiceSet.Of(old.Service).Overlaps(ServiceSet.Of(coming.Service));
        return from row in deployment.Plan.Waiting
               group row.Rule by row.Rule.Peer into rules
               let replaced = closing.Where(old => rules.Any(rule => MayReplace(rule, old.Rule)))
               select new Wait(
                   rules.Key.Remote!.StackName,
                   $"create {rules.Key.Value}",
                   [.. replaced.Select(old => old.Step)]
               );
    }

    private static IEnumerable<Wait> ForNamingRules(Deployment deployment)
    {
        var naming = deployment
            .Rules.Values.Where(rule => deployment.IsGoing(rule.Rule.Peer.BareId))
            .Where(rule => !deployment.Deleted.ContainsKey(rule.Id!) && !deployment.IsGoing(rule.Rule.Group))
            .ToList();
        if (naming.Count == 0)
        {
            return [];
        }

        // Other stacks have had their turns since the preview.
        var live = deployment.Live.Anew().Rules([.. naming.Select(rule => rule.Rule.Group).Distinct()]);
        return from rule in naming.IntersectBy(live.Select(rule => rule.Id), rule => rule.Id)
               let owner = deployment.Others?.OwnerOf(rule)
               where owner is not null
               let step = deployment.Deleted[rule.Rule.Peer.BareId]
               select new Wait(owner.Stack, $"revoke its rules that name '{step.Name}'", [step]);
    }
}
