using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;

namespace Infra.Core.Review;

/// <summary>What one group's rules say about a flow.</summary>
/// <param name="Group">The group's key, or its full name if it is of another stack.</param>
/// <param name="Direction">Egress at the source, ingress at the destination.</param>
/// <param name="Sure">What it allows for the whole other party.</param>
/// <param name="Some">What it allows for a known part of it.</param>
/// <param name="Maybe">What it allows if something holds that the files do not say.</param>
/// <param name="Rules">The rules that allow the flow, or a part of it.</param>
/// <param name="Conditions">The rules that may allow it, each with what that depends on.</param>
internal sealed record ReachSide(
    string Group,
    Direction Direction,
    ServiceSet Sure,
    ServiceSet Some,
    ServiceSet Maybe,
    List<PlannedRule> Rules,
    List<(PlannedRule Rule, string If)> Conditions
)
{
    /// <summary>The same for a group that may have more rules than are seen.</summary>
    public ReachSide WithUnseenRules(ServiceSet services) => this with { Maybe = services.Except(Sure) };

    public static ReachSide Of(
        TrafficModel model,
        string group,
        Direction direction,
        FlowEnd other,
        ServiceSet services
    )
    {
        var allowance = model.Of(group, direction);
        // Members of groups have IPv4 addresses, so a rule for all of IPv4 is enough for them to connect.
        var reachable = other.IsGroup ? other.OverIpv4() : other;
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
                                ? $"{other.Label} belongs to a member of {party.Label}"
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
        return new(group, direction, sure, some, open.Intersect(maybe), [.. rows], conditions);
    }

    private static string Member(FlowEnd party) => party.IsGroup ? $"the member of {party.Label}" : party.Name;
}
