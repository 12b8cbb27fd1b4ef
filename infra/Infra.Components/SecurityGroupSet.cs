using System.Collections.Immutable;
using Infra.Components.Instances;
using Infra.Components.PrefixLists;
using Infra.Components.Roles;
using Infra.Core.Model;
using Infra.Core.Planning;
using Pulumi;

namespace Infra.Components;

/// <summary>All groups and rules of a spec, with the VPC, prefix lists, roles and instances that it asks for.</summary>
public sealed class SecurityGroupSet : ComponentResource
{
    /// <exception cref="RunException">The input has errors. Not even this component is registered.</exception>
    public SecurityGroupSet(string name, SecurityGroupSetArgs args, ComponentResourceOptions? options = null)
        : this(name, args, args.Plan(), options) { }

    private SecurityGroupSet(string name, SecurityGroupSetArgs args, Plan plan, ComponentResourceOptions? options)
        : base("security-groups:index:SecurityGroupSet", name, options)
    {
        string prefix = args.ResourcePrefix;
        var vpc = new StackVpc(prefix, plan, args.VpcId, this);
        var values = args.Variables.Keys.ToDictionary(variable => variable, args.WithCheck);
        foreach (var (variable, secret) in plan.Secrets)
        {
            values[variable] = Output.CreateSecret(secret);
        }

        foreach (var list in plan.PrefixLists)
        {
            values[list.Variable] = new PrefixListComponent(prefix, list, this).ListId;
        }

        // All groups come before any rule, so that groups may refer to each other.
        var groups = new Dictionary<string, SecurityGroupComponent>();
        foreach (var group in plan.Groups)
        {
            groups[group.Key] = new SecurityGroupComponent(prefix, group, vpc, this);
        }

        GroupIds = groups
            .ToImmutableDictionary(group => group.Key, group => group.Value.GroupId)
            .AddRange(plan.Retired.ToDictionary(key => key.Key, key => groups[key.Value].GroupId));
        Input<string> ValueOf(Peer peer) =>
            peer switch
            {
                { Kind: PeerKind.Group } => GroupIds[peer.Value],
                // A secret that has no value, as on mocks, is of an unknown kind.
                { Kind: PeerKind.Unknown } or { Variable: null } => peer.Value,
                _ => values.GetValueOrDefault(peer.Variable) ?? vpc.Range,
            };
        var rules = plan.Rules.ToLookup(rule => rule.Rule.Group);
        foreach (var (key, group) in groups)
        {
            group.AddRules(rules[key], ValueOf);
        }

        var created = groups.Values.SelectMany(group => group.Rules).ToDictionary();
        foreach (var group in plan.Groups.Where(group => group.IsExclusive))
        {
            groups[group.Key].AddExclusive(created.Values);
        }

        foreach (var guard in plan.Guards)
        {
            groups[guard.Group.Key].AddGuard(guard.Rules.Select(rule => created[rule]));
        }

        var roles = plan.Roles.ToDictionary(role => role.Key, role => new RoleComponent(prefix, role, this));
        InstanceIds = plan.Instances.ToImmutableDictionary(
            instance => instance.Inputs.Key,
            instance => new InstanceComponent(prefix, instance, vpc, GroupIds, roles, this).InstanceId
        );
        RoleArns = roles.ToImmutableDictionary(role => role.Key, role => role.Value.Arn);
        PrefixListIds = plan.PrefixLists.ToImmutableDictionary(
            list => list.Key,
            list => values[list.Variable].ToOutput()
        );
        RuleIds = created.ToImmutableDictionary(rule => rule.Key, rule => rule.Value.Id);
        VpcId = vpc.Id?.ToOutput();
        Outputs = StackOutputs(plan);
        MockedProgram.Current?.Watch(args, groups.ToDictionary(group => group.Key, group => group.Value.GroupId));

        // From this, 'sgctl deploy' tells that a file has gone, and which live rules a killed run has left.
        var byFile = plan.RulesByFile.ToImmutableDictionary(
            file => file.Key,
            file => file.Select(rule => prefix + rule).ToImmutableArray()
        );
        RegisterOutputs(new Dictionary<string, object?> { ["groupIds"] = GroupIds, ["rulesByFile"] = byFile });
    }

    /// <summary>The stack's VPC, or null where the groups are in the default VPC.</summary>
    public Output<string>? VpcId { get; }

    /// <summary>By key, in lower case.</summary>
    public ImmutableDictionary<string, Output<string>> GroupIds { get; }

    /// <summary>By resource name, such as <c>db-ingress-tcp-5432-web</c>.</summary>
    public ImmutableDictionary<string, Output<string>> RuleIds { get; }

    public ImmutableDictionary<string, Output<string>> PrefixListIds { get; }

    public ImmutableDictionary<string, Output<string>> RoleArns { get; }

    public ImmutableDictionary<string, Output<string>> InstanceIds { get; }

    /// <summary>The stack's outputs, such as <c>groupIds</c>, for the program to return.</summary>
    public IDictionary<string, object?> Outputs { get; }

    private Dictionary<string, object?> StackOutputs(Plan plan)
    {
        var ofOthers = plan.Groups.Where(group => group.ExistingId is not null).Select(group => group.Key);
        var outputs = new Dictionary<string, object?>
        {
            ["groupIds"] = GroupIds.RemoveRange(ofOthers),
            ["ruleIds"] = RuleIds,
            ["vpcId"] = VpcId,
            ["prefixListIds"] = PrefixListIds.IsEmpty ? null : PrefixListIds,
            ["roleArns"] = RoleArns.IsEmpty ? null : RoleArns,
            ["instanceIds"] = InstanceIds.IsEmpty ? null : InstanceIds,
        };
        return outputs.Where(output => output.Value is not null).ToDictionary();
    }
}
