using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Gate;
using Infra.Stacks.Live;

namespace Infra.Deploy.Runs;

/// <summary>The other stacks of the repository, as the deployment of one sees them.</summary>
/// <param name="plan">The stack that is deployed.</param>
/// <param name="live">Its part of EC2.</param>
/// <param name="run">What the stacks of the run share.</param>
internal sealed class Neighbourhood(Plan plan, ILiveSource live, RunContext run) : IOtherStacks
{
    private readonly Dictionary<string, Plan?> owners = [];

    private List<Plan> All =>
        field ??= [.. (plan.Spec.Neighbours?.Names ?? []).AsParallel().AsOrdered().Select(PlanOf).OfType<Plan>()];

    public OtherGroup? GroupWith(string id) =>
        OwnerOf(id, id) is { } owner ? new(owner, StateOf(owner)!.Owners(id)[0].Name) : null;

    public OtherRule? OwnerOf(LiveRule rule)
    {
        if (OwnerOf(rule.Id!, rule.Rule.Group) is not { } owner)
        {
            return null;
        }

        // A name means the groups that this stack's files give it now. The files do not show a rule in code.
        var state = StateOf(owner)!;
        bool StillNamesIt(Peer peer) =>
            peer.IsNamed
                ? peer.Remote!.StackName == plan.Spec.Name && plan.Holders(peer.Remote.Key).Count == 0
                : peer.BareId == rule.Rule.Peer.BareId;
        bool isInCode = state.RulesByFile[""].Contains(state.Owners(rule.Id!)[0].Name);
        return new(owner.Spec.Name, IsGoing: !isInCode && !owner.Rules.Any(row => StillNamesIt(row.Rule.Peer)));
    }

    public List<OtherEnd> EndsOutsideTheRun() =>
        [
            .. from other in All
            where other.NamedStacks.Contains(plan.Spec.Name) && !run.Has(other.Spec.Name)
            select OtherEnd.Read(plan, other.Spec.Name, run.ReadEc2),
        ];

    private Plan? PlanOf(string stack) =>
        stack != plan.Spec.Name && plan.Spec.Neighbours?.Find(stack) is { } spec ? Neighbours.PlanOf(spec).Plan : null;

    private PulumiState? StateOf(Plan other) => run.States.IfReadable(other.Spec, plan.Spec);

    /// <summary>The stack whose state has a group, or a rule of that group.</summary>
    private Plan? OwnerOf(string id, string groupId)
    {
        if (!owners.TryGetValue(id, out var owner))
        {
            owner = owners[id] = Candidates(groupId).FirstOrDefault(other => StateOf(other)?.Owners(id).Count > 0);
        }

        return owner;
    }

    // Reading a state takes a run of Pulumi, so only the stacks that have to do with this one are asked.
    private IEnumerable<Plan> Candidates(string groupId)
    {
        foreach (var named in plan.NamedStacks.Select(PlanOf).OfType<Plan>())
        {
            yield return named;
        }

        string? name = live.Groups().FirstOrDefault(group => group.Id == groupId)?.Name;
        var locked = plan.Spec.Neighbours?.Find(plan.Spec.Name);
        bool IsRelated(Plan other) =>
            other.Groups.Any(group => group.Name == name || group.KnownId == groupId)
            || run.Has(other.Spec.Name)
            || other.NamedStacks.Contains(plan.Spec.Name)
            || Locks(other.Spec, plan.Spec)
            || (locked is not null && Locks(locked, other.Spec));
        foreach (var other in All.Where(IsRelated))
        {
            yield return other;
        }
    }

    private static bool Locks(StackSpec stack, StackSpec other) =>
        stack.PeerIds.Keys.Any(name => name.StartsWith($"{other.Name}:", StringComparison.Ordinal));
}
