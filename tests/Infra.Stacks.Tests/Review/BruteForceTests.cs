using CsCheck;
using Infra.Core.Planning.Traffic;
using Infra.Core.Review;
using Infra.Stacks.Review;

namespace Infra.Stacks.Tests.Review;

/// <summary>Compares the traffic model with a list of every packet, over 16 addresses and a few services.</summary>
public class BruteForceTests
{
    private static readonly Gen<Cidr> Ranges = Gen.Select(Gen.Int[0, 15], Gen.Int[28, 32], (host, length) =>
        Cidr.ParseLoosely($"10.0.0.{host}/{length}")
    );

    private static readonly Gen<string> Ports = Gen.Frequency(
        (12, Gen.Select(Gen.Int[1, 4], Gen.Int[0, 3], (from, more) => $"tcp,{from}-{from + more}")),
        (3, Gen.OneOf("udp,2", "icmp,", "icmp,3", "icmp,3/1", "50,")),
        (1, Gen.Const("all,"))
    );

    private static readonly Gen<Plan> Plans = Gen.Select(Ports, Ranges, (ports, range) => $"a,in,{ports},{range}")
        .Array[1, 14]
        .Select(rows => Table(rows).Valid());

    // One packet of each kind that the rules can tell apart.
    private static readonly Service[] Packets =
    [
        .. Enumerable.Range(0, 9).Select(port => Service.Tcp(port)),
        Service.Udp(2),
        Service.Udp(3),
        Service.Icmp(3, 1),
        Service.Icmp(3, 2),
        Service.Icmp(8, 0),
        Service.Of(Protocol.FromNumber(50)),
        Service.Of(Protocol.FromNumber(51)),
    ];

    private static bool Allows(Service rule, Service packet) =>
        rule.Protocol == Protocol.All
        || (
            rule.Protocol == packet.Protocol
            && (
                rule.Protocol.IsIcmp
                    ? (rule.FromPort == -1 || rule.FromPort == packet.FromPort)
                        && (rule.ToPort == -1 || rule.ToPort == packet.ToPort)
                    : rule.FromPort is null || (rule.FromPort <= packet.FromPort && packet.FromPort <= rule.ToPort)
            )
        );

    private static HashSet<(int Host, Service Packet)> Expand(Cidr range, params IEnumerable<Service> services) =>
        [
            .. from host in Enumerable.Range((int)(range.First & 15), 1 << (32 - range.Length))
            from packet in Packets
            where services.Any(service => Allows(service, packet))
            select (host, packet),
        ];

    private static HashSet<(int Host, Service Packet)> Expand(IEnumerable<PlannedRule> rules) =>
        [.. rules.SelectMany(rule => Expand(rule.Rule.Peer.Addresses.Value, rule.Rule.Service))];

    [Fact]
    public void A_diff_is_exactly_the_packets_that_differ() =>
        Gen.Select(Plans, Plans)
            .Check(1500, plans =>
            {
                var (before, after) = plans;
                var diff = TrafficDiff.Between(before, after);
                foreach (
                    var (changes, has, lacks) in new[] { (diff.Opened, after, before), (diff.Closed, before, after) }
                )
                {
                    var reported = changes.ConvertAll(change =>
                        Expand(change.FlowEnd.Range.Value, [.. change.Services.Services()])
                    );
                    Assert.Equal(
                        Expand(has.Rules).Except(Expand(lacks.Rules)).ToHashSet(),
                        reported.SelectMany(set => set).ToHashSet()
                    );
                    Assert.All(changes.Zip(reported), pair =>
                        Assert.All(pair.First.Rules, rule => Assert.Subset(Expand([rule]), pair.Second))
                    );
                }
            });

    [Fact]
    public void A_rule_is_covered_exactly_if_the_others_allow_all_its_packets() => Plans.Check(1500, plan =>
        {
            var found = new DiagnosticBag();
            new Audit(plan, found).Run([Finding.Covered], default);
            var covered = plan.Rules.Where(rule =>
                Expand([rule]).IsSubsetOf(Expand(plan.Rules.Where(other => other != rule)))
            );
            Assert.Equal(
                covered.Select(rule => rule.Location.Line).Order(),
                found.Sorted().Select(d => d.Location.Line)
            );
        });

    [Fact]
    public void Reach_agrees_with_the_packets_and_names_the_rules() =>
        Gen.Select(Plans, Ranges, Gen.Int[1, 6], Gen.Int[0, 2])
            .Check(1500, input =>
            {
                var (plan, range, from, more) = input;
                var asked = Expand(range, Service.Tcp(from, from + more));
                var allowed = Expand(plan.Rules);
                var reach = Asking.Reach(plan, $"{range}", "a", $"tcp/{from}-{from + more}");
                Assert.Equal(
                    asked.IsSubsetOf(allowed) ? Verdict.Allowed
                        : asked.Overlaps(allowed) ? Verdict.Partly
                        : Verdict.Denied,
                    reach.Verdict
                );
                Assert.Equal(
                    plan.Rules.Where(rule => Expand([rule]).Overlaps(asked)).ToHashSet(),
                    reach.Sides[0].Rules.ToHashSet()
                );
            });
}
