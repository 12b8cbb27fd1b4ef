using Infra.Core.Spec;

namespace Infra.Core.Reading.Cells;

/// <summary>The one vocabulary of rule files and settings.</summary>
internal static class Fields
{
    private static readonly (Field Field, string Spellings)[] Table =
    [
        (Field.Group, "resource_name group group_name group_key security_group security_group_name sg sg_name"),
        (Field.GroupId, "group_id security_group_id sg_id"),
        (Field.Type, "type"),
        (Field.Direction, "direction rule_type"),
        (Field.Name, "name rule_name"),
        (Field.Description, "description comment comments desc rule_description"),
        (Field.Ipv4, "cidr_ipv4 cidr_ip ip_ranges ipv4 ipv4_cidr"),
        (Field.Ipv6, "cidr_ipv6 ipv6_cidr_blocks ipv6_cidr_block ipv6_ranges ipv6 ipv6_cidr"),
        (Field.Range, "cidr_blocks cidr_block cidr cidrs ip_range"),
        (Field.PrefixList, "prefix_list_id prefix_list_ids prefix_list prefix_lists"),
        (
            Field.GroupPeer,
            "referenced_security_group_id security_groups source_group source_group_key source_sg "
                + "source_security_group source_security_group_id referenced_group user_id_group_pairs "
                + "referenced_group_id referenced_group_info_group_id"
        ),
        (Field.Self, "self"),
        (Field.Source, "source sources src source_cidr source_ip source_address"),
        (Field.Destination, "destination destinations dest dst destination_cidr destination_ip destination_address"),
        (Field.Peer, "peer peers source_destination"),
        (Field.Protocol, "ip_protocol protocol proto"),
        (Field.FromPort, "from_port from start_port port_from"),
        (Field.ToPort, "to_port to end_port port_to"),
        (Field.Ports, "port ports port_range port_number destination_port destination_ports dest_port dst_port"),
        (Field.Service, "service services"),
        (Field.SourcePort, "source_port source_ports src_port source_port_range"),
        (Field.Tags, "tags"),
        (Field.Action, "action rule_action access effect"),
        (Field.Enabled, "enabled active"),
        (Field.Expires, "expires expiry expiry_date expiration valid_until"),
        (Field.Waive, "waive waiver waivers"),
        (Field.TerraformName, "terraform_name"),
        (Field.IcmpType, "icmp_type"),
        (Field.IcmpCode, "icmp_code"),
        (Field.IsEgress, "is_egress"),
    ];

    private static readonly Dictionary<string, Field> ByFoldedName = Index();

    public static IEnumerable<string> Spellings => Table.SelectMany(entry => entry.Spellings.Split(' '));

    public static Field Find(string name) => ByFoldedName.GetValueOrDefault(Spelling.Fold(name));

    /// <summary>The known spelling that a header is one slip away from, if any.</summary>
    public static string? Nearest(string label)
    {
        int slips = label.Length switch
        {
            < 4 => 0,
            < 9 => 1,
            _ => 2,
        };
        string? nearest = Suggestion.Nearest(Spelling.Fold(label), ByFoldedName.Keys, slips);
        return nearest is null ? null : Spellings.First(name => Spelling.Fold(name) == nearest);
    }

    /// <summary>Peers that are all sources make ingress, and all destinations egress.</summary>
    public static Direction? DirectionOf(IEnumerable<Field> ends) =>
        ends.Distinct().ToList() switch
        {
            [Field.Source] => Direction.Ingress,
            [Field.Destination] => Direction.Egress,
            _ => null,
        };

    /// <summary>
    /// The end that a header such as <c>dst_cidr</c> or <c>Source SG</c> speaks of, or <see cref="Field.Unknown"/>.
    /// </summary>
    public static Field EndOf(string label)
    {
        string[] words = Words.OfName(label);
        if (
            words.Length == 0
            || !words
                .Skip(1)
                .All(word =>
                    Words.IsIn(
                        word,
                        "cidr cidrs block blocks ip ips address addresses sg sgs security group groups id ids "
                            + "key range ranges network subnet"
                    )
                )
        )
        {
            return Field.Unknown;
        }

        return words[0] switch
        {
            "src" or "source" or "sources" => Field.Source,
            "dst" or "dest" or "destination" or "destinations" => Field.Destination,
            _ => Field.Unknown,
        };
    }

    /// <summary>Whether two fields give the same part of a rule.</summary>
    public static bool Overlap(Field left, Field right) =>
        left == right
        || (left.IsPort() && right.IsPort())
        || (left.IsDirection() && right.IsDirection())
        || (
            left.IsPeer()
            && right.IsPeer()
            && (left, right) is not ((Field.Source, Field.Destination) or (Field.Destination, Field.Source))
        );

    /// <summary>The usual header of a field.</summary>
    public static string Name(this Field field) =>
        field switch
        {
            Field.Group => "group",
            Field.Protocol => "protocol",
            Field.Ignored => "ignore",
            Field.NameOfGroup => "name of group",
            Field.DescriptionOfGroup => "description of group",
            Field.VpcOfGroup => "vpc of group",
            Field.AccountOfPeer => "account of peer",
            _ => Array.Find(Table, entry => entry.Field == field).Spellings.Split(' ')[0],
        };

    public static string Noun(this Field field) => field.IsDirection() ? "direction" : field.Name();

    public static bool IsDirection(this Field field) => field is Field.Type or Field.Direction or Field.IsEgress;

    public static bool IsPeer(this Field field) => field is >= Field.Ipv4 and <= Field.Peer;

    public static bool IsPort(this Field field) => field is >= Field.FromPort and <= Field.Service;

    /// <summary>Whether the field is free text, which takes no part in what a rule allows.</summary>
    public static bool IsLabel(this Field field) =>
        field
            is Field.Unknown
                or Field.Name
                or Field.Description
                or Field.Tags
                or Field.Waive
                or Field.TerraformName
                or >= Field.NameOfGroup;

    private static Dictionary<string, Field> Index()
    {
        var index = new Dictionary<string, Field>();
        foreach (var (field, spellings) in Table)
        {
            foreach (string spelling in spellings.Split(' '))
            {
                index.Add(Spelling.Fold(spelling), field);
            }
        }

        return index;
    }
}
