using Infra.Core.Planning;
using Infra.Stacks.Live;

namespace Infra.Deploy.Runs;

/// <summary>
/// Looks in EC2 for a stack of which Pulumi has nothing. Another backend or default organization simply has no such
/// stack, and deploying there would make a second VPC, or give the groups a second owner.
/// </summary>
internal static class DeployedAlready
{
    /// <summary>The signs in words, or null where there are none.</summary>
    /// <param name="plan">The stack as the files give it.</param>
    /// <param name="live">EC2.</param>
    /// <param name="adopts">Whether live groups are being adopted, so that finding them says nothing.</param>
    public static string? Signs(Plan plan, ILiveSource live, bool adopts)
    {
        var signs = new List<string>();
        if (plan.Groups.FirstOrDefault(group => group is { ImportId: not null, IsPending: false }) is { } adopted)
        {
            signs.Add($"{plan.Spec.Adopted} says that it has imported {adopted.ImportId}");
        }

        string name = Planner.VpcName(plan.Spec);
        var vpcs = plan.Vpc.Cidr is null ? [] : live.TryVpcs() ?? [];
        signs.AddRange(
            vpcs.Where(vpc => vpc.Range == plan.Vpc.Cidr && vpc.Name == name)
                .Select(vpc => $"{vpc.Id} has the range and the name of its VPC")
        );
        var values = new LiveValues(plan.Spec, live);
        signs.AddRange(
            from own in adopts ? [] : plan.Groups
            where own is { KnownId: null, IsDefault: false } && (plan.Vpc.Cidr is null || own.VpcId is not null)
            let found = values.GroupNamed(own.Name, own.VpcId)
            where found?.Description == own.Description
            select $"{found!.Id} has the name and the description of '{own.Key}'"
        );
        return signs.Count == 0 ? null : Wording.List(signs, 3);
    }
}
