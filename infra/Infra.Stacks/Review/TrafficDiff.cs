using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;

namespace Infra.Stacks.Review;

/// <summary>Traffic that one plan allows and the other does not, with the rules that allow it.</summary>
internal sealed record TrafficChange(
    string Group,
    Direction Direction,
    FlowEnd FlowEnd,
    ServiceSet Services,
    List<PlannedRule> Rules
);

/// <summary>What going from one plan to another does to traffic.</summary>
internal sealed record TrafficDiff(List<TrafficChange> Opened, List<TrafficChange> Closed)
{
    public bool IsEmpty => Opened.Count + Closed.Count == 0;

    /// <summary>The earlier rules of which any traffic closes, by resource name.</summary>
    public Dictionary<string, PlannedRule> ClosedRules() =>
        Closed.SelectMany(change => change.Rules).DistinctBy(rule => rule.Resource).ToDictionary(rule => rule.Resource);

    public static TrafficDiff Between(Plan before, Plan after) => Between(before.RuleSet, after.RuleSet);

    public static TrafficDiff Between(RuleSet before, RuleSet after)
    {
        TrafficModel earlier = new(before, Renames(before, after)),
            now = new(after);
        var diff = new TrafficDiff([], []);
        foreach (
            var (group, direction) in earlier
                .Rules.Concat(now.Rules)
                .Select(rules => rules.Key)
                .Distinct()
                .OrderBy(key => key.Group, StringComparer.Ordinal)
                .ThenBy(key => key.Direction)
        )
        {
            List<Grant> had = [.. earlier.Grants(group, direction)],
                has = [.. now.Grants(group, direction)];
            diff.Opened.AddRange(Beyond(has, had, group, direction));
            diff.Closed.AddRange(Beyond(had, has, group, direction));
        }

        return diff;
    }

    /// <summary>What the later rules call the groups and peers of the earlier ones.</summary>
    public static Dictionary<string, string> Renames(RuleSet earlier, RuleSet later)
    {
        var (before, after) = (earlier.Plan, later.Plan);
        var renames = new Dictionary<string, string>();
        foreach (var group in after.Groups)
        {
            foreach (string former in group.Aliases.Concat(group.KnownId is null ? [] : [group.KnownId]))
            {
                renames[former] = before.Group(group.Key) is null || former == group.KnownId ? group.Key : former;
            }
        }

        // The same key for another group of another owner is another end.
        foreach (var (key, id) in before.Stack == after.Stack ? before.OfOthers : [])
        {
            if (after.OfOthers.GetValueOrDefault(key, id) != id)
            {
                renames[key] = id;
            }
        }

        foreach (var (secret, ciphertext) in before.Spec.Loaded.Secrets.Ciphertexts)
        {
            renames[$"${{{secret}}}"] = after.Spec.Loaded.Secrets.NameOf(ciphertext) is { } name
                ? $"${{{name}}}"
                : $"${{{secret}}} (its earlier value)";
        }

        // A group of another account is the same with and without that account before its ID.
        var spellings = later
            .Rules.Select(rule => rule.Rule.Peer)
            .Where(peer => peer is { Kind: PeerKind.ExternalGroup, Variable: null })
            .ToLookup(peer => peer.BareId, peer => peer.Value);
        foreach (
            var peer in earlier.Rules.Select(rule => rule.Rule.Peer).Where(peer => peer.Kind == PeerKind.ExternalGroup)
        )
        {
            if (spellings[peer.BareId].Distinct().ToList() is [var only] && only != peer.Value)
            {
                renames.TryAdd(peer.Value, only);
            }
        }

        // Another stack's group is the same before and after its ID is locked, as a look-up, and under a new key.
        var (had, has) = (NamedIn(before), NamedIn(after));
        foreach (var same in had)
        {
            var namesake = same.Key.Stack == before.Stack ? same.Key with { Stack = after.Stack } : same.Key;
            if (
                same.Distinct().ToList() is [var old]
                && has[CurrentName(after, namesake)].Distinct().ToList() is [var now]
                && (old.LacksId || now.LacksId || namesake != same.Key)
            )
            {
                renames[old.Value] = now.Value;
            }
        }

        // It is also the same by its ID and by its name, where its own stack has adopted it under that ID.
        foreach (var peer in has.SelectMany(same => same).Where(peer => peer.LacksId))
        {
            if (Neighbours.Having(after, peer.Holder!)?.Group(peer.Holder!.Key)?.KnownId is { } id)
            {
                renames[id] = peer.Value;
            }
        }

        if (before.Stack == after.Stack && before.Vpc != after.Vpc)
        {
            renames["${vpc_cidr}"] = "${vpc_cidr} (of the earlier VPC)";
        }

        return renames;
    }

    // The groups of other stacks in rows and in the policy.
    private static ILookup<RemoteGroup, Peer> NamedIn(Plan plan) =>
        plan
            .Remotes.SelectMany(same => same)
            .Concat(plan.PolicyRows.SelectMany(row => row.From.Peers.Concat(row.To.Peers)))
            .Where(peer => peer.Remote is not null)
            .ToLookup(peer => peer.Holder!);

    private static RemoteGroup CurrentName(Plan after, RemoteGroup name) =>
        after.Spec.Neighbours?.Find(name.StackName) is { } owner
        && Neighbours.PlanOf(owner).Plan?.GroupOnceCalled(name.Key) is { } group
            ? name with { Key = group.Key }
            : name;

    private static IEnumerable<TrafficChange> Beyond(
        List<Grant> grants,
        List<Grant> others,
        string group,
        Direction direction
    )
    {
        var same = others.Select(grant => (grant.FlowEnd.Name, grant.Rule.Rule.Service)).ToHashSet();
        Allowance? allowed = null;
        return grants
            .Where(grant => !same.Contains((grant.FlowEnd.Name, grant.Rule.Rule.Service)))
            .SelectMany(grant =>
                (allowed ??= new Allowance(others))
                    .Gaps(grant.FlowEnd, ServiceSet.Of(grant.Rule.Rule.Service))
                    .Select(gap => (gap.FlowEnd, gap.Services, grant.Rule))
            )
            .GroupBy(gap => (gap.FlowEnd.Name, string.Join(' ', gap.Services.Spans)))
            .Select(gaps => new TrafficChange(
                group,
                direction,
                gaps.First().FlowEnd,
                gaps.First().Services,
                [.. gaps.Select(gap => gap.Rule)]
            ));
    }
}
