namespace Infra.Core.Planning.Traffic;

/// <summary>What a plan allows, for each group and direction. Diff, reach and the findings all ask here.</summary>
/// <param name="set">The rules.</param>
/// <param name="renames">New keys by old key or ID, where this plan is compared with a later one.</param>
internal sealed class TrafficModel(RuleSet set, IReadOnlyDictionary<string, string>? renames = null)
{
    private static readonly Cidr[] Anywhere = [Cidr.AnyV4, Cidr.AnyV6];

    private readonly Plan plan = set.Plan;
    private readonly Dictionary<(string, Direction), Allowance> allowances = [];
    private readonly Dictionary<Peer, FlowEnd[]> parties = [];

    public ILookup<(string Group, Direction Direction), PlannedRule> Rules { get; } =
        set.Rules.ToLookup(rule =>
            (renames?.GetValueOrDefault(rule.Rule.Group) ?? rule.Rule.Group, rule.Rule.Direction)
        );

    /// <summary>Builds an allowance that is not kept, for callers that pass each group once.</summary>
    public Allowance Build(string group, Direction direction) => new(Grants(group, direction));

    public Allowance Of(string group, Direction direction) =>
        allowances.GetValueOrDefault((group, direction)) ?? (allowances[(group, direction)] = Build(group, direction));

    /// <summary>
    /// The services that a group is certain not to allow with another. A range or list may hold its members.
    /// </summary>
    public ServiceSet Blocked(string group, Direction direction, Peer other, ServiceSet services)
    {
        // The files do not have the rules of a group's other owner.
        if (plan.OfOthers.ContainsKey(group))
        {
            return ServiceSet.Empty;
        }

        var allowance = Of(group, direction);
        var members = EndsOf(other)[0];
        return (members.LacksId ? allowance.Named : allowance.Opaque)
            .Where(peer => peer.FlowEnd.MayHold(members))
            .Aggregate(allowance.NotForAny(members, services), (rest, peer) => rest.Except(peer.Rules.Allowed));
    }

    public IEnumerable<Grant> Grants(string group, Direction direction) =>
        Rules[(group, direction)].SelectMany(rule => EndsOf(rule.Rule.Peer).Select(party => new Grant(party, rule)));

    /// <summary>The parties that a peer stands for. They do not overlap.</summary>
    public FlowEnd[] EndsOf(Peer peer) =>
        peer.Addresses is { } range
            ? [FlowEnd.Of(range, peer.Value)]
            : parties.GetValueOrDefault(peer) ?? (parties[peer] = Resolve(peer));

    private FlowEnd[] Resolve(Peer peer)
    {
        if (plan.Spec.Loaded.Program.ValueOf(peer) is { } value)
        {
            return EndsOf(value);
        }

        if (set.PrefixList(peer) is { } list)
        {
            return [.. Outermost(list.Ranges, range => range).Select(range => FlowEnd.Of(range))];
        }

        IReadOnlyList<Cidr> bounds = peer.Kind switch
        {
            PeerKind.Group when plan.RangesOf(peer.Value) is [_, ..] vpc => vpc,
            _ when peer.IsNamed && Neighbours.Having(plan, peer.Remote!)?.RangesOf(peer.Remote!.Key) is [_, ..] vpc =>
                vpc,
            PeerKind.Ipv4 => [Cidr.AnyV4],
            PeerKind.Ipv6 => [Cidr.AnyV6],
            _ => Anywhere,
        };
        string? renamed = renames?.GetValueOrDefault(peer.Value);
        bool isAdopted = renamed is not null && peer.Kind == PeerKind.ExternalGroup && Key.IsValid(renamed);
        return
        [
            new FlowEnd(renamed ?? peer.Value, isAdopted ? PeerKind.Group : peer.Kind)
            {
                Bounds = bounds,
                Remote = peer.IsNamed && !isAdopted ? peer.Holder : null,
                IsKnownGroup = peer.Remote is not null,
            },
        ];
    }

    /// <summary>The items whose range no other item's holds.</summary>
    public static IEnumerable<T> Outermost<T>(IEnumerable<T> items, Func<T, Cidr> rangeOf)
    {
        Cidr? last = null;
        foreach (var item in items.OrderBy(rangeOf).Where(item => last?.Contains(rangeOf(item)) != true))
        {
            last = rangeOf(item);
            yield return item;
        }
    }
}
