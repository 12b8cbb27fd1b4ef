using Infra.Core.Instances;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Reads one entry of <c>instances</c>.</summary>
internal static class InstanceSettings
{
    public static InstanceSpec Read(Entry entry, SettingProblems problems)
    {
        var instance = new Section(
            entry.Value,
            problems,
            "ami type groups role subnetId subnetCidr rootSize volumes tags"
        );
        var volumes = new List<VolumeSpec>();
        foreach (var (_, volume) in instance["volumes"]?.Members() ?? [])
        {
            problems.Attempt(volume.Location, () =>
                volumes.Add(Volume(new(volume, problems, "device size type encrypted iops")))
            );
        }

        return new InstanceSpec(
            entry.Key,
            instance.Required("ami", "ami-0123456789abcdef0").Text(),
            instance.Required("type", "t3.micro").Text(),
            instance.Required("groups", "[web]").Texts()
        )
        {
            Role = instance.Text("role"),
            SubnetId = instance.Text("subnetId"),
            SubnetCidr = instance.Text("subnetCidr"),
            RootSize = instance.Get<int?>("rootSize", value => value.Number(1, 65_536)),
            Volumes = volumes,
            Tags = instance.Tags(),
            Location = entry.Location,
        };
    }

    private static VolumeSpec Volume(Section volume) =>
        new(volume.Required("device", "/dev/sdf").Text(), volume.Required("size", "20").Number(1, 65_536))
        {
            Type = volume["type"]?.Text() ?? "gp3",
            Encrypted = volume["encrypted"]?.Flag() ?? true,
            Iops = volume["iops"]?.Number(100, 256_000),
            Location = volume.Location,
        };
}
