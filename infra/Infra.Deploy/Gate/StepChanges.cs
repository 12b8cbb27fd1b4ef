using Infra.Core.Planning;
using Infra.Core.PrefixLists;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Review;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>
/// What the steps of a preview change: traffic, and resources. The traffic is the difference between two sets of rules:
/// <code>
/// before = the rules that stay + those that the steps delete or change + the strays that 'exclusive' revokes
/// after  = the rules that stay + those that the steps create or change
/// </code>
/// A stray is among those that stay. So deleting a rule for 10.0.0.0/24 closes nothing beside a stray for 10.0.0.0/8.
/// </summary>
internal sealed class StepChanges
{
    private readonly Deployment deployment;

    public StepChanges(Deployment deployment)
    {
        this.deployment = deployment;
        var (plan, wanted, steps) = (deployment.Plan, deployment.Wanted, deployment.Preview.Steps);
        var written = steps.FindAll(step => step is { IsRule: true, WritesToAws: true });
        var fresh = written.Where(step => step.Creates || step.ChangesTraffic).Select(step => step.Name).ToHashSet();
        var missing = deployment
            .Drift.Where(found => found.Kind == DifferenceKind.Missing)
            .Select(found => found.Rule)
            .ToHashSet();
        var strays = deployment
            .Drift.Where(found => found.Kind is DifferenceKind.Stray or DifferenceKind.Foreign)
            .Select(found => Unlisted(found.Rule!, found.LiveId!));
        List<PlannedRule> staying =
        [
            .. wanted.Rules.Where(rule => !fresh.Contains(rule.Resource) && !missing.Contains(rule.Rule)),
            .. strays,
        ];
        var taken = written.Where(step => step.Deletes || step.ChangesTraffic).Select(Earlier).OfType<PlannedRule>();
        var revoked = deployment.Revoked.Select(rule => Unlisted(rule.WithKeys(deployment.Keys), rule.Id!));
        var before = new RuleSet(plan, [.. staying, .. taken, .. revoked], [.. wanted.Lists.Select(Earlier)]);
        var coming = wanted.Rules.Where(rule => fresh.Contains(rule.Resource)).Concat(plan.Waiting);
        var after = wanted with { Rules = [.. staying, .. coming] };
        Traffic = TrafficDiff.Between(before, after);
        Rules = new ResourceDiff(
            written.Count(step => step.Creates) + plan.Waiting.Count,
            written.Count(step => step.Deletes && step.Op != "delete-replaced") + deployment.Revoked.Count,
            []
        );
        Imported = [.. steps.Where(step => step.Imports).Select(step => step.Name)];
        Others = steps.FindAll(step =>
            step.Writes
            && step.Op != "delete-replaced"
            && (!step.IsRule || step.Updates || (step.Creates && deployment.Row(step.Name) is null))
        );
        Writes = steps.Count(step => step.Writes) + plan.Waiting.Count;
        Unprotected =
        [
            .. (deployment.State?.Resources ?? [])
                .Where(held => held.Json.Flag("protect") && held.IsGroup)
                .Select(held => plan.GroupOnceCalled(held.Name))
                .Where(group => group is { Protect: false } && !plan.OfOthers.ContainsKey(group.Key))
                .Select(group => group!.Key),
        ];
    }

    public TrafficDiff Traffic { get; }

    public ResourceDiff Rules { get; }

    /// <summary>The names of the resources that are imported.</summary>
    public List<string> Imported { get; }

    /// <summary>The writes that the traffic does not show.</summary>
    public List<PreviewStep> Others { get; }

    public int Writes { get; }

    /// <summary>The keys of the groups that lose their protection. No step shows that.</summary>
    public List<string> Unprotected { get; }

    private static PlannedRule Unlisted(Rule rule, string id) => new(id, new RuleSpec(rule, new Location(id)));

    /// <summary>The rule that a step takes away, if it is live. A secret peer stays a name.</summary>
    private PlannedRule? Earlier(PreviewStep step)
    {
        if (deployment.Rules.GetValueOrDefault(step.Old!.Id ?? "") is not { } live)
        {
            return null;
        }

        var rule = live.WithKeys(deployment.Keys);
        rule = rule with { Peer = deployment.Plan.AsNamed(rule.Peer) };
        if (step.Old.IsSecret(step.Old.PeerInput))
        {
            string variable = step.Name[(step.Name.LastIndexOf('@') + 1)..];
            string shown = step.Deletes ? variable : $"{variable}, as it was";
            rule = rule with { Peer = Peer.Deferred(rule.Peer.Kind, shown) };
        }

        return Unlisted(rule, live.Id!);
    }

    private PlannedPrefixList Earlier(PlannedPrefixList list)
    {
        var update = deployment.Preview.Steps.Find(step =>
            step is { Type: PulumiNames.PrefixList, Old: not null, WritesToAws: true } && step.Name == list.Key
        );
        if (update is null)
        {
            return list;
        }

        var ranges = update.Old!.Entries().Select(entry => Cidr.ParseLoosely(entry.Cidr));
        return new(list.Key, list.Name) { Ranges = [.. ranges] };
    }
}
