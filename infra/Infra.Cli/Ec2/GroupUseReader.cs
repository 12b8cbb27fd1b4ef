using Amazon.EC2.Model;
using Amazon.Runtime;
using Infra.Stacks.Live;

namespace Infra.Cli.Ec2;

/// <summary>
/// Asks what else depends on groups that are to be deleted. A role that was made before these questions may not ask
/// them, so one that fails is reported, and stops nothing.
/// </summary>
internal sealed class GroupUseReader(AwsSession session, IReadOnlyList<LiveGroup> groups)
{
    private readonly GroupUses uses = new([], []);
    private readonly AutoScaling autoScaling = new(session);

    public GroupUses Read()
    {
        const string BothLists = "ec2:DescribeLaunchTemplates and ec2:DescribeLaunchTemplateVersions";
        Ask("a launch template names it", BothLists, Templates);
        Ask("a launch configuration names it", "autoscaling:DescribeLaunchConfigurations", Configurations);
        Ask("a rule names it across a peering or transit gateway", "ec2:DescribeSecurityGroupReferences", References);
        Ask("it is associated with another VPC", "ec2:DescribeSecurityGroupVpcAssociations", Associations);
        return uses;
    }

    private void Ask(string question, string permission, Action read)
    {
        try
        {
            read();
        }
        catch (AmazonServiceException problem) when (Ec2Failure.IsDenied(problem))
        {
            uses.Unknown.Add($"whether {question}: allow {permission}");
        }
        catch (Exception problem) when (problem is InputException || Ec2Failure.Explain(problem, null) is not null)
        {
            uses.Unknown.Add($"whether {question}: {permission} failed ({Wording.Shorten(problem.Message, 200)})");
        }
    }

    // In the default VPC, a group may be given by its name.
    private IEnumerable<LiveGroup> Among(List<string> idsOrNames) =>
        groups.Where(group =>
            idsOrNames.Contains(group.Id)
            || (idsOrNames.Contains(group.Name, StringComparer.OrdinalIgnoreCase) && group.VpcId == DefaultVpc)
        );

    private string DefaultVpc => field ??= new Ec2Source(session).Vpcs().FirstOrDefault(vpc => vpc.IsDefault)?.Id ?? "";

    // Unless it is asked for them, EC2 hides the templates of managed services such as EKS.
    private void Templates()
    {
        var templates = Ec2Source.Pages(
            token =>
                session.Ec2.DescribeLaunchTemplatesAsync(new() { NextToken = token, IncludeManagedResources = true }),
            page => (page.LaunchTemplates, page.NextToken)
        );
        foreach (var template in templates)
        {
            var versions = Ec2Source.Pages(
                token =>
                    session.Ec2.DescribeLaunchTemplateVersionsAsync(
                        new()
                        {
                            LaunchTemplateId = template.LaunchTemplateId,
                            NextToken = token,
                            IncludeManagedResources = true,
                        }
                    ),
                page => (page.LaunchTemplateVersions, page.NextToken)
            );
            var naming = versions
                .SelectMany(one => Among(GroupsOf(one.LaunchTemplateData)), (one, group) => (one.VersionNumber, group))
                .ToLookup(use => use.group.Id, use => use.VersionNumber);
            uses.Found.AddRange(naming.Select(numbers => TemplateUse(numbers.Key, template, [.. numbers])));
        }
    }

    private static List<string> GroupsOf(ResponseLaunchTemplateData? data) =>
        [
            .. data?.SecurityGroupIds ?? [],
            .. data?.SecurityGroups ?? [],
            .. (data?.NetworkInterfaces ?? []).SelectMany(card => card.Groups ?? []),
        ];

    private GroupUse TemplateUse(string groupId, LaunchTemplate template, List<long?> versions)
    {
        string name = $"the launch template {template.LaunchTemplateName} ({template.LaunchTemplateId})";
        if (versions.Contains(template.DefaultVersionNumber) || versions.Contains(template.LatestVersionNumber))
        {
            return new(
                groupId,
                $"{name} names it, so the next launch would fail",
                "give the template a new version without the group, and make that the default"
            );
        }

        string? pinned = null;
        Ask($"Auto Scaling starts from an old version of {name}", "autoscaling:DescribeAutoScalingGroups", () =>
            pinned = autoScaling
                .TemplateVersions()
                .Find(use => use.TemplateId == template.LaunchTemplateId && versions.Exists(n => $"{n}" == use.Version))
                .Group
        );
        return pinned is null
            ? new(groupId, $"whether anything still starts from version {Wording.List(versions)} of {name}", null)
            : new(
                groupId,
                $"the Auto Scaling group {pinned} starts from an old version of {name}, which names it",
                "move that Auto Scaling group to a version without the group"
            );
    }

    private void Configurations() =>
        uses.Found.AddRange(
            from use in autoScaling.LaunchConfigurations()
            from named in Among([use.Group])
            select new GroupUse(
                named.Id,
                $"the launch configuration {use.Name} names it, so the next launch would fail",
                "move its Auto Scaling groups to a launch template or configuration without the group, and delete it"
            )
        );

    private void References()
    {
        var request = new DescribeSecurityGroupReferencesRequest { GroupId = [.. groups.Select(group => group.Id)] };
        var answer = session.Ec2.DescribeSecurityGroupReferencesAsync(request).GetAwaiter().GetResult();
        uses.Found.AddRange(
            from reference in answer.SecurityGroupReferenceSet ?? []
            where Among([reference.GroupId]).Any()
            let link = reference.VpcPeeringConnectionId is { Length: > 0 } id ? id : reference.TransitGatewayId
            select new GroupUse(
                reference.GroupId,
                $"a rule in {reference.ReferencingVpcId} names it across {link}, and would allow nothing any more",
                "have the owner of that VPC remove the rule first"
            )
        );
    }

    private void Associations()
    {
        var associations = Ec2Source.Pages(
            token => session.Ec2.DescribeSecurityGroupVpcAssociationsAsync(new() { NextToken = token }),
            page => (page.SecurityGroupVpcAssociations, page.NextToken)
        );
        uses.Found.AddRange(
            from link in associations
            where Among([link.GroupId]).Any(named => named.VpcId != link.VpcId)
            where link.State?.Value is not ("disassociated" or "association-failed")
            select new GroupUse(
                link.GroupId,
                $"it is associated with {link.VpcId}: its rules would be revoked, and then EC2 would refuse",
                $"run aws ec2 disassociate-security-group-vpc --group-id {link.GroupId} --vpc-id {link.VpcId} "
                    + $"--region {session.Region}"
            )
        );
    }
}
