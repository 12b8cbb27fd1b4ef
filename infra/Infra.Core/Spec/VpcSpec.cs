namespace Infra.Core.Spec;

/// <summary>The VPC that a stack's groups are in.</summary>
public sealed record VpcSpec
{
    private VpcSpec() { }

    /// <summary>The region's default VPC.</summary>
    public static VpcSpec Default { get; } = new();

    /// <summary>A VPC whose ID the calling program passes to the component.</summary>
    public static VpcSpec Supplied { get; } = new() { IsSupplied = true };

    /// <summary>The ID of the VPC to use.</summary>
    public string? Id { get; private init; }

    /// <summary>The range of the VPC to create.</summary>
    public Cidr? Cidr { get; private init; }

    internal bool IsSupplied { get; private init; }

    public static VpcSpec Existing(string id) => new() { Id = AwsId.Require("vpc", id, Codes.Setting) };

    public static VpcSpec Create(string cidr) =>
        Model.Cidr.Parse(cidr) is { IsV6: false, Length: >= 16 and <= 28 } range
            ? new VpcSpec { Cidr = range }
            : throw new InputException(
                Codes.Setting,
                $"{cidr} cannot be a VPC's range: use an IPv4 range from /16 to /28, such as 10.0.0.0/16"
            );
}
