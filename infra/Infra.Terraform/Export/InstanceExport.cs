using System.Text.Json.Nodes;
using Infra.Core.Instances;
using Infra.Core.Reading.Files;
using static Infra.Terraform.Export.TerraformDocument;

namespace Infra.Terraform.Export;

/// <summary>An instance and its volumes in the Terraform export.</summary>
internal static class InstanceExport
{
    public static void Add(
        TerraformDocument document,
        PlannedInstance planned,
        string? vpcId,
        Dictionary<string, string> groupIds,
        Dictionary<string, string?> profiles
    )
    {
        var instance = planned.Inputs;
        string address = document.Resource(
            "aws_instance",
            instance.Key,
            new()
            {
                ["ami"] = instance.Ami,
                ["instance_type"] = instance.Type,
                ["subnet_id"] = planned.SubnetResource is not { } subnet
                    ? instance.SubnetId
                    : Reference(
                        document.Resource(
                            "aws_subnet",
                            subnet,
                            new() { ["vpc_id"] = vpcId, ["cidr_block"] = instance.SubnetCidr }
                        ),
                        "id"
                    ),
                ["vpc_security_group_ids"] = instance.Groups.Select(key => groupIds[key]).ToJson(),
                ["iam_instance_profile"] = instance.Role is null ? null : profiles[instance.Role],
                ["root_block_device"] = new JsonObject
                {
                    ["encrypted"] = true,
                    ["volume_size"] = instance.RootSize,
                }.WithoutNulls(),
                ["metadata_options"] = new JsonObject { ["http_tokens"] = "required" },
                ["tags"] = Tags(instance.Tags),
            }
        );
        foreach (var volume in instance.Volumes)
        {
            string disk = document.Resource(
                "aws_ebs_volume",
                planned.VolumeResource(volume),
                new()
                {
                    ["availability_zone"] = Reference(address, "availability_zone"),
                    ["size"] = volume.Size,
                    ["type"] = volume.Type,
                    ["iops"] = volume.Iops,
                    ["encrypted"] = volume.Encrypted,
                    ["tags"] = Tags(instance.Tags),
                    ["lifecycle"] = Lifecycle(false, PlannedInstance.VolumeIgnoreChanges),
                }
            );
            document.Resource(
                "aws_volume_attachment",
                planned.VolumeResource(volume),
                new()
                {
                    ["device_name"] = volume.Device,
                    ["instance_id"] = Reference(address, "id"),
                    ["volume_id"] = Reference(disk, "id"),
                }
            );
        }
    }
}
