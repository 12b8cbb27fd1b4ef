using System.Text.RegularExpressions;
using Infra.Core.Instances;
using Infra.Core.Spec;

namespace Infra.Core.Planning.Extras;

/// <summary>Checks and plans the stack's instances.</summary>
internal static partial class InstancePlanner
{
    private static readonly Dictionary<string, (int Least, int Most)> Sizes = new()
    {
        ["gp3"] = (1, 65_536),
        ["gp2"] = (1, 16_384),
        ["io1"] = (4, 16_384),
        ["io2"] = (4, 65_536),
        ["st1"] = (125, 16_384),
        ["sc1"] = (125, 16_384),
        ["standard"] = (1, 1024),
    };

    public static List<PlannedInstance> Plan(PlanContext context, List<PlannedGroup> groups)
    {
        var subnets = new HashSet<Cidr>();
        return context.Each(
            context.Spec.Instances,
            instance => (instance.Key.ToLowerInvariant(), instance.Location),
            given =>
            {
                string? Filled(string? text) =>
                    text is null ? null
                    : context.Variables.Expand(text) is [var one] ? one
                    : throw new InputException(Codes.Variable, $"{Wording.Quote(text)} must have exactly one value");
                string key = Key.Parse(given.Key);
                var keys = given.Groups.Select(Key.Parse).SelectMany(new Succession(context.Spec).Holders);
                var instance = given with
                {
                    Key = key,
                    Ami = Filled(given.Ami)!,
                    Type = Filled(given.Type)!,
                    SubnetId = Filled(given.SubnetId),
                    SubnetCidr = Filled(given.SubnetCidr),
                    Role = given.Role?.ToLowerInvariant(),
                    Groups = [.. keys.Distinct().Order(StringComparer.Ordinal)],
                    Volumes = [.. given.Volumes.OrderBy(volume => volume.Device, StringComparer.Ordinal)],
                    Tags = context.Tags(given.Tags, given.Location, TagSet.Named($"{key}-{context.Spec.Stack}")),
                };
                var devices = new HashSet<string>();
                foreach (
                    var (problem, place) in Problems(instance, context.Spec, groups, subnets)
                        .Select(p => (p, given.Location))
                        .Concat(
                            instance.Volumes.Select(volume =>
                                (Problem(volume, devices), volume.Location ?? given.Location)
                            )
                        )
                )
                {
                    if (problem is not null)
                    {
                        context.Diagnostics.Error(Codes.Instance, place, problem);
                    }
                }

                return new PlannedInstance(instance);
            }
        );
    }

    private static IEnumerable<string?> Problems(
        InstanceSpec instance,
        StackSpec spec,
        List<PlannedGroup> groups,
        HashSet<Cidr> subnets
    )
    {
        yield return AwsId.Is("ami", instance.Ami)
            ? null
            : $"{Wording.Quote(instance.Ami)} is not an image: write an ID such as ami-0123456789abcdef0";
        yield return InstanceType().IsMatch(instance.Type)
            ? null
            : $"{Wording.Quote(instance.Type)} is not an instance type: write one such as t3.micro";
        yield return instance.Groups.Count > 0
            ? null
            : "the instance has no groups, and EC2 would put it in the default group: name at least one";
        foreach (string key in instance.Groups.Where(key => !groups.Exists(group => group.Key == key)))
        {
            yield return $"there is no group '{key}' in this stack: "
                + Suggestion.Fix(key, groups.Select(group => group.Key), "declare it");
        }

        var roles = spec.Roles.Select(role => role.Key.ToLowerInvariant()).ToList();
        yield return instance.Role is null || roles.Contains(instance.Role)
            ? null
            : $"there is no role {Wording.Quote(instance.Role)}: "
                + Suggestion.Fix(instance.Role, roles, "define it under 'roles'");
        var vpcs = groups
            .Where(group => instance.Groups.Contains(group.Key))
            .Select(g => g.VpcId ?? spec.Vpc.Id)
            .Distinct()
            .ToList();
        yield return vpcs.Count > 1 && (spec.Vpc != VpcSpec.Default || vpcs.Count(id => id is not null) > 1)
            ? "the instance's groups are in different VPCs: use groups of a single VPC"
            : SubnetProblem(instance, vpcs is [{ } id, ..] ? VpcSpec.Existing(id) : spec.Vpc, subnets);
    }

    private static string? SubnetProblem(InstanceSpec instance, VpcSpec vpc, HashSet<Cidr> subnets)
    {
        if (vpc.Cidr is not { } whole)
        {
            if (instance.SubnetCidr is not null)
            {
                return "'subnetCidr' is for a VPC that this stack creates: give 'subnetId'";
            }

            bool hasSubnet = instance.SubnetId is null ? vpc == VpcSpec.Default : AwsId.Is("subnet", instance.SubnetId);
            return hasSubnet
                ? null
                : "the instance needs a subnet of its groups' VPC: give 'subnetId', such as subnet-0123456789abcdef0";
        }

        if (instance.SubnetCidr is null || instance.SubnetId is not null)
        {
            return $"the stack creates its VPC, and so the subnet too: give only 'subnetCidr', a part of {whole}";
        }

        var range = Cidr.Parse(instance.SubnetCidr);
        if (!whole.Contains(range) || range.Length > 28)
        {
            return $"{range} cannot be a subnet: use a part of {whole}, /28 or larger";
        }

        bool isNew = subnets.Add(range);
        return isNew && subnets.Count(range.Overlaps) > 1
            ? $"{range} overlaps another subnet: use the same range, or one that does not overlap"
            : null;
    }

    private static string? Problem(VolumeSpec volume, HashSet<string> devices)
    {
        if (Device().Match(volume.Device) is not { Success: true } match)
        {
            return $"{Wording.Quote(volume.Device)} is not a device for an extra volume: write one such as /dev/sdf";
        }

        if (!devices.Add(match.Groups[1].Value))
        {
            return $"two volumes use the device {volume.Device}: give each its own letter";
        }

        if (!Sizes.TryGetValue(volume.Type, out var size))
        {
            return $"{Wording.Quote(volume.Type)} is not a volume type: use {string.Join(", ", Sizes.Keys)}";
        }

        return volume switch
        {
            _ when volume.Size < size.Least || volume.Size > size.Most =>
                $"a {volume.Type} volume cannot have {volume.Size} GiB: use {size.Least} to {size.Most}",
            { Type: "io1" or "io2", Iops: null } => $"an {volume.Type} volume needs 'iops': add it",
            { Type: not ("io1" or "io2" or "gp3"), Iops: not null } =>
                $"a {volume.Type} volume takes no 'iops': remove it",
            _ => null,
        };
    }

    [GeneratedRegex(@"^[a-z][a-z0-9-]*\.[a-z0-9-]+\z")]
    private static partial Regex InstanceType();

    [GeneratedRegex(@"^/dev/(?:sd|xvd)([b-z]|[a-d][a-z])\z")]
    private static partial Regex Device();
}
