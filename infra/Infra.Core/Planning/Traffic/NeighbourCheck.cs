using System.Runtime.CompilerServices;
using Infra.Core.Spec;

namespace Infra.Core.Planning.Traffic;

/// <summary>Holds the rules that name another stack's group against that stack's files.</summary>
internal sealed class NeighbourCheck(Plan plan, INeighbours neighbours, DiagnosticBag diagnostics)
{
    // Many stacks ask about the same neighbour.
    private static readonly ConditionalWeakTable<Plan, TrafficModel> Models = [];

    /// <summary>The rules that it has found open at one end.</summary>
    public List<PlannedRule> OneSided { get; } = [];

    /// <param name="named">All names in rows and policy, also those that give no rule here.</param>
    public void Run(IReadOnlyDictionary<RemoteGroup, Location> named)
    {
        foreach (var rule in plan.Rules.Where(rule => rule.Rule.Peer.Remote is not null))
        {
            var peer = rule.Rule.Peer;
            if (Neighbours.Having(plan, peer.Remote!) is { } other)
            {
                CheckReference(rule, other);
                CheckOtherEnd(rule, other);
            }
            else if (peer.IsNamed || neighbours.Find(peer.Remote!.StackName) is not null)
            {
                ReportMissing(peer.Remote!, rule.Location, isError: peer.IsNamed || neighbours.IsWhole);
            }
        }

        // A row with no end here may be for stacks that have no namesake of this one. A slip in it would check nothing.
        foreach (var (group, place) in named.Where(name => !plan.Remotes.Contains(name.Key)))
        {
            bool isKnown = neighbours.Find(group.StackName) is { } spec
                ? Neighbours.PlanOf(spec).Plan is not { MayHaveMore: false } other
                    || other.Holders(group.Key).Count > 0
                : group.Stack == plan.Stack && neighbours.Names.Any(name => name.Split('/')[0] == group.Project);
            if (!isKnown)
            {
                ReportMissing(group, place, isError: true);
            }
        }
    }

    private void ReportMissing(RemoteGroup group, Location place, bool isError)
    {
        var spec = neighbours.Find(group.StackName);
        var other = spec is null ? null : Neighbours.PlanOf(spec).Plan;
        if (spec is not null && other is null or { MayHaveMore: true })
        {
            diagnostics.Warn(
                Codes.OtherStack,
                place,
                $"sgctl cannot tell whether {group} exists and allows this, since it cannot read all of that stack: "
                    + "'sgctl check' in its project says why"
            );
            return;
        }

        string problem = other is null
            ? $"the repository has no stack {group.StackName}: "
                + Suggestion.Fix(group.StackName, neighbours.Names, "write PROJECT/STACK:KEY, by the project's 'name'")
            : $"{group.StackName} has no group '{group.Key}': "
                + (
                    other.GroupOnceCalled(group.Key) is { } renamed
                        ? $"it is now '{renamed.Key}'"
                        : Suggestion.Fix(group.Key, other.Groups.Select(one => one.Key), "declare it, or remove this")
                );
        diagnostics.Add(new(Codes.UnknownGroup, isError ? Severity.Error : Severity.Warning, problem, place));
    }

    private void CheckReference(PlannedRule rule, Plan other)
    {
        var (peer, here, there) = (rule.Rule.Peer, plan.Spec.Loaded.Provider, other.Spec.Loaded.Provider);
        if (here.Region is not null && there.Region is not null && here.Region != there.Region)
        {
            diagnostics.Add(
                new Diagnostic(
                    Codes.OtherStack,
                    peer.IsNamed || neighbours.IsWhole ? Severity.Error : Severity.Warning,
                    $"{peer.Remote} is in {there.Region} and this stack in {here.Region}, and EC2 refuses a rule that "
                        + "names a group of another region: write its range",
                    rule.Location
                )
            );
            return;
        }

        // Once the ID is locked, this has been read, and EC2 has the last word.
        var (own, theirs) = (plan.Group(rule.Rule.Group)!, other.Holders(peer.Remote!.Key)[0]);
        bool isApart =
            (plan.RangeOf(own.Key) ?? other.RangeOf(theirs.Key)) is not null
            || plan.VpcIdOf(own) != other.VpcIdOf(theirs)
            || (here.Account ?? there.Account) != (there.Account ?? here.Account);
        if (peer.LacksId && isApart)
        {
            diagnostics.Warn(
                Codes.AcrossVpcs,
                rule.Location,
                $"'{own.Key}' and {peer} may be in different VPCs, and EC2 then refuses this rule unless they are "
                    + "peered: check that, or write its range"
            );
        }
    }

    private void CheckOtherEnd(PlannedRule rule, Plan other)
    {
        var (group, direction, service, peer) = rule.Rule;
        var (remote, theirs) = (peer.Remote!, direction == Direction.Ingress ? Direction.Egress : Direction.Ingress);
        var model = Models.GetValue(other, one => new(one.RuleSet));
        string key = other.Holders(peer.Holder!.Key).Concat(other.Holders(remote.Key)).First().Key;
        ServiceSet blocked;

        // A model fills its caches as it is asked, and stacks are checked in parallel.
        lock (model)
        {
            blocked = model.Blocked(key, theirs, other.PeerOf(plan.NameOf(group)), ServiceSet.Of(service));
        }

        if (blocked.IsEmpty || other.MayHaveMore || rule.Spec.Waivers.ContainsKey(Finding.OneSided))
        {
            return;
        }

        OneSided.Add(rule);
        string file = plan.Spec.Files.SeenFrom(other.Spec.Files.Root, rule.Location).File;
        bool isUnread =
            rule.Spec.IsFlow && !other.Spec.AllSources.Any(one => other.Spec.Files.Match(one.Path).Contains(file));
        bool isError =
            (isUnread && neighbours.IsWhole) || (peer.IsNamed && plan.Spec.FailOn.Contains(Finding.OneSided));
        string fix = isUnread
            ? $"{remote.StackName} does not read this flow. Add {file} to its 'ruleFiles'"
            : "add one, or narrow this rule";
        diagnostics.Add(
            new Diagnostic(
                Finding.OneSided.Code(),
                isError ? Severity.Error : Severity.Warning,
                $"'{rule.Rule}' is open at one end, since no {theirs.Name()} rule of {remote} allows "
                    + $"{Wording.Shorten(blocked.ToString(), 120)} {theirs.Preposition()} {plan.NameOf(group)}: {fix}. "
                    + $"To accept it, {rule.Spec.HowToWaive(Finding.OneSided)}",
                rule.Location
            )
        );
    }
}
