using Infra.Core.Planning;
using Infra.Core.Planning.Checks;
using Infra.FlowLogs.Reading;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.FlowLogs.Usage;

/// <summary>Advises rows that allow all that a wide rule may have admitted, and less than the rule.</summary>
internal sealed class NarrowerRows(LiveStack stack, Network network, ILiveSource live)
{
    private readonly HashSet<Rule> rules = [.. stack.Plan.Rules.Select(rule => rule.Rule)];

    // Counts the advice so far, so that a reader may follow all of it.
    private readonly Dictionary<(string, Direction), Weight> weights = Quota
        .Use(stack.Plan)
        .ToDictionary(use => (use.Group, use.Direction), use => use.Weight);
    private IReadOnlyList<LiveSubnet>? subnets;

    public List<string> For(PlannedRule planned, SeenTraffic seen)
    {
        var wide = planned.Rule;
        bool hasManyPorts =
            wide.Service == Service.All
            || (wide.Service.Protocol.HasPorts && wide.Service.FromPort != wide.Service.ToPort);
        var services = (hasManyPorts ? seen.Services() : null) ?? [wide.Service];
        var peer = NarrowerPeer(wide, seen) ?? wide.Peer;
        var narrow = services
            .Select(service => wide with { Service = service, Peer = peer })
            .Where(rule => !rules.Contains(rule))
            .ToList();
        var old = Quota.WeightOf(wide.Peer, stack.Plan);
        var weight = Weight
            .Sum(narrow.Select(rule => Quota.WeightOf(rule.Peer, stack.Plan)))
            .Plus(weights[(wide.Group, wide.Direction)])
            .Plus(new Weight(-old.V4, -old.V6));
        if (narrow.Count == 0 || weight.Most > stack.Plan.RulesPerGroup)
        {
            return [];
        }

        weights[(wide.Group, wide.Direction)] = weight;
        return MergedRows
            .Of(narrow.Select(one => new NamedRule(planned.Spec with { Rule = one })))
            .ConvertAll(row => RuleCsv.Format([MergedRows.UsualColumns.Select(column => row[column])]).TrimEnd('\n'));
    }

    // An address may pass to another host, and the public is more than the clients that happened to come.
    private Peer? NarrowerPeer(Rule wide, SeenTraffic seen)
    {
        if (
            wide.Peer.Addresses is not { } range
            || !IpPoint.IsPrivate(IpPoint.First(range))
            || !IpPoint.IsPrivate(IpPoint.Last(range))
            || range.Length >= (range.IsV6 ? 64 : 24)
            || seen.Peers is not { Count: > 0 } peers
        )
        {
            return null;
        }

        string? vpc = stack.Members(wide.Group)[0].Live.VpcId;
        bool Fits(Member member) => member.Live.VpcId == vpc && member.Live.Addresses.All(range.Contains);
        bool Held(Member holder, string id) =>
            holder.Live.AttachedAt is not null
            && holder.AttachedAt <= seen.FirstSeen
            && holder.Live.GroupIds.Contains(id);
        string? group = stack
            .GroupIds.Where(group =>
                peers.All(peer => network.At(peer) is [var holder] && Held(holder, group.Value))
                && stack.Members(group.Key).TrueForAll(Fits)
            )
            .Select(group => group.Key)
            .OrderBy(key => stack.Members(key).Count)
            .ThenBy(key => key, StringComparer.Ordinal)
            .FirstOrDefault();
        return group is not null
            ? Peer.Group(group)
            : Subnets()
                .Where(subnet => subnet.VpcId == vpc)
                .SelectMany(subnet => subnet.Ranges)
                .Where(subnet => range.Contains(subnet) && peers.All(peer => subnet.Contains(IpPoint.ToRange(peer))))
                .Select(Peer.Of)
                .FirstOrDefault();
    }

    // Advice is optional, so saved output without subnets, or a role that may not read them, only means less of it.
    private IReadOnlyList<LiveSubnet> Subnets()
    {
        try
        {
            return subnets ??= live.Subnets();
        }
        catch (InputException)
        {
            return subnets = [];
        }
    }
}
