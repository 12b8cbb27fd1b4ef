using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>A group in the state of a stack, which has its full name.</summary>
internal sealed record GroupHolder(string Stack, HeldResource Group);

/// <summary>What the backend's stacks hold, and whether all of them could be read.</summary>
internal sealed record GroupHolders(List<GroupHolder> Found, bool IsComplete);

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

    /// <summary>Refuses a group that the files of another stack have, in this project or in its repository.</summary>
    public static void RefuseDeclared(StackSpec own, List<LiveGroup> groups, ILiveSource live)
    {
        string root = own.Files.Root;
        var others = Projects.RepositoryOf(root) is { } top && groups.Count > 0 ? Projects.Under(top) : [];
        foreach (var files in others.Select(folder => new DiskFiles(folder)).Prepend(own.Files))
        {
            var project = PulumiProject.TryRead(files);
            foreach (string name in groups.Count == 0 ? [] : project?.Stacks ?? [])
            {
                if (project!.Name != own.Loaded.Project)
                {
                    RefuseDeclaredIn(StackLoader.Load(files, name), $"{project.Name}/{name}", groups, live);
                }
                else if (files == own.Files && name != own.Stack)
                {
                    RefuseDeclaredIn(StackLoader.Load(files, name), name, groups, live);
                }
            }
        }
    }

    /// <summary>Refuses a group that the state of another stack has.</summary>
    public static void RefuseHeld(
        StackSpec own,
        List<LiveGroup> groups,
        AdoptRequest request,
        DiagnosticBag diagnostics
    )
    {
        var holders = groups.Count == 0 ? new([], true) : request.Holders([.. groups.Select(group => group.Id)]);
        foreach (var (stack, held) in holders.Found)
        {
            bool isOwn =
                (PulumiNames.ProjectOf(held.Urn), PulumiNames.StackOf(held.Urn)) == (own.Loaded.Project, own.Stack)
                && request.PulumiState()?.Owners(held.Id!).Count > 0;
            if (!isOwn)
            {
                throw new InputException(
                    Codes.ImportConflict,
                    $"{held.Id} is the group '{held.Name}' of the stack {stack}, and with two owners either could "
                        + $"delete it: to add rules to it here, set 'groups: {{ KEY: {{ id: {held.Id} }} }}'. To move "
                        + "it here, take it out of that stack's files, and run pulumi state delete --force "
                        + $"--target-dependents {Shell.Quote(held.Urn)} --stack {Shell.Quote(stack)}"
                );
            }
        }

        var unclaimed = groups.ExceptBy(holders.Found.Select(holder => holder.Group.Id), group => group.Id);
        foreach (var group in unclaimed.Where(group => group.Description == GroupPlanner.DefaultDescription))
        {
            string unseen = holders.IsComplete ? "in another backend" : "that sgctl could not read";
            diagnostics.Warn(
                Codes.OtherOwner,
                null,
                $"by its description, Pulumi made {group.Id}, and sgctl cannot tell whether a stack {unseen} holds it: "
                    + "make sure that none does, or either could delete it"
            );
        }
    }

    private static void RefuseDeclaredIn(StackSpec spec, string name, List<LiveGroup> groups, ILiveSource live)
    {
        bool isHere = (spec.Loaded.Provider.Region ?? live.Region) == live.Region;
        foreach (var own in (isHere ? Planner.PlanWithoutFindings(spec.ForReview()).Plan?.Groups : null) ?? [])
        {
            if (groups.Find(found => GroupOwners.Is(spec, own, found, live)) is { } taken)
            {
                throw Taken(taken.Id, name, own.Key);
            }
        }
    }

    public static InputException Taken(string id, string stack, string key) =>
        new(
            Codes.ImportConflict,
            $"{id} is the group '{key}' of the stack {stack}, and with two owners either could delete it: leave it "
                + $"out. To add rules to it here, set 'groups: {{ {key}: {{ id: {id} }} }}'"
        );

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
                diagnostics.Warn(
                    Codes.OtherOwner,
                    null,
                    $"by its description or tags, {owner} may own {group.Id}, and would revoke the rules that this "
                        + "stack adds: if it does, adopt it from there, or leave it there and add rules with 'groups: "
                        + $"{{ KEY: {{ id: {group.Id} }} }}'"
                );
            }
        }

        foreach (var state in states)
        {
            foreach (var (address, id) in state.Tags.Where(tag => candidates.Exists(found => found.Group.Id == tag.Id)))
            {
                diagnostics.Warn(
                    Codes.OtherOwner,
                    state.Location,
                    $"{address} stays with Terraform, and the stack keeps its tag on {id} too, so a change on one "
                        + "side is undone by the other: list the tag's key in 'aws:ignoreTags', or forget that "
                        + "resource with a 'removed' block"
                );
            }
        }
    }
}
