using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>Knows the rules whose use flow logs cannot show.</summary>
internal static class NeverLogged
{
    private static readonly Cidr[] AwsServices = [Cidr.Parse("169.254.0.0/16"), Cidr.Parse("fd00:ec2::/32")];

    /// <summary>Why a rule may be needed though no record matches it, or null.</summary>
    public static string? Reason(Rule rule, LiveStack stack)
    {
        if (IsForPathMtu(rule.Service))
        {
            return "it admits path MTU messages, which are rare and needed";
        }

        if (IsForAwsService(rule))
        {
            return "AWS never logs its own DNS, DHCP, time, metadata and licence services";
        }

        if (!stack.Members(rule.Group).Exists(member => member.Live.IsNetworkBalancer))
        {
            return null;
        }

        return rule.Direction == Direction.Ingress
            ? "AWS never logs what an endpoint sends to a network load balancer"
            : "a network load balancer may forward traffic under the client's address";
    }

    // For ICMP, the two ports are the type and the code.
    private static bool IsForPathMtu(Service service) =>
        (service.Protocol.Number, service.FromPort ?? -1, service.ToPort ?? -1)
            is
                (1, -1 or 3, -1 or 4)
                or
                (58, -1 or 2, _);

    private static bool IsForAwsService(Rule rule)
    {
        if (rule.Peer.Addresses is not { } range)
        {
            return false;
        }

        bool mayBeAws = IpPoint.IsPrivate(IpPoint.First(range)) || Array.Exists(AwsServices, range.Contains);
        bool isService = (rule.Service.FromPort, rule.Service.ToPort) switch
        {
            (67 or 68, 67 or 68) or (546 or 547, 546 or 547) => true,
            (53, 53) or (123, 123) or (1688, 1688) => rule.Direction == Direction.Egress,
            _ => false,
        };
        return (mayBeAws && isService) || Array.Exists(AwsServices, own => own.Contains(range));
    }
}
