using Infra.Core.Planning.Checks;

namespace Infra.Stacks.Live;

/// <summary>A managed prefix list. Those of AWS have no maximum of entries.</summary>
internal sealed record LivePrefixList(string Id, string Name, bool IsV6, int? MaxEntries)
{
    /// <summary>What a rule with this list takes from the quota, where that is known.</summary>
    public Weight? Weight =>
        (MaxEntries ?? AwsWeight()) is int entries ? Core.Planning.Checks.Weight.OfList(entries, IsV6) : null;

    // The API does not give these. They are from the VPC user guide.
    private int? AwsWeight() =>
        Name[(Name.LastIndexOf('.') + 1)..] switch
        {
            "origin-facing" => 55,
            "route53-healthchecks" => 25,
            "s3express" => 6,
            "groundstation" => 5,
            "vpc-lattice" => 10,
            "s3" or "dynamodb" => 1,
            _ => null,
        };
}
