using Infra.Core.Model;
using Infra.Core.Planning;
using Pulumi;
using Ec2 = Pulumi.Aws.Ec2;
using Vpc = Pulumi.Aws.Vpc;

namespace Infra.Components;

/// <summary>One group and its standalone rules.</summary>
internal sealed class SecurityGroupComponent : ComponentResource
{
    private readonly string prefix;

    public SecurityGroupComponent(string prefix, PlannedGroup group, StackVpc vpc, Resource parent)
        : base(
            "security-groups:index:SecurityGroup",
            prefix + group.Key,
            new ComponentResourceOptions { Parent = parent, Aliases = Aliases(prefix, group.Aliases) }
        )
    {
        this.prefix = prefix;
        var options = new CustomResourceOptions
        {
            Parent = this,
            Protect = group.Protect,
            ImportId = group.ImportId,
            Aliases = Aliases(prefix, group.Aliases),
            IgnoreChanges = [.. group.IgnoreChanges],
            // With an explicit name Pulumi would delete first: the rules would go, and the attached group refuse.
            DeleteBeforeReplace = false,
        };
        var vpcId =
            group.VpcId is { } own ? own
            : group.IsDefault ? vpc.RequiredId
            : vpc.Id;
        // Never touch Ingress or Egress: reading either makes an empty list, which revokes every rule.
        CustomResource resource = group.IsDefault
            ? new Ec2.DefaultSecurityGroup(
                prefix + group.Key,
                new() { VpcId = vpcId, Tags = group.Tags.ToInput() },
                options
            )
            : new Ec2.SecurityGroup(
                prefix + group.Key,
                new()
                {
                    Name = group.Name,
                    Description = group.Description,
                    VpcId = vpcId,
                    Tags = group.Tags.ToInput(),
                },
                options
            );
        GroupId = resource.Id;
    }

    public Output<string> GroupId { get; }

    public Dictionary<string, Output<string>> RuleIds { get; } = [];

    public void AddRules(IEnumerable<PlannedRule> rules, Func<Peer, Input<string>> valueOf)
    {
        foreach (var rule in rules)
        {
            RuleIds[rule.Resource] = Create(rule, valueOf(rule.Rule.Peer)).Id;
        }

        RegisterOutputs(new Dictionary<string, object?> { ["groupId"] = GroupId });
    }

    private CustomResource Create(PlannedRule rule, Input<string> peer)
    {
        Input<string>? If(params PeerKind[] kinds) => kinds.Contains(rule.Rule.Peer.Kind) ? peer : null;
        var options = new CustomResourceOptions
        {
            Parent = this,
            // A changed port is a delete, which protection inherited from a caller's parent would refuse.
            Protect = false,
            ImportId = rule.ImportId,
            Aliases = Aliases(prefix, rule.Aliases),
            IgnoreChanges = [.. rule.IgnoreChanges],
        };
        var args = new Vpc.SecurityGroupIngressRuleArgs
        {
            SecurityGroupId = GroupId,
            IpProtocol = rule.Rule.Service.Protocol.ToString(),
            FromPort = rule.FromPort.ToInput(),
            ToPort = rule.ToPort.ToInput(),
            CidrIpv4 = If(PeerKind.Ipv4),
            CidrIpv6 = If(PeerKind.Ipv6),
            PrefixListId = If(PeerKind.PrefixList),
            ReferencedSecurityGroupId = If(PeerKind.Group, PeerKind.ExternalGroup),
            Description = rule.Description.ToInput(),
            Tags = rule.Tags.ToInput(),
        };
        return rule.Rule.Direction == Direction.Ingress
            ? new Vpc.SecurityGroupIngressRule(prefix + rule.Resource, args, options)
            : new Vpc.SecurityGroupEgressRule(
                prefix + rule.Resource,
                new()
                {
                    SecurityGroupId = args.SecurityGroupId,
                    IpProtocol = args.IpProtocol,
                    FromPort = args.FromPort,
                    ToPort = args.ToPort,
                    CidrIpv4 = args.CidrIpv4,
                    CidrIpv6 = args.CidrIpv6,
                    PrefixListId = args.PrefixListId,
                    ReferencedSecurityGroupId = args.ReferencedSecurityGroupId,
                    Description = args.Description,
                    Tags = rule.Tags.ToInput(),
                },
                options
            );
    }

    private static List<Input<Alias>> Aliases(string prefix, IEnumerable<string> names) =>
        [.. names.Select(name => (Input<Alias>)new Alias { Name = prefix + name })];
}
