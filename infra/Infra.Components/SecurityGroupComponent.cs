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
    private readonly PlannedGroup group;
    private readonly CustomResource? resource;

    public SecurityGroupComponent(string prefix, PlannedGroup group, StackVpc vpc, Resource parent)
        : base(
            "security-groups:index:SecurityGroup",
            prefix + group.Key,
            new ComponentResourceOptions { Parent = parent, Aliases = Aliases(prefix, group.Aliases) }
        )
    {
        (this.prefix, this.group) = (prefix, group);
        if (group.ExistingId is { } id)
        {
            GroupId = Output.Create(id);
            return;
        }

        var options = new CustomResourceOptions
        {
            Parent = this,
            Protect = group.Protect,
            ImportId = group.ImportId,
            Aliases = Aliases(prefix, group.Aliases),
            IgnoreChanges = [.. group.IgnoreChanges],
            AdditionalSecretOutputs = [.. group.SecretOutputs],
            // With an explicit name Pulumi would delete first: the rules would go, and the attached group refuse.
            DeleteBeforeReplace = false,
        };
        var vpcId =
            group.VpcId is { } own ? own
            : group.IsDefault ? vpc.RequiredId
            : vpc.Id;
        // Never touch Ingress or Egress: reading either makes an empty list, which revokes every rule.
        resource = group.IsDefault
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

    /// <summary>The group's rules by resource name.</summary>
    public Dictionary<string, CustomResource> Rules { get; } = [];

    public void AddRules(IEnumerable<PlannedRule> rules, Func<Peer, Input<string>> valueOf)
    {
        foreach (var rule in rules)
        {
            Rules[rule.Resource] = Create(rule, valueOf(rule.Rule.Peer));
        }
    }

    /// <summary>
    /// Revokes the group's other rules. That waits for all of the stack's rules, or one end of a flow could lose its
    /// old port before the other has its new one.
    /// </summary>
    public void AddExclusive(IEnumerable<Resource> allRules)
    {
        InputList<string> IdsOf<T>()
            where T : CustomResource => Rules.Values.OfType<T>().Select(rule => rule.Id).ToArray();

        // Deleting it revokes nothing, and a cutover must be able to.
        _ = new Ec2.VpcSecurityGroupRulesExclusive(
            prefix + group.Key,
            new()
            {
                SecurityGroupId = GroupId,
                IngressRuleIds = IdsOf<Vpc.SecurityGroupIngressRule>(),
                EgressRuleIds = IdsOf<Vpc.SecurityGroupEgressRule>(),
            },
            new()
            {
                Parent = this,
                Protect = false,
                Aliases = Aliases(prefix, group.Aliases),
                DependsOn = allRules.ToArray(),
            }
        );
    }

    /// <summary>Completes the component. It comes last, since rules of other groups may name this one.</summary>
    public void AddGuard(IEnumerable<Resource> rules)
    {
        _ = new GuardComponent(
            prefix + group.Key,
            new()
            {
                Parent = this,
                Protect = group.Protect,
                Aliases = Aliases(prefix, group.Aliases),
                DependsOn = rules.Prepend(resource).OfType<Resource>().ToArray(),
            }
        );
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
            AdditionalSecretOutputs = [.. rule.SecretOutputs],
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
