using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Core.Reading.Cells;

namespace Infra.Operations.Review;

/// <summary>The answer to whether traffic is allowed.</summary>
internal enum Verdict
{
    Allowed,

    /// <summary>For some of the ports or addresses that were asked about, and not for the others.</summary>
    Partly,

    /// <summary>It turns on something that the files do not say.</summary>
    Depends,
    Denied,
}

/// <summary>What one group's rules say about a flow.</summary>
/// <param name="Group">The group's key.</param>
/// <param name="Direction">Egress at the source, ingress at the destination.</param>
/// <param name="Verdict">The answer of this end alone.</param>
/// <param name="Rules">The rules that allow the flow, or a part of it.</param>
/// <param name="Conditions">The rules that may allow it, each with what that depends on.</param>
internal sealed record ReachEnd(
    string Group,
    Direction Direction,
    Verdict Verdict,
    List<PlannedRule> Rules,
    List<(PlannedRule Rule, string If)> Conditions
);

/// <summary>Whether a flow is allowed. A group stands for a member that is in no other group.</summary>
internal sealed record Reach(FlowEnd From, FlowEnd To, ServiceSet Services, Verdict Verdict, List<ReachEnd> Ends)
{
    public static Reach Ask(Plan plan, string from, string to, string service)
    {
        var model = new TrafficModel(plan.RuleSet);
        var (source, destination) = (Endpoint(plan, model, from), Endpoint(plan, model, to));
        var services = ServiceSet.Of(PortCell.Traffic(service));
        if (
            (source.Range ?? destination.Range) is { } range
            && PortCell
                .Traffic(service)
                .Exists(asked => asked.Protocol == (range.IsV6 ? Protocol.Icmp : Protocol.IcmpV6))
        )
        {
            throw new InputException(
                Codes.Usage,
                $"no packet of {range} has that protocol: ask for {(range.IsV6 ? "icmpv6" : "icmp")}"
            );
        }

        var sides = new List<Side>();
        if (source.Kind == PeerKind.Group)
        {
            sides.Add(Side.Of(model, source.Name, Direction.Egress, destination, services));
        }

        if (destination.Kind == PeerKind.Group)
        {
            sides.Add(Side.Of(model, destination.Name, Direction.Ingress, source, services));
        }

        return sides.Count == 0
            ? throw new InputException(
                Codes.Usage,
                "neither end is a group of this stack, so its rules say nothing: name a group"
            )
            : new Reach(
                source,
                destination,
                services,
                Decide(services, sides, plan),
                sides.ConvertAll(side => new ReachEnd(
                    side.Group,
                    side.Direction,
                    Decide(services, [side], plan),
                    side.Rules,
                    side.Conditions
                ))
            );
    }

    private static FlowEnd Endpoint(Plan plan, TrafficModel model, string text)
    {
        if (Key.LooksLikeAddress(text) && !text.Contains("sg-", StringComparison.Ordinal))
        {
            return FlowEnd.Of(text.Contains('/') ? Cidr.Parse(text) : Cidr.ParseLoosely(text));
        }

        var peer = plan.Groups.FirstOrDefault(group => group.KnownId == text) is { } adopted
            ? Peer.Group(adopted.Key)
            : Peer.Parse(text);
        return peer.Kind != PeerKind.Group || plan.Group(peer.Value) is not null
            ? model.EndsOf(peer)[0]
            : throw new InputException(
                UnknownEnd(
                    text,
                    Suggestion.Fix(
                        text,
                        plan.Groups.Select(group => group.Key),
                        "give a group's key, an address or a range"
                    )
                )
            );
    }

    private static Message UnknownEnd(string text, string fix) =>
        new(Codes.UnknownGroup, $"there is no group {Wording.Quote(text)} in this stack: " + fix);

    private static Verdict Decide(ServiceSet services, List<Side> sides, Plan plan)
    {
        // The files do not have the rules of a group's other owner.
        sides = sides.ConvertAll(side =>
            plan.OfOthers.ContainsKey(side.Group) ? side with { Maybe = services.Except(side.Sure) } : side
        );
        var open = services.Except(sides.Aggregate(services, (sure, side) => sure.Intersect(side.Sure)));
        var possible = sides.Aggregate(services, (rest, side) => rest.Intersect(side.Some.Union(side.Maybe)));
        return open.IsEmpty ? Verdict.Allowed
            : plan.IsIncomplete || sides.Exists(side => possible.Intersect(open).Overlaps(side.Maybe)) ? Verdict.Depends
            : possible.IsEmpty ? Verdict.Denied
            : Verdict.Partly;
    }

    /// <summary>One end: what it allows for the whole other party, for a known part of it, and perhaps.</summary>
    private sealed record Side(
        string Group,
        Direction Direction,
        ServiceSet Sure,
        ServiceSet Some,
        ServiceSet Maybe,
        List<PlannedRule> Rules,
        List<(PlannedRule Rule, string If)> Conditions
    )
    {
        public static Side Of(TrafficModel model, string group, Direction direction, FlowEnd other, ServiceSet services)
        {
            var allowance = model.Of(group, direction);
            // Members of groups have IPv4 addresses, so a rule for all of IPv4 is enough for them to connect.
            var reachable = other.IsGroup ? other with { Bounds = [other.Bounds[0]] } : other;
            var open = allowance.NotForAll(reachable, services);
            var sure = services.Except(open);
            var some = other.Range is null ? sure : services.Except(allowance.NotForAny(other, services));
            var conditions = new List<(PlannedRule Rule, string If)>();
            if (other.Range is null)
            {
                conditions.AddRange(
                    allowance
                        .Allowing(other, open)
                        .Select(rule => (rule, $"the address of {Member(other)} is in {rule.Rule.Peer}"))
                );
            }

            bool IsCondition(FlowEnd peer) => peer.Name != other.Name && peer.MayHold(other);
            foreach (var (party, rules) in allowance.Named.Where(peer => IsCondition(peer.FlowEnd)))
            {
                conditions.AddRange(
                    rules
                        .Allowing(open)
                        .Select(rule =>
                            (
                                rule,
                                party.IsGroup
                                    ? $"{other.Name} belongs to a member of {party.Name}"
                                    : $"{party.Name} holds "
                                        + $"{(other.Range is null ? $"the address of {Member(other)}" : other.Name)}"
                            )
                        )
                );
            }

            var maybe = ServiceSet.Of(conditions.Select(condition => condition.Rule.Rule.Service));
            // A rule for the name is the plain reason. Ranges count for what it leaves.
            var byName = allowance.ByName(other);
            var rows = byName.Allowing(some).Union(allowance.Allowing(reachable, some.Except(byName.Allowed)));
            return new Side(group, direction, sure, some, open.Intersect(maybe), [.. rows], conditions);
        }

        private static string Member(FlowEnd party) => party.IsGroup ? $"the member of {party.Name}" : party.Name;
    }
}
