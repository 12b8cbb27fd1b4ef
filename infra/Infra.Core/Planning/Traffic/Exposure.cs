namespace Infra.Core.Planning.Traffic;

/// <summary>Finds administration and database ports that are open to the internet.</summary>
internal static class Exposure
{
    public static readonly Service[] Sensitive =
    [
        .. new[]
        {
            22,
            23,
            135,
            445,
            1433,
            1521,
            2049,
            2375,
            2376,
            2379,
            3306,
            3389,
            5432,
            5439,
            5900,
            5984,
            5985,
            5986,
            6379,
            9042,
            9200,
            10250,
            11211,
            27017,
        }.Select(port => Service.Tcp(port)),
        .. new[] { 161, 623, 1434, 3389, 11211 }.Select(port => Service.Udp(port)),
    ];

    private static readonly ServiceSet AnySensitive = ServiceSet.Of(Sensitive);

    private static readonly Cidr[] Private = Array.ConvertAll(
        [
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.168.0.0/16",
            "fc00::/7",
            "fe80::/10",
        ],
        Cidr.Parse
    );

    /// <summary>
    /// The rules that expose a port, each with those ports and the rules that its range adds up with.
    /// </summary>
    public static IEnumerable<(PlannedRule Rule, List<Service> Ports, List<PlannedRule> With)> Find(
        IEnumerable<Grant> ingress
    )
    {
        var open = ingress
            .Where(grant => grant.FlowEnd.Range is not null)
            .Select(grant =>
                (Range: grant.FlowEnd.Range!.Value, grant.Rule, Share: PublicShare(grant.FlowEnd.Range.Value))
            )
            .Where(grant => grant.Share > 0 && ServiceSet.Of(grant.Rule.Rule.Service).Overlaps(AnySensitive))
            .ToList();
        var found = new Dictionary<string, (PlannedRule Rule, List<Service> Ports, List<PlannedRule> With)>();
        foreach (var family in open.GroupBy(grant => grant.Range.IsV6).Where(family => family.Sum(g => g.Share) > 1))
        {
            foreach (var port in Sensitive)
            {
                int point = ServiceSet.SpanOf(port).Start;
                var grants = family
                    .Where(g =>
                        ServiceSet.SpanOf(g.Rule.Rule.Service) is var (start, end) && start <= point && point < end
                    )
                    .ToList();
                var small = TrafficModel
                    .Outermost(grants, grant => grant.Range)
                    .Where(grant => grant.Share <= 1)
                    .ToList();
                var parts = small.Sum(grant => grant.Share) > 1 ? small.ConvertAll(grant => grant.Rule) : [];
                foreach (
                    var (rule, with) in grants
                        .Where(g => g.Share > 1)
                        .Select(g => (g.Rule, new List<PlannedRule>()))
                        .Concat(parts.Select(rule => (rule, parts)))
                )
                {
                    found.TryAdd(rule.Resource, (rule, [], with));
                    found[rule.Resource].Ports.Add(port);
                }
            }
        }

        return found.Values;
    }

    /// <summary>The ranges that hold the public addresses of a range.</summary>
    public static IEnumerable<Cidr> PublicParts(Cidr range) =>
        Array.Exists(Private, reserved => reserved.Contains(range)) ? []
        : !Array.Exists(Private, range.Contains) ? [range]
        : PublicParts(range.LowerHalf).Concat(PublicParts(range.UpperHalf));

    public static bool HasPrivate(Cidr range) => Array.Exists(Private, range.Overlaps);

    public static bool HasPublic(Cidr range) => !Array.Exists(Private, reserved => reserved.Contains(range));

    // In units of the most that one organisation holds: a /8 of IPv4, or a /12 of IPv6. More is the internet.
    private static double PublicShare(Cidr range)
    {
        static double Size(Cidr part) => Math.ScaleB(1, (part.IsV6 ? 12 : 8) - part.Length);
        double share = Size(range);
        foreach (var reserved in Private)
        {
            share -=
                reserved.Contains(range) ? share
                : range.Contains(reserved) ? Size(reserved)
                : 0;
        }

        return share;
    }
}
