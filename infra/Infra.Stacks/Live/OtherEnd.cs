using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Core.Spec;

namespace Infra.Stacks.Live;

/// <summary>A rule that another stack's files have for a group of this one, and that EC2 lacks.</summary>
/// <param name="Rule">The other stack's rule, with its file as this stack would write the path.</param>
/// <param name="Key">This stack's group. While that is replaced, one row there asks for two rules.</param>
internal sealed record UnopenedRule(PlannedRule Rule, string Key);

/// <summary>How far another stack has opened its end of the flows that it shares with this one.</summary>
/// <param name="Stack">The other stack, as <c>PROJECT/STACK</c>.</param>
/// <param name="Unopened">What it has yet to open.</param>
/// <param name="Unknown">Why sgctl cannot tell, if it cannot.</param>
internal sealed record OtherEnd(string Stack, List<UnopenedRule> Unopened, string? Unknown = null)
{
    /// <summary>Holds the other stack's files against EC2, with that stack's own account and region.</summary>
    public static OtherEnd Read(Plan plan, string stack, Func<ProviderSpec, ILiveSource> readEc2)
    {
        if (plan.Spec.Neighbours?.Find(stack) is not { } spec || Neighbours.PlanOf(spec).Plan is not { } other)
        {
            return new(stack, [], "its files are not here, or have errors");
        }

        try
        {
            var end = Compare(plan, other, readEc2);
            string hidden = other.IsIncomplete
                ? "only Pulumi can read all of its settings"
                : "its program may add rules, and is not run here";
            return end is { Unopened: [], Unknown: null } && other.MayHaveMore ? end with { Unknown = hidden } : end;
        }
        catch (InputException problem)
        {
            return new(stack, [], problem.Message);
        }
    }

    public IEnumerable<Difference> Differences =>
        from end in Unopened
        let message = $"{Stack} has yet to open its end of the flow, '{end.Rule.Rule}'"
        select new Difference(DifferenceKind.Waiting, end.Key, true, message) { Location = end.Rule.Location };

    /// <summary>The warning that sgctl cannot tell, where that is so.</summary>
    public void WarnIfUnknown(string consequence, DiagnosticBag diagnostics)
    {
        if (Unknown is not null)
        {
            diagnostics.Warn(
                Codes.OtherEnd,
                null,
                $"sgctl cannot tell whether {Stack} has opened its end of the flows to this stack ({Unknown}), "
                    + consequence
            );
        }
    }

    private static OtherEnd Compare(Plan plan, Plan other, Func<ProviderSpec, ILiveSource> readEc2)
    {
        string stack = other.Spec.Name;
        List<UnopenedRule> wanted =
        [
            .. other
                .Rules.Where(row => row.Rule.Peer.Remote?.StackName == plan.Spec.Name)
                .DistinctBy(row => (row.Rule.Group, row.Rule.Direction, row.Rule.Service, row.Rule.Peer.Remote))
                .SelectMany(
                    row => plan.Holders(row.Rule.Peer.Remote!.Key),
                    (row, group) => new UnopenedRule(Neighbours.SeenFrom(plan, other, row), group.Key)
                ),
        ];
        if (wanted.Count == 0)
        {
            return new(stack, []);
        }

        // Read in the wrong account, a stack that is deployed would look like one that is not.
        var there = readEc2(other.Spec.Loaded.Provider);
        var known = plan
            .Remotes.Where(same => same.Key.StackName == stack)
            .SelectMany(same => same.Where(peer => !peer.LacksId))
            .Select(peer => peer.BareId)
            .ToList();
        if (known.Count > 0 && !there.Groups().Any(group => known.Contains(group.Id)))
        {
            return new(stack, [], "these credentials do not see its groups");
        }

        var ours = new LiveValues(plan.Spec, readEc2(plan.Spec.Loaded.Provider)).GroupIds(plan);
        var theirs = new LiveValues(other.Spec, there).GroupIds(other);
        foreach (var same in plan.Remotes.Where(same => same.Key.StackName == stack))
        {
            // Its program may put its groups in a VPC that its files do not have.
            if (other.Spec.Loaded.Program.IsOwn && same.Distinct().ToList() is [{ LacksId: false } only])
            {
                theirs[same.Key.Key] = only.BareId;
            }
        }

        var open = there
            .Rules(theirs.Values)
            .ToLookup(live => (live.Rule.Group, live.Rule.Direction, live.Rule.Peer.BareId), live => live.Rule.Service);
        bool IsOpen(UnopenedRule end)
        {
            var (group, direction, service, _) = end.Rule.Rule;
            var services = open[(theirs.GetValueOrDefault(group, ""), direction, ours.GetValueOrDefault(end.Key, ""))];
            return ServiceSet.Of(service).Except(ServiceSet.Of(services)).IsEmpty;
        }

        return new(stack, wanted.FindAll(end => !IsOpen(end)));
    }
}
