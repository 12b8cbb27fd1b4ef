using Infra.Core.Roles;
using Pulumi;
using Iam = Pulumi.Aws.Iam;

namespace Infra.Components.Roles;

/// <summary>An IAM role with its inline policy, and its instance profile if an instance uses it.</summary>
internal sealed class RoleComponent : ComponentResource
{
    public RoleComponent(string prefix, PlannedRole planned, Resource parent)
        : base("security-groups:index:Role", prefix + planned.Key, new ComponentResourceOptions { Parent = parent })
    {
        string name = prefix + planned.Key;
        var options = new CustomResourceOptions { Parent = this };
        var role = new Iam.Role(
            name,
            new()
            {
                Name = planned.Name,
                AssumeRolePolicy = planned.TrustPolicy,
                Tags = planned.Tags.ToInput(),
            },
            options
        );
        if (planned.Policy is { } policy)
        {
            _ = new Iam.RolePolicy(
                name,
                new()
                {
                    Name = planned.Name,
                    Role = role.Name,
                    Policy = policy,
                },
                options
            );
        }

        ProfileName = !planned.HasInstanceProfile
            ? null
            : new Iam.InstanceProfile(
                name,
                new()
                {
                    Name = planned.Name,
                    Role = role.Name,
                    Tags = planned.Tags.ToInput(),
                },
                options
            ).Name;
        Arn = role.Arn;
        RegisterOutputs();
    }

    public Output<string> Arn { get; }

    public Output<string>? ProfileName { get; }
}
