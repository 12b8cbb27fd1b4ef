using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;

namespace Infra.Stacks.Review;

/// <summary>A box of the diagram: a group, or the outside peers of one group and direction.</summary>
internal sealed record FlowNode(string Id, IReadOnlyList<string> Lines, string? Group, bool IsInternet = false);

/// <summary>An arrow. A blocked one is traffic that one group allows and the other does not.</summary>
internal sealed record FlowEdge(FlowNode From, FlowNode To, string Label, List<Rule> Rules, bool IsBlocked = false);

/// <summary>The groups of a plan and the flows between them, to draw.</summary>
internal sealed record FlowGraph(List<FlowNode> Nodes, List<FlowEdge> Edges)
{
    private const int MostListed = 3;

    public static FlowGraph Of(Plan plan)
    {
        var model = new TrafficModel(plan.RuleSet);
        var groups = plan
            .Groups.Index()
            .ToDictionary(g => g.Item.Key, g => new FlowNode($"g{g.Index}", [g.Item.Key], g.Item.Key));
        var graph = new FlowGraph([.. groups.Values], []);
        foreach (
            var pair in plan
                .Rules.Select(rule => rule.Rule)
                .Where(rule => rule.Peer.Kind == PeerKind.Group)
                .GroupBy(rule =>
                    rule.Direction == Direction.Ingress ? (rule.Peer.Value, rule.Group) : (rule.Group, rule.Peer.Value)
                )
        )
        {
            var (from, to) = pair.Key;
            var named = Union(pair);
            var passing = named
                .Except(model.Blocked(from, Direction.Egress, Peer.Group(to), named))
                .Except(model.Blocked(to, Direction.Ingress, Peer.Group(from), named));
            graph.Edges.Add(
                new FlowEdge(
                    groups[from],
                    groups[to],
                    Label(passing.IsEmpty ? named : passing),
                    [.. pair],
                    passing.IsEmpty
                )
            );
        }

        // One shared box for 0.0.0.0/0 would pull an arrow from every group across the page.
        foreach (
            var rules in plan
                .Rules.Select(rule => rule.Rule)
                .Where(rule => rule.Peer.Kind != PeerKind.Group)
                .GroupBy(rule => (rule.Group, rule.Direction, IsInternet: rule.Peer.Addresses?.Length == 0))
        )
        {
            var peers = rules.Select(rule => $"{rule.Peer}").Distinct().Order(StringComparer.Ordinal).ToList();
            var outside = new FlowNode(
                $"p{graph.Nodes.Count}",
                peers.Count > MostListed
                    ? [.. peers[..(MostListed - 1)], $"and {peers.Count - MostListed + 1} more"]
                    : peers,
                null,
                rules.Key.IsInternet
            );
            graph.Nodes.Add(outside);
            graph.Edges.Add(
                rules.Key.Direction == Direction.Ingress
                    ? new FlowEdge(outside, groups[rules.Key.Group], Label(Union(rules)), [.. rules])
                    : new FlowEdge(groups[rules.Key.Group], outside, Label(Union(rules)), [.. rules])
            );
        }

        return graph;
    }

    private static ServiceSet Union(IEnumerable<Rule> rules) => ServiceSet.Of(rules.Select(rule => rule.Service));

    private static string Label(ServiceSet services) => Wording.List(services.Services(), MostListed);
}
