using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Keeps a group from getting a second owner.</summary>
internal static class OtherOwners
{
    private static readonly (string Mark, string Owner)[] Marks =
    [
        ("aws:cloudformation:", "CloudFormation"),
        ("aws:eks:", "EKS"),
        ("kubernetes.io/cluster/", "Kubernetes"),
        ("elbv2.k8s.aws/", "the load balancer controller"),
        ("elasticbeanstalk:", "Elastic Beanstalk"),
        ("terraform", "Terraform"),
        ("opentofu", "OpenTofu"),
        ("ansible", "Ansible"),
        ("crossplane", "Crossplane"),
    ];

    /// <summary>Refuses a group that another stack of the project has created.</summary>
    public static void RefuseCreated(ProjectFiles files, string stack, List<Candidate> candidates, ILiveSource live)
    {
        foreach (
            string name in new PulumiProject(files, new()).Stacks.Where(name =>
                name != stack && candidates.Exists(found => found.Resource is null)
            )
        )
        {
            var spec = StackLoader.Load(files, name);
            var groups =
                (spec.Loaded.Provider.Region ?? live.Region) == live.Region
                    ? Planner.PlanWithoutFindings(spec).Plan?.Groups ?? []
                    : [];
            foreach (
                var (found, own) in candidates
                    .Where(found => found.Resource is null)
                    .Join(
                        groups.Where(group => group is { ImportId: null, IsDefault: false }),
                        found => (found.Group.Name, found.Group.Description),
                        own => (own.Name, own.Description),
                        (found, own) => (found.Group, own)
                    )
            )
            {
                if (new LiveValues(spec, live).GroupNamed(own.Name, own.VpcId)?.Id == found.Id)
                {
                    throw Taken(found.Id, name, own.Key);
                }
            }
        }
    }

    public static InputException Taken(string id, string stack, string key) =>
        new(AdoptionMessages.GroupOfOtherStack(id, key, stack));

    /// <summary>
    /// Warns where a group that is in no state shows signs of other code, and of tags that Terraform keeps.
    /// </summary>
    public static void Warn(
        List<Candidate> candidates,
        IEnumerable<TerraformState> states,
        ICollection<string> ownIds,
        DiagnosticBag diagnostics
    )
    {
        foreach (
            var group in candidates
                .Where(found => found.Resource is null && !ownIds.Contains(found.Group.Id))
                .Select(found => found.Group)
        )
        {
            string signs = string.Join(' ', [group.Description, TagSet.Format(group.Tags), .. group.AwsTags.Keys]);
            if (
                Array.Find(Marks, mark => signs.Contains(mark.Mark, StringComparison.OrdinalIgnoreCase)).Owner is
                { } owner
            )
            {
                diagnostics.Warn(null, AdoptionMessages.MayHaveOtherOwner(owner, group.Id));
            }
        }

        foreach (var state in states)
        {
            foreach (var (address, id) in state.Tags.Where(tag => candidates.Exists(found => found.Group.Id == tag.Id)))
            {
                diagnostics.Warn(state.Location, AdoptionMessages.TagStaysWithTerraform(address, id));
            }
        }
    }
}
