using Infra.Core.Planning;
using Pulumi;
using Ec2 = Pulumi.Aws.Ec2;

namespace Infra.Components;

/// <summary>The stack's VPC: created, given or the default. It is looked up only if something needs that.</summary>
internal sealed class StackVpc
{
    private readonly Dictionary<string, Output<string>> subnets = [];
    private readonly Lazy<Output<Ec2.GetVpcResult>> found;
    private readonly Resource parent;
    private readonly string prefix;

    public StackVpc(string prefix, Plan plan, Input<string>? supplied, Resource parent)
    {
        (this.prefix, this.parent) = (prefix, parent);
        Id = plan.Vpc.Cidr is not { } range
            ? supplied ?? plan.Vpc.Id.ToInput()
            : new Ec2.Vpc(
                prefix + "vpc",
                new() { CidrBlock = range.ToString(), Tags = plan.VpcTags.ToInput() },
                new() { Parent = parent, Protect = plan.ProtectVpc }
            ).Id;
        var options = new InvokeOptions { Parent = parent };
        async Task<Ec2.GetVpcResult> Find(Ec2.GetVpcArgs args)
        {
            MockedProgram.IsOwnLookUp.Value = true;
            return await Ec2.GetVpc.InvokeAsync(args, options);
        }

        found = new(() =>
            Id is null ? Output.Create(Find(new() { Default = true })) : Id.Apply(id => Find(new() { Id = id }))
        );
    }

    /// <summary>Null for the default VPC.</summary>
    public Input<string>? Id { get; }

    public Input<string> RequiredId => Id ?? found.Value.Apply(vpc => vpc.Id);

    public Input<string> Range => found.Value.Apply(vpc => vpc.CidrBlock);

    /// <summary>The ID of a subnet, which is created when it is first asked for.</summary>
    public Output<string> Subnet(string name, string range) =>
        subnets.GetValueOrDefault(name)
        ?? (
            subnets[name] = new Ec2.Subnet(
                prefix + name,
                new() { VpcId = RequiredId, CidrBlock = range },
                new() { Parent = parent }
            ).Id
        );
}
