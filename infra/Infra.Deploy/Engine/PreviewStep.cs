using System.Text.Json;
using Infra.Core.PrefixLists;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Engine;

/// <summary>A resource before or after a step, with the inputs that the gate looks at.</summary>
internal sealed record PreviewResource(string? Id, JsonElement Inputs)
{
    /// <summary>What stands for a value that is not known yet.</summary>
    public const string Unknown = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

    private static readonly string[] PeerInputs = ["cidrIpv4", "cidrIpv6", "prefixListId", "referencedSecurityGroupId"];

    public string? ImportId { get; init; }

    public string? Parent { get; init; }

    /// <summary>The ports among a rule's outputs. The inputs of an import lack each value that is zero.</summary>
    public (int? From, int? To) LivePorts { get; init; }

    public bool IsRetained { get; init; }

    public bool IsComponent { get; init; }

    /// <summary>The URN of the prefix list of this stack that a rule uses.</summary>
    public string? ListUrn { get; init; }

    /// <summary>The input that holds a rule's peer.</summary>
    public string? PeerInput => Array.Find(PeerInputs, Has);

    public PeerKind PeerKind =>
        PeerInput switch
        {
            "cidrIpv4" => PeerKind.Ipv4,
            "cidrIpv6" => PeerKind.Ipv6,
            "prefixListId" => PeerKind.PrefixList,
            _ => PeerKind.ExternalGroup,
        };

    public bool Has(string input) => Inputs.Child(input) is { } value && value.ToString() != "";

    public bool IsSecret(string? input) =>
        input is not null
        && Inputs.Child(input) is { } value
        && (value.ValueKind == JsonValueKind.Object || value.ToString() == "[secret]");

    /// <summary>An input's text, or null where it is absent, secret or not known yet.</summary>
    public string? Known(string? input) =>
        input is null
        || Inputs.Child(input) is not { ValueKind: JsonValueKind.String } value
        || value.GetString() is "" or "[secret]" or Unknown
            ? null
            : value.GetString();

    /// <summary>The entries of a prefix list.</summary>
    public List<PrefixListEntry> Entries() =>
        [
            .. Items("entries")
                .Where(entry => entry.ValueKind == JsonValueKind.Object)
                .Select(entry => new PrefixListEntry(
                    $"{entry.Child("cidr")}",
                    $"{entry.Child("description")}" is { Length: > 0 } text ? text : null
                )),
        ];

    /// <summary>What a rule allows, apart from its peer. Null where that is not known.</summary>
    public Service? Service
    {
        get
        {
            if (Known("ipProtocol") is not { } protocol)
            {
                return null;
            }

            // For ICMP, no value means any. TCP and UDP always have both.
            int? absent = ProtocolCell.Find(protocol)?.HasPorts == true ? 0 : null;
            return LiveRule.ServiceOf(
                protocol,
                Inputs.Number("fromPort") ?? LivePorts.From ?? absent,
                Inputs.Number("toPort") ?? LivePorts.To ?? absent
            );
        }
    }

    public IEnumerable<JsonElement> Items(string input) =>
        Inputs.Child(input)?.ValueKind == JsonValueKind.Array ? Inputs.Items(input) : [];
}

/// <summary>What <c>pulumi up</c> would do to one resource.</summary>
internal sealed record PreviewStep(string Op, string Urn, string Type, PreviewResource? Old, PreviewResource? New)
{
    public string Name => PulumiNames.NameOf(Urn);

    /// <summary>The inputs that differ, where Pulumi says so.</summary>
    public List<string> Reasons { get; init; } = [];

    public bool IsGroup => Type is PulumiNames.Group or PulumiNames.DefaultGroup;

    public bool HasKnownOp =>
        Creates
        || Updates
        || Imports
        || Op
            is "same"
                or "delete"
                or "read"
                or "refresh"
                or "create-replacement"
                or "delete-replaced"
                or "read-replacement"
                or "discard"
                or "discard-replaced"
                or "remove-pending-replace";

    public bool IsRule => Type is PulumiNames.IngressRule or PulumiNames.EgressRule;

    public Direction Direction => Type == PulumiNames.IngressRule ? Direction.Ingress : Direction.Egress;

    public bool Creates => Op is "create" or "replace";

    public bool Updates => Op is "update";

    public bool Imports => Op is "import" or "import-replacement";

    public bool Deletes => Op is "delete" or "replace" or "delete-replaced" && Old is { IsRetained: false };

    /// <summary>Deleting an exclusive resource or a default group only takes it out of Pulumi's state.</summary>
    public bool WritesToAws =>
        Type.StartsWith("aws:", StringComparison.Ordinal)
        && (Creates || Updates || (Deletes && Type is not (PulumiNames.Exclusive or PulumiNames.DefaultGroup)));

    /// <summary>Whether it changes anything outside Pulumi's state, in AWS or through another provider.</summary>
    public bool Writes =>
        Type.StartsWith("aws:", StringComparison.Ordinal)
            ? WritesToAws
            : (Creates || Updates || Deletes) && !IsBookkeeping && (New ?? Old)?.IsComponent != true;

    /// <summary>Whether it changes nothing but Pulumi's state, so that losing the record of it loses nothing.</summary>
    public bool IsBookkeeping =>
        Imports
        || Op is "same" or "read" or "refresh"
        || Type.Split(':')[0] is "pulumi" or "security-groups"
        || (Type == PulumiNames.Exclusive && !WritesToAws);

    public bool WritesToEc2 => WritesToAws && Type.Split(':', '/')[1] is "ec2" or "vpc" or "ebs";

    /// <summary>Whether it changes in place what a rule allows, and not just its description or tags.</summary>
    public bool ChangesTraffic =>
        IsRule
        && Updates
        && (
            Old!.Service != New!.Service
            || Old.Known(Old.PeerInput) != New.Known(New.PeerInput)
            || Reasons.Contains(New.PeerInput ?? "")
        );
}
