namespace Infra.Core.Instances;

/// <summary>An instance in groups of this stack. Its root disk is encrypted.</summary>
public sealed record InstanceSpec(string Key, string Ami, string Type, IReadOnlyList<string> Groups)
{
    /// <summary>The key of a role in this stack.</summary>
    public string? Role { get; init; }

    /// <summary>The subnet, in a VPC that exists.</summary>
    public string? SubnetId { get; init; }

    /// <summary>The range of a subnet to create, in a VPC that the stack creates.</summary>
    public string? SubnetCidr { get; init; }

    /// <summary>The root disk's size in GiB. The default is the image's.</summary>
    public int? RootSize { get; init; }

    public IReadOnlyList<VolumeSpec> Volumes { get; init; } = [];

    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    internal Location? Location { get; init; }
}

/// <summary>An extra EBS volume, with its size in GiB.</summary>
public sealed record VolumeSpec(string Device, int Size)
{
    public string Type { get; init; } = "gp3";

    public bool Encrypted { get; init; } = true;

    /// <summary>Needed for io1 and io2, and optional for gp3.</summary>
    public int? Iops { get; init; }

    internal Location? Location { get; init; }
}
