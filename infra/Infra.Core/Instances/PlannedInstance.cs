namespace Infra.Core.Instances;

/// <summary>
/// An instance to register. Each extra volume is a resource of its own, so adding one replaces nothing.
/// </summary>
public sealed class PlannedInstance
{
    internal PlannedInstance(InstanceSpec inputs) => Inputs = inputs;

    /// <summary>The zone of a replaced instance is unknown in a preview, which would replace its volumes too.</summary>
    public static IReadOnlyList<string> VolumeIgnoreChanges { get; } = ["availabilityZone"];

    /// <summary>The checked values, with keys in lower case, variables filled in and all tags.</summary>
    public InstanceSpec Inputs { get; }

    /// <summary>The resource name of the subnet to create. Instances with the same range share it.</summary>
    public string? SubnetResource => Inputs.SubnetCidr is null ? null : $"subnet-{Inputs.SubnetCidr}";

    /// <summary>The resource name of a volume and of its attachment.</summary>
    public string VolumeResource(VolumeSpec volume) => $"{Inputs.Key}{volume.Device}";
}
