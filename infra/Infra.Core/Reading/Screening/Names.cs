using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>What the name of a file, a sheet or a variable says of its rules.</summary>
internal static class Names
{
    /// <summary>The words of a name that say what kind of value it is, and not whose.</summary>
    private const string Generic =
        "rule rules ingress egress inbound outbound sg sgs security group groups firewall config settings list "
        + "map with and cidr cidrs block blocks self source sources id ids ipv4 ipv6 prefix tcp udp icmp port "
        + "ports additional extra default custom computed allowed allow common base aws vpc";

    /// <summary>The direction that the name of a variable or a file speaks of, if it speaks of just one.</summary>
    public static Direction? DirectionIn(string name)
    {
        bool Has(string word) => name.Contains(word, StringComparison.OrdinalIgnoreCase);
        return (Has("ingress") || Has("inbound"), Has("egress") || Has("outbound")) switch
        {
            (true, false) => Direction.Ingress,
            (false, true) => Direction.Egress,
            _ => null,
        };
    }

    /// <summary>What is left of a name that could tell whose rules they are.</summary>
    public static string OwnerIn(string name) =>
        IsOfDefaultGroup(name)
            ? Key.Default
            : string.Join('-', Words.OfName(name).Where(word => !Words.IsIn(word, Generic)));

    /// <summary>Tells <c>default_sg_ingress</c>, of the VPC's default group, from <c>default_ingress</c>.</summary>
    public static bool IsOfDefaultGroup(string name) =>
        Words.OfName(name).SkipWhile(word => word != "default").Skip(1).FirstOrDefault(word => word != "vpc")
            is "sg"
                or "security"
                or "group";

    /// <summary>The protocol that a name such as <c>udp_ingress</c> speaks of.</summary>
    public static string? ProtocolIn(string name)
    {
        var protocols = Words.OfName(name).Where(word => word is "tcp" or "udp" or "icmp" or "icmpv6").ToList();
        return protocols.Count == 0 ? null : string.Join('/', protocols);
    }

    /// <summary>Whether a name speaks of another protocol than the default.</summary>
    public static bool DeniesTcp(string name) =>
        (
            name.Contains("udp", StringComparison.OrdinalIgnoreCase)
            || name.Contains("icmp", StringComparison.OrdinalIgnoreCase)
        )
        && ProtocolIn(name) is not (null or "tcp");

    /// <summary>Tells <c>name</c> and <c>app_sg_name</c> from <c>vpc_name</c> and <c>log_group_name</c>.</summary>
    public static bool IsNameOfGroup(string variable) =>
        Fields.Find(variable) is Field.Group or Field.Name
        || (Words.OfName(variable) is [.., "name"] && Words.NameHas(variable, "sg security firewall"));

    /// <summary>Whether a header, such as <c>peer_vpc</c>, is about the other end of a rule.</summary>
    public static bool SpeaksOfPeer(string label) =>
        Words.NameHas(label, "peer source src destination dst referenced remote");

    public static bool SpeaksOfRules(string name) => Words.NameHas(name, "rule rules");

    public static bool IsOfRules(string name) => DirectionIn(name) is not null || SpeaksOfRules(name);
}
