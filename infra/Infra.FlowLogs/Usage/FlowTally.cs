using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>
/// Turns the records of one thread into sightings. Groups are stateful, so a reply is logged as accepted though no rule
/// allows it, and each record may stand for a connection in either direction.
/// </summary>
/// <param name="network">Today's interfaces.</param>
/// <param name="inForce">The rules at the time of the logs, by the number of their group.</param>
/// <param name="since">Records that end before this are left out.</param>
internal abstract class FlowTally(Network network, RuleIndex[] inForce, long since) : IFlowSink
{
    private const int Syn = 2,
        Reset = 4,
        Ack = 16;

    public Coverage Coverage { get; } = new(network);

    protected Network Network => network;

    protected RuleIndex[] InForce => inForce;

    public void Add(ReadOnlySpan<byte> interfaceId, in FlowRecord record)
    {
        if (record.End < since)
        {
            return;
        }

        var member = network.Find(interfaceId);
        Coverage.Add(interfaceId, member, in record);
        if (record.Outcome is not (FlowOutcome.Accepted or FlowOutcome.Unsaid))
        {
            return;
        }

        var (isIngress, isEgress) = (record.IsIngress, record.IsEgress);
        if (!isIngress && !isEgress)
        {
            (isIngress, isEgress) = (IsOwn(record.Destination, member), IsOwn(record.Source, member));
        }

        // An appliance forwards packets that are neither from nor to it.
        bool isClear = isIngress != isEgress && record.Outcome == FlowOutcome.Accepted;
        var source = record.PacketSource != 0 ? record.PacketSource : record.Source;
        var destination = record.PacketDestination != 0 ? record.PacketDestination : record.Destination;
        if (isIngress || !isEgress)
        {
            var senders = network.At(source);
            Add(At(member, Direction.Ingress, source, senders), in record, isClear);

            // A packet that arrived has passed its sender's groups, whose own log may begin later or lack a file.
            foreach (var sender in senders)
            {
                if (sender != member && sender.AttachedAt <= record.End && IsBeside(sender, member))
                {
                    var seen = At(sender, Direction.Egress, destination, network.At(destination));
                    Add(seen with { IsSecondHand = true }, in record, isClear: false);
                }
            }
        }

        if (isEgress || !isIngress)
        {
            Add(At(member, Direction.Egress, destination, network.At(destination)), in record, isClear);
        }
    }

    /// <summary>Whether an interface's records matter. Null stands for those that are gone.</summary>
    protected abstract bool Concerns(Member? member);

    protected abstract void See(in Sighting sighting);

    /// <summary>Takes a connection that was accepted, though no rule of its interface can have admitted it.</summary>
    protected virtual void SeeUnexplained(in Sighting sighting) { }

    // Well-known ports are below 1024, and Linux picks a client's port from 32768 up. NAT gateways pick from 1024 up.
    private static int Rank(int port) =>
        port < FlowRecord.FirstRegisteredPort ? 0
        : port < FlowRecord.FirstEphemeralPort ? 1
        : 2;

    // VPCs may use the same ranges.
    private static bool IsBeside(Member one, Member? other) => other is not null && one.Live.VpcId == other.Live.VpcId;

    private static Sighting At(Member? member, Direction direction, UInt128 peer, Member[] holders) =>
        new()
        {
            Member = member,
            Peer = peer,
            Holders = holders,
            Direction = direction,
            Evidence = Evidence.Unclear,
        };

    // An interface that is gone had an address in a VPC. Its peer's may look the same.
    private bool IsOwn(UInt128 address, Member? member) => member?.Has(address) ?? network.MayBeInVpc(address);

    private void Add(Sighting forth, in FlowRecord record, bool isClear)
    {
        if (!Concerns(forth.Member))
        {
            return;
        }

        (forth.Time, forth.Count) = (record.End, record.Count);
        forth.IsReset = (record.TcpFlags & (Reset | Syn)) == Reset;
        var back = forth with
        {
            Direction = forth.Direction == Direction.Ingress ? Direction.Egress : Direction.Ingress,
            IsMirrored = true,
        };
        forth.SetService(record.Protocol, record.DestinationPort, record.SourcePort);
        back.SetService(record.Protocol, record.SourcePort, record.DestinationPort);
        if (record.Protocol == 6 && (record.TcpFlags & Syn) != 0)
        {
            bool isAnswer = (record.TcpFlags & Ack) != 0;
            ref var opened = ref isAnswer ? ref back : ref forth;
            opened.Evidence = isClear ? Evidence.Opened : Evidence.Unclear;
            var admitted = Admits(in opened, out _);
            (opened.HasHandshake, opened.IsUnexplained) = (true, opened.Member is not null && admitted != Answer.Yes);
            See(in opened);
            if (isClear && admitted == Answer.No)
            {
                SeeUnexplained(in opened);
            }

            return;
        }

        // With no flags, the ports tell.
        int order = record.Protocol is 6 or 17 ? Rank(record.SourcePort) - Rank(record.DestinationPort) : 0;
        if (order < 0)
        {
            Weigh(ref back, ref forth, isClear, byPorts: true);
        }
        else
        {
            Weigh(ref forth, ref back, isClear, byPorts: order > 0);
        }
    }

    /// <summary>Judges the two connections that one record may belong to.</summary>
    /// <param name="first">The likelier one.</param>
    /// <param name="second">The other.</param>
    /// <param name="isClear">Whether the record is of accepted traffic from or to the interface itself.</param>
    /// <param name="byPorts">Whether the ports favour the first.</param>
    private void Weigh(ref Sighting first, ref Sighting second, bool isClear, bool byPorts)
    {
        var (one, other) = (Admits(in first, out bool isNamed), Admits(in second, out _));
        bool isKnown = first.Member is not null;
        bool isFromDynamicPort = byPorts && (second.Start & 0xffff) >= FlowRecord.FirstEphemeralPort;

        // Where the ports do not tell, a record is no reply if no rule allows what it would answer.
        first.Evidence =
            isClear && !first.IsMirrored && (byPorts || other == Answer.No) ? Evidence.Opened : Evidence.Unclear;
        second.Evidence = byPorts ? Evidence.Unlikely : Evidence.Unclear;
        first.IsUnexplained = isKnown && one != Answer.Yes;
        second.IsUnexplained = isKnown && other != Answer.Yes && !(byPorts && one == Answer.Yes);
        first.MayBeReply = other != Answer.No && !isFromDynamicPort;
        second.IsPlainReply = isFromDynamicPort && isNamed;
        See(in first);
        See(in second);

        // Wide egress would explain any request as the reply to a connection to the client's port.
        if (
            isClear
            && one == Answer.No
            && (other == Answer.No || (isFromDynamicPort && second.Direction == Direction.Egress))
        )
        {
            SeeUnexplained(in first);
        }
    }

    /// <summary>
    /// Whether a rule of the interface admits a connection, and whether that rule names its one port.
    /// </summary>
    private Answer Admits(in Sighting sighting, out bool isNamed)
    {
        var best = sighting.Member is null ? Answer.Maybe : Answer.No;
        isNamed = false;
        foreach (int group in sighting.Member?.Groups ?? [])
        {
            foreach (var rule in inForce[group].Overlapping(in sighting))
            {
                var answer = rule.MatchPeer(in sighting, network);
                best = answer > best ? answer : best;
                isNamed |= answer == Answer.Yes && rule.End - rule.Start == 1;
            }
        }

        return best;
    }
}
