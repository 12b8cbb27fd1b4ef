using Infra.Core.Planning;
using Infra.Core.Reading.Cells;
using Infra.Core.Spec;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Live;

/// <summary>A rule as EC2 or a Terraform state describes it. Its group and any group peer are IDs.</summary>
internal sealed record LiveRule(Rule Rule, string? Description)
{
    /// <summary>The <c>sgr-</c> ID, where the source shows it.</summary>
    public string? Id { get; init; }

    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    /// <summary>Whether the source spells the range otherwise than we do, as old rules with host bits are.</summary>
    public bool HasOtherSpellingInEc2 { get; init; }

    /// <summary>
    /// The range as the source has it, if that has host bits. The provider refuses to import such a rule.
    /// </summary>
    public string? WithHostBits { get; init; }

    public string HostBitsFix =>
        $"edit {Id} in the console or with 'aws ec2 modify-security-group-rules', and set its range to "
        + $"{Rule.Peer}, which allows the same";

    /// <summary>The rule without a peer's account, which some sources give and others do not.</summary>
    public Rule Identity => IdentityOf(Rule);

    public static Rule IdentityOf(Rule rule) =>
        rule.Peer.IsInOtherAccount ? rule with { Peer = Peer.ExternalGroup(rule.Peer.BareId) } : rule;

    public static LiveRule Of(string groupId, Direction direction, Service service, string peer, string? description)
    {
        var parsed = PeerOf(peer);
        var rule = new Rule(AwsId.Require("sg", groupId, Codes.Syntax), direction, service, parsed);
        return new LiveRule(rule, description is "" ? null : description)
        {
            HasOtherSpellingInEc2 = parsed.Value != peer,
            WithHostBits =
                parsed.Addresses is { } range
                && parsed.Value != peer
                && Cidr.ParseLoosely(peer.Split('/')[0]).First != range.First
                    ? peer
                    : null,
        };
    }

    public static Peer PeerOf(string text) =>
        text.StartsWith("pl-", StringComparison.Ordinal) ? Peer.PrefixList(text)
        : text.Contains("sg-", StringComparison.Ordinal) ? Peer.ExternalGroup(text)
        : Peer.Of(Cidr.ParseLoosely(text));

    /// <summary>Reads ports as EC2 applies them: it ignores those of a protocol that has none.</summary>
    public static Service ServiceOf(string protocolName, int? from, int? to)
    {
        var protocol = ProtocolCell.Find(protocolName)
            ?? throw new InputException(Codes.Protocol, $"{Wording.Quote(protocolName)} is not a protocol");
        bool isWhole = (from, to) is (null or -1, null or -1);
        if (isWhole || !(protocol.HasPorts || protocol.IsIcmp))
        {
            return Service.Of(protocol);
        }

        if (protocol.IsIcmp)
        {
            int type = from ?? -1;
            return Service.Of(protocol, type, type == -1 ? -1 : to ?? -1);
        }

        return from is int first && to is int last
            ? Service.Of(protocol, first, last)
            : throw new InputException(
                Codes.Ports,
                $"a {protocol} rule has one port and not the other: save the file again"
            );
    }

    public static string GroupPeer(string id, string? account) =>
        string.IsNullOrEmpty(account) ? id : $"{account}/{id}";

    /// <summary>
    /// The rule as the provider reads it: a peer has its account only if that is not the group's owner.
    /// </summary>
    public LiveRule OwnedBy(string? owner) =>
        owner is null || Rule.Peer.Value.StartsWith($"{owner}/", StringComparison.Ordinal)
            ? this with
            {
                Rule = Identity,
            }
            : this;

    public string RevokeCommand(string? region) => RevokeCommand([this], region);

    /// <summary>The command for rules of one group and direction.</summary>
    public static string RevokeCommand(List<LiveRule> rules, string? region) =>
        $"aws ec2 revoke-security-group-{rules[0].Rule.Direction.Name()} --group-id {rules[0].Rule.Group} "
        + $"--security-group-rule-ids {string.Join(' ', rules.Select(rule => rule.Id))}"
        + (region is null ? "" : $" --region {Shell.Quote(region)}");

    /// <summary>The rule with keys in place of the IDs that have one.</summary>
    public Rule WithKeys(IReadOnlyDictionary<string, string> keys) =>
        Rule with
        {
            Group = keys.GetValueOrDefault(Rule.Group, Rule.Group),
            Peer =
                Rule.Peer.Kind == PeerKind.ExternalGroup && keys.TryGetValue(Rule.Peer.BareId, out string? key)
                    ? Peer.Group(key)
                    : Rule.Peer,
        };

    /// <summary>The rule as a row of a rule file.</summary>
    public RuleSpec ToRow(IReadOnlyDictionary<string, string> keys)
    {
        string? name = Tags.GetValueOrDefault(TagSet.NameKey) is { } tag && RuleCsv.CanHold(tag) ? tag : null;
        var rule = WithKeys(keys);
        return new RuleSpec(rule, new Location(Id ?? ResourceNames.Of(rule)))
        {
            Name = name,
            Description = Description,
            Tags = name is null ? Tags : TagSet.Merge(Tags.Where(other => other.Key != TagSet.NameKey)),
        };
    }
}
