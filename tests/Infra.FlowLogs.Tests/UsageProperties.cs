using CsCheck;
using Infra.FlowLogs.Usage;
using static Infra.FlowLogs.Tests.Estate;

namespace Infra.FlowLogs.Tests;

public class UsageProperties
{
    // Host 9 was a member of the group a, and is gone. Hosts from 20 up are outside the VPC.
    private const int Gone = 9;

    private static readonly Gen<string> Rows = Gen.Select(
        Gen.OneOf("a", "b", "c"),
        Gen.OneOf("in", "out"),
        Gen.OneOf(
            "tcp,22",
            "tcp,443",
            "tcp,8080",
            "tcp,40000",
            "tcp,all",
            "tcp,1024-65535",
            "udp,123",
            "udp,all",
            "icmp,8",
            "icmp,all",
            "all,"
        ),
        Gen.OneOf("0.0.0.0/0", "10.0.0.0/30", "10.0.0.0/8", "192.0.2.20/32", "a", "b", "c"),
        (group, type, service, peer) => $"{group},{type},{service},{peer}"
    );

    private static readonly Gen<Flow> Flows = Gen.Select(
            Gen.OneOf(1, 2, 3, 4, Gone),
            Gen.OneOf(1, 2, 3, 4, Gone, 20, 21),
            Gen.Bool,
            Gen.OneOf(6, 6, 17, 1),
            Gen.OneOf(22, 123, 443, 8080, 40000),
            Gen.OneOf(123, 443, 2000, 8080, 40000, 50000),
            Gen.Int[0, 5],
            (host, peer, isIngress, protocol, port, clientPort, logged) =>
                new Flow(
                    host,
                    peer,
                    isIngress,
                    protocol,
                    protocol == 1 ? 0 : port,
                    protocol == 1 ? 0 : clientPort,
                    logged
                )
        )
        .Where(flow => flow.Host != flow.Peer);

    private static string GroupsOf(int host) => host == Gone ? "a" : Members.ElementAtOrDefault(host - 1) ?? "";

    private static string Address(int host) => host < 20 ? $"10.0.0.{host}" : $"192.0.2.{host}";

    [Fact]
    public void No_rule_that_allowed_a_connection_is_unused_and_no_cut_is_missed_or_made_up() =>
        Gen.Select(Rows.Array[1, 12], Rows.Array[0, 2], Gen.Int[0, 12], Flows.Array[30])
            .Check(600, input =>
            {
                var (before, after) = (PlanOf(input.Item1), PlanOf([.. input.Item1.Skip(input.Item3), .. input.Item2]));
                var flows = input.Item4.Where(flow => before.Rules.Any(flow.IsAllowedBy)).ToList();
                string[] records = [.. flows.SelectMany(flow => flow.Records()), .. Quiet(1, 2, 3, 4)];
                var usage = With(records, logs => StackUsage.Of(before, Ec2(), logs));
                Assert.DoesNotContain(usage.Rules, use =>
                    use.Status == UseStatus.Unused && flows.Exists(flow => flow.IsAllowedBy(use.Rule))
                );

                var cuts = With(records, logs => CutConnections.Between(before, after, Ec2(), logs));
                var lost = flows.FindAll(flow => !after.Rules.Any(flow.IsAllowedBy));
                Assert.All(lost, flow => Assert.Contains(cuts.Certain.Cuts.Concat(cuts.Doubtful.Cuts), flow.Is));

                // Where flags or the usual ports say who opened, what is called certain is true.
                var plain = flows.FindAll(flow =>
                    (flow.Logged < 3 && flow.Protocol == 6) || flow.ClientPort >= flow.Port
                );
                var certain = With([.. plain.SelectMany(flow => flow.Records()), .. Quiet(1)], logs =>
                    CutConnections.Between(before, after, Ec2(), logs)
                ).Certain;
                Assert.All(certain.Cuts.Where(cut => cut.Protocol.Number != 99), cut =>
                    Assert.Contains(lost, flow => flow.Is(cut))
                );
            });

    [Fact]
    public void With_churn_gaps_and_rejected_only_logs_no_needed_rule_is_unused_and_an_idle_one_still_is() =>
        Gen.Select(Rows.Array[1, 12], Flows.Array[20], Gen.Int[0, 9].Array[4])
            .Check(300, input =>
            {
                const int Hours = 48;
                var plan = PlanOf([.. input.Item1, "a,in,tcp,9,c"]);
                var flows = input.Item2.Where(flow => plan.Rules.Any(flow.IsAllowedBy)).ToList();

                // The connections happen in the second day. Faults 0 to 3 keep them out of an interface's log.
                int Fault(int host) => input.Item3.ElementAtOrDefault(host - 1) is var fault && host <= 4 ? fault : 9;
                string Hourly(int host, int hour) =>
                    (Fault(host), hour < Hours / 2) switch
                    {
                        (0, _) or (1, false) =>
                            $"eni-{host} 192.0.2.1 10.0.0.{host} 1 1 6 2 {(hour * 3600) + 1} REJECT OK",
                        (2, false) => $"eni-{host} - - - - - - {(hour * 3600) + 1} - SKIPDATA",
                        (3, false) => "",
                        _ => Heartbeat(host, (hour * 3600) + 1),
                    };
                var records = flows
                    .Where(flow => Fault(flow.Host) > 3)
                    .SelectMany(flow => flow.Records())
                    .Select(record => record.Replace(" 100 ACCEPT", " 100000 ACCEPT"))
                    .Concat(Enumerable.Range(0, Hours * 4).Select(n => Hourly((n % 4) + 1, n / 4)));
                var usage = With(records, logs => StackUsage.Of(plan, Ec2(), logs), minDays: 2);
                Assert.DoesNotContain(usage.Rules, use =>
                    use.Status == UseStatus.Unused && flows.Exists(flow => flow.IsAllowedBy(use.Rule))
                );
                Assert.Equal(
                    Fault(1) > 3 ? UseStatus.Unused : UseStatus.Unknown,
                    usage.Rules.Single(use => use.Rule.Rule.Service.FromPort == 9).Status
                );
                foreach (var use in usage.Rules.Where(use => use.Narrower.Count > 0))
                {
                    var narrow = PlanOf([.. use.Narrower.Select(row => row.TrimEnd(','))]).Rules;
                    // Without flags, a client that sends from a service's port to a dynamic one looks just like a
                    // reply.
                    Assert.All(
                        flows.Where(flow =>
                            flow.IsAllowedBy(use.Rule) && (flow.Port < 32768 || flow.ClientPort >= 32768)
                        ),
                        flow => Assert.Contains(narrow, flow.IsAllowedBy)
                    );
                }
            });

    /// <summary>A connection at one host. <c>Logged</c> picks request, reply or both, with or without flags.</summary>
    private sealed record Flow(int Host, int Peer, bool IsIngress, int Protocol, int Port, int ClientPort, int Logged)
    {
        private Direction Direction => IsIngress ? Direction.Ingress : Direction.Egress;

        public bool Is(Cut cut) =>
            (cut.Direction, cut.Protocol.Number, cut.Port ?? 0, cut.Peer) == (Direction, Protocol, Port, Address(Peer))
            && GroupsOf(Host).Contains(cut.Group);

        public bool IsAllowedBy(PlannedRule planned)
        {
            var (group, direction, service, peer) = planned.Rule;
            bool hasService =
                service == Service.All
                || (
                    service.Protocol.Number == Protocol
                    && (Protocol == 1 || (service.FromPort <= Port && Port <= service.ToPort))
                );
            return GroupsOf(Host).Contains(group)
                && direction == Direction
                && hasService
                && (peer.Addresses?.Contains(Cidr.ParseLoosely(Address(Peer))) ?? GroupsOf(Peer).Contains(peer.Value));
        }

        public IEnumerable<string> Records()
        {
            var (client, server) = IsIngress ? (Address(Peer), Address(Host)) : (Address(Host), Address(Peer));
            bool hasFlags = Logged < 3 && Protocol == 6;
            string[] both =
            [
                $"{client} {server} {ClientPort} {Port} {Protocol} {(hasFlags ? 2 : 0)}",
                $"{server} {client} {Port} {ClientPort} {Protocol} {(hasFlags ? 18 : 0)}",
            ];
            return both.Where((_, index) => Logged % 3 != index).Select(record => $"eni-{Host} {record} 100 ACCEPT OK");
        }
    }
}
