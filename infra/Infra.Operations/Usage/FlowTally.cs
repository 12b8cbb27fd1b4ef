using Infra.Operations.Usage.Logs;

namespace Infra.Operations.Usage;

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
        if (record.Outcome is not (FlowOutcome.Accepted or FlowOutcome.Unsaid) || !Concerns(member))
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
        if (isIngress || !isEgress)
        {
            Add(
                member,
                Direction.Ingress,
                record.PacketSource != 0 ? record.PacketSource : record.Source,
                in record,
                isClear
            );
        }

        if (isEgress || !isIngress)
        {
            Add(
                member,
                Direction.Egress,
                record.PacketDestination != 0 ? record.PacketDestination : record.Destination,
                in record,
                isClear
            );
        }
    }

    /// <summary>Whether an interface's records matter. Null stands for those that are gone.</summary>
    protected abstract bool Concerns(Member? member);

    protected abstract void See(in Sighting sighting);

    // Well-known ports are below 1024, and Linux picks a client's port from 32768 up. NAT gateways pick from 1024 up.
    private static int Rank(int port) =>
        port < 1024 ? 0
        : port < FlowRecord.FirstEphemeralPort ? 1
        : 2;

    // An interface that is gone had an address in a VPC. Its peer's may look the same.
    private bool IsOwn(UInt128 address, Member? member) => member?.Has(address) ?? network.MayBeInVpc(address);

    private void Add(Member? member, Direction direction, UInt128 peer, in FlowRecord record, bool isClear)
    {
        var forth = new Sighting
        {
            Member = member,
            Peer = peer,
            Direction = direction,
            Time = record.End,
            Count = record.Count,
            Evidence = Evidence.Unclear,
        };
        var back = forth with
        {
            Direction = direction == Direction.Ingress ? Direction.Egress : Direction.Ingress,
            IsMirrored = true,
        };
        forth.SetService(record.Protocol, record.DestinationPort);
        back.SetService(record.Protocol, record.SourcePort);
        if (record.Protocol == 6 && (record.TcpFlags & Syn) != 0)
        {
            bool isAnswer = (record.TcpFlags & Ack) != 0;
            ref var opened = ref isAnswer ? ref back : ref forth;
            opened.Evidence = isClear ? Evidence.Opened : Evidence.Unclear;
            See(in opened);
            return;
        }

        // With no flags, the ports tell. Where they do not, a record is no reply if no rule allows what it would
        // answer.
        int order = record.Protocol is 6 or 17 ? Rank(record.SourcePort) - Rank(record.DestinationPort) : 0;
        if (order < 0)
        {
            forth.Evidence = Evidence.Unlikely;
        }
        else if (isClear && (order > 0 || (member is not null && !MayBeAllowed(in back))))
        {
            forth.Evidence = Evidence.Opened;
        }

        back.Evidence = order > 0 ? Evidence.Unlikely : Evidence.Unclear;
        See(in forth);
        See(in back);
    }

    private bool MayBeAllowed(in Sighting sighting)
    {
        foreach (int group in sighting.Member!.Groups)
        {
            foreach (var rule in inForce[group].Overlapping(in sighting))
            {
                if (rule.MatchPeer(in sighting, network) != Answer.No)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
