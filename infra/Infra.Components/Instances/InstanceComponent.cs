using Infra.Components.Roles;
using Infra.Core.Instances;
using Pulumi;
using Ebs = Pulumi.Aws.Ebs;
using Ec2 = Pulumi.Aws.Ec2;

namespace Infra.Components.Instances;

/// <summary>An instance and its extra volumes.</summary>
internal sealed class InstanceComponent : ComponentResource
{
    public InstanceComponent(
        string prefix,
        PlannedInstance planned,
        StackVpc vpc,
        IReadOnlyDictionary<string, Output<string>> groupIds,
        Dictionary<string, RoleComponent> roles,
        Resource parent
    )
        : base(
            "security-groups:index:Instance",
            prefix + planned.Inputs.Key,
            new ComponentResourceOptions { Parent = parent }
        )
    {
        var spec = planned.Inputs;
        var args = new Ec2.InstanceArgs
        {
            Ami = spec.Ami,
            InstanceType = spec.Type,
            SubnetId = planned.SubnetResource is { } subnet
                ? vpc.Subnet(subnet, spec.SubnetCidr!)
                : spec.SubnetId.ToInput(),
            IamInstanceProfile = spec.Role is null ? null : (Input<string>)roles[spec.Role].ProfileName!,
            RootBlockDevice = new Ec2.Inputs.InstanceRootBlockDeviceArgs
            {
                Encrypted = true,
                VolumeSize = spec.RootSize.ToInput(),
            },
            MetadataOptions = new Ec2.Inputs.InstanceMetadataOptionsArgs { HttpTokens = "required" },
            Tags = spec.Tags.ToInput(),
        };
        foreach (string key in spec.Groups)
        {
            args.VpcSecurityGroupIds.Add(groupIds[key]);
        }

        var instance = new Ec2.Instance(prefix + spec.Key, args, new() { Parent = this });
        foreach (var volume in spec.Volumes)
        {
            string name = prefix + planned.VolumeResource(volume);
            var disk = new Ebs.Volume(
                name,
                new()
                {
                    AvailabilityZone = instance.AvailabilityZone,
                    Size = volume.Size,
                    Type = volume.Type,
                    Iops = volume.Iops.ToInput(),
                    Encrypted = volume.Encrypted,
                    Tags = spec.Tags.ToInput(),
                },
                new() { Parent = this, IgnoreChanges = [.. PlannedInstance.VolumeIgnoreChanges] }
            );
            // A volume is attached to one instance at a time.
            _ = new Ec2.VolumeAttachment(
                name,
                new()
                {
                    DeviceName = volume.Device,
                    InstanceId = instance.Id,
                    VolumeId = disk.Id,
                },
                new() { Parent = this, DeleteBeforeReplace = true }
            );
        }

        InstanceId = instance.Id;
        RegisterOutputs();
    }

    public Output<string> InstanceId { get; }
}
