using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Core.Reading.Cells;

namespace Infra.Core.Review;

/// <summary>The flows that a question is about, and the verdict on all of them.</summary>
/// <param name="Flows">An open question leaves out those that are denied.</param>
/// <param name="Verdict">To an open question, whether any flow is allowed. To any other, whether all are.</param>
/// <param name="IsList">False where the question is about just one flow.</param>
internal sealed record ReachResult(List<Reach> Flows, Verdict Verdict, bool IsList);

/// <summary>Asks a stack's rules, and those of the stacks that it names, about traffic.</summary>
/// <param name="set">The rules of the stack.</param>
/// <param name="traffic">Such as <c>tcp/443</c>.</param>
/// <param name="liveRulesOf">Where the question is about EC2, gives the rules that a stack has there.</param>
internal sealed class ReachQuestion(RuleSet set, string traffic, Func<Plan, RuleSet>? liveRulesOf = null)
{
    private readonly Plan plan = set.Plan;
    private readonly List<Service> asked = PortCell.Traffic(traffic);
    private readonly TrafficModel model = new(set);
    private readonly Dictionary<Plan, TrafficModel> others = [];

    /// <summary>Answers for two ends, as a user writes them.</summary>
    /// <exception cref="InputException">An end names what the stack does not have.</exception>
    public ReachResult Answer(string from, string to)
    {
        var (source, destination) = (ReachParty.Read(from, plan), ReachParty.Read(to, plan));
        if (IsPlain(source) && IsPlain(destination))
        {
            var only = Ask(source.Peers[0], destination.Peers[0]);
            return new([only], only.Verdict, IsList: false);
        }

        var flows = List(source, destination);
        return new(flows, VerdictOf(flows, source.IsOpen || destination.IsOpen), IsList: true);
    }

    public Reach Ask(Peer from, Peer to)
    {
        RequireGroup([from, to]);
        if (
            (from.Addresses ?? to.Addresses) is { } range
            && asked.Exists(service => service.Protocol == (range.IsV6 ? Protocol.Icmp : Protocol.IcmpV6))
        )
        {
            throw new InputException(
                Codes.Usage,
                $"no packet of {range} has that protocol: ask for {(range.IsV6 ? "icmpv6" : "icmp")}"
            );
        }

        return Between(Ends(from).First(), Ends(to).First(), ServiceSet.Of(asked))!;
    }

    /// <summary>Whether a party is one end, and no list or open question.</summary>
    private bool IsPlain(ReachParty party) => party is { IsOpen: false, Peers: [var only] } && Ends(only).Count() == 1;

    /// <summary>
    /// The flows between two parties, each with one verdict. An open question leaves out what is denied.
    /// </summary>
    public List<Reach> List(ReachParty from, ReachParty to)
    {
        RequireGroup([.. from.Peers, .. to.Peers]);
        var services = ServiceSet.Of(asked);
        List<End> sources = [.. from.Peers.SelectMany(Ends)],
            destinations = [.. to.Peers.SelectMany(Ends)];
        List<Reach?> flows =
        [
            .. sources.SelectMany(source => destinations.Select(target => Between(source, target, services))),
            .. destinations.SelectMany(group => Outside(from, group, Direction.Ingress, services)),
            .. sources.SelectMany(group => Outside(to, group, Direction.Egress, services)),
        ];
        return from.IsOpen || to.IsOpen
            ? [.. flows.OfType<Reach>().SelectMany(Parts).OrderBy(flow => flow.Verdict)]
            : [.. flows.OfType<Reach>()];
    }

    /// <summary>To an open question, whether any flow is allowed. To a list of ends, whether all are.</summary>
    private static Verdict VerdictOf(List<Reach> flows, bool isOpen) =>
        flows.Select(flow => flow.Verdict).Distinct().Order().ToList() switch
        {
            [] => Verdict.Denied,
            [var best, ..] when isOpen => best,
            [var only] => only,
            var several => several.Contains(Verdict.Depends) ? Verdict.Depends : Verdict.Partly,
        };

    private static void RequireGroup(List<Peer> ends)
    {
        if (!ends.Exists(peer => peer.Kind == PeerKind.Group))
        {
            throw new InputException(
                Codes.Usage,
                "neither end is a group of this stack, so its rules say nothing: name a group"
            );
        }
    }

    // What is certain, and what is not.
    private static IEnumerable<Reach> Parts(Reach flow) =>
        new[] { flow.Sure, flow.Possible.Except(flow.Sure) }
            .Where(part => !part.IsEmpty)
            .Select(part => flow with { Services = part });

    private IEnumerable<End> Ends(Peer peer) => model.EndsOf(peer).Select(end => new End(peer, end));

    /// <summary>The flows of a group with those peers of its rules that are no group of the stack.</summary>
    private IEnumerable<Reach?> Outside(ReachParty party, End group, Direction direction, ServiceSet services)
    {
        if (party.TakesOutside is not { } takes || group.Peer.Kind != PeerKind.Group)
        {
            yield break;
        }

        Reach? With(End other, ServiceSet some) =>
            direction == Direction.Ingress ? Between(other, group, some) : Between(group, other, some);
        var grants = model
            .Grants(group.Peer.Value, direction)
            .Where(grant => grant.FlowEnd.Kind != PeerKind.Group && takes(grant.FlowEnd));
        foreach (var same in grants.GroupBy(grant => grant.FlowEnd.Name))
        {
            var (end, rule) = same.First();
            var allowed = services.Intersect(ServiceSet.Of(same.Select(grant => grant.Rule.Rule.Service)));
            var flow = With(new End(rule.Rule.Peer, end), allowed)!;

            // The files do not say whether such a list or value has a public address.
            yield return party.Peers.Count == 0 && end.Range is null ? Doubted(flow) : flow;
        }

        if (HasUnseenRules(plan, group.Peer.Value))
        {
            yield return Doubted(With(Ends(Peer.AnyIpv4).Single(), services)!);
        }
    }

    private static Reach Doubted(Reach flow) =>
        flow with
        {
            Sides = flow.Sides.ConvertAll(side => side with { Sure = ServiceSet.Empty, Maybe = flow.Services }),
        };

    private Reach? Between(End from, End to, ServiceSet services) =>
        from.Peer.Kind != PeerKind.Group && to.Peer.Kind != PeerKind.Group
            ? null
            : new Reach(
                from.FlowEnd,
                to.FlowEnd,
                services,
                [
                    .. Side(from.Peer, Direction.Egress, to, services),
                    .. Side(to.Peer, Direction.Ingress, from, services),
                ]
            );

    private ReachSide[] Side(Peer own, Direction direction, End far, ServiceSet services)
    {
        if (own.Kind == PeerKind.Group)
        {
            var side = ReachSide.Of(model, own.Value, direction, far.FlowEnd, services);
            return [HasUnseenRules(plan, own.Value) ? side.WithUnseenRules(services) : side];
        }

        if (own.Holder is not { } group || Neighbours.Having(plan, group) is not { } other)
        {
            // A look-up may be of a stack in another repository, which is outside like any ID.
            bool isUnread = own.Remote is { } name && plan.Spec.Neighbours?.Find(name.StackName) is not null;
            var none = ServiceSet.Empty;
            return isUnread ? [new($"{own.Remote}", direction, none, none, services, [], [])] : [];
        }

        if (!others.TryGetValue(other, out var theirs))
        {
            var rules = liveRulesOf?.Invoke(other) ?? other.RuleSet;
            var placed = rules.Rules.Select(rule => Neighbours.SeenFrom(plan, other, rule));
            others[other] = theirs = new(rules with { Rules = [.. placed] });
        }

        var asSeen = theirs.EndsOf(other.PeerOf(plan.NameOf(far.Peer.Value)))[0];
        string key = other.Holders(group.Key)[0].Key;
        var found = ReachSide.Of(theirs, key, direction, asSeen, services) with { Group = $"{group}" };
        return [HasUnseenRules(other, key) ? found.WithUnseenRules(services) : found];
    }

    private bool HasUnseenRules(Plan stack, string key) =>
        liveRulesOf is null && (stack.MayHaveMore || stack.OfOthers.ContainsKey(key));

    private sealed record End(Peer Peer, FlowEnd FlowEnd);
}
