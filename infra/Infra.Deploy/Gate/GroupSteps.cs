using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>Checks the steps that create, import and delete groups.</summary>
internal sealed class GroupSteps(Deployment deployment)
{
    private readonly GateResult result = new();
    private readonly LiveValues values = new(deployment.Plan.Spec, deployment.Live);

    public GateResult Check()
    {
        foreach (var step in deployment.Preview.Steps.Where(step => step.IsGroup))
        {
            if (step.Imports && !deployment.Groups.ContainsKey(step.New!.ImportId ?? ""))
            {
                result.Block(
                    BlockerKind.Gone,
                    step,
                    $"'{step.Name}' is to be imported, and {step.New.ImportId} is not in EC2",
                    "check the account and the region, or take the group out of the import file"
                );
            }

            if (step.Type == PulumiNames.DefaultGroup)
            {
                CheckDefault(step);
                continue;
            }

            if (step.Creates)
            {
                CheckName(step);
            }

            if (step.Deletes && step.Old!.Id is { } id && deployment.Groups.ContainsKey(id))
            {
                if (deployment.ExistingIds.Contains(id))
                {
                    result.Block(
                        BlockerKind.Named,
                        step,
                        $"{deployment.NameOf(id)} is to be deleted, since the stack has it, and 'id' says that "
                            + "other code owns it",
                        $"to hand it over, run pulumi state delete --force --target-dependents {Shell.Quote(step.Urn)}"
                    );
                }

                CheckAttached(step, id);
                CheckNamed(step, id);
            }
        }

        CheckOtherUses([.. deployment.Groups.Values.Where(group => deployment.IsGoing(group.Id))]);
        foreach (var (id, step) in deployment.Deleted.Where(deleted => deleted.Value.Type == PulumiNames.Vpc))
        {
            CheckEmpty(step, id);
        }

        return result;
    }

    private void CheckOtherUses(List<LiveGroup> going)
    {
        if (going.Count == 0)
        {
            return;
        }

        var uses = deployment.Live.Uses(going);
        foreach (var (id, what, fix) in uses.Found)
        {
            var step = deployment.Deleted[id];
            if (fix is null)
            {
                result.NotCompared.Add($"{deployment.NameOf(id)}: sgctl cannot tell {what}");
            }
            else
            {
                result.Block(BlockerKind.Used, step, $"{deployment.NameOf(id)} is to be {Fate(step)}, and {what}", fix);
            }
        }

        string names = Wording.List(going.Select(group => deployment.NameOf(group.Id)));
        result.NotCompared.AddRange(uses.Unknown.Select(question => $"{names}: sgctl cannot tell {question}"));
    }

    private void CheckEmpty(PreviewStep vpc, string id)
    {
        var inside = deployment
            .Groups.Values.Where(group => group.VpcId == id && !group.IsDefault)
            .Select(group => group.Id)
            .Concat(deployment.Live.Subnets().Where(subnet => subnet.VpcId == id).Select(subnet => subnet.Id))
            .Except(deployment.Deleted.Keys)
            .ToList();
        if (inside.Count > 0)
        {
            result.Block(
                BlockerKind.Used,
                vpc,
                $"{id} is to be {Fate(vpc)}, and still holds {Wording.List(inside)}: the stack's groups would be "
                    + "deleted, and then EC2 would refuse",
                "delete those first"
            );
        }
    }

    private void CheckName(PreviewStep step)
    {
        string? vpcId = step.New!.Known("vpcId");
        bool isNewVpc = vpcId is null && step.New.Has("vpcId");
        if (isNewVpc || step.New.Known("name") is not { } name || values.GroupNamed(name, vpcId) is not { } holder)
        {
            return;
        }

        string fix = $"set another 'name', or take that group over with 'sgctl adopt --group-id {holder.Id}'";
        if (deployment.Deleted.TryGetValue(holder.Id, out var old))
        {
            fix =
                old.Urn == step.Urn
                    ? "a replacement is created first, so give it another 'name'"
                    : $"give '{step.Name}' the key 'renamedFrom: {old.Name}'";
        }

        result.Block(
            BlockerKind.Name,
            step,
            $"the name {Wording.Quote(name)} of the new group '{step.Name}' is taken by {holder.Id}",
            fix
        );
    }

    // Taking the default group over revokes all of its rules first.
    private void CheckDefault(PreviewStep step)
    {
        if (
            !step.Creates
            || step.New!.Known("vpcId") is not { } vpcId
            || values.GroupNamed("default", vpcId) is not { } group
        )
        {
            return;
        }

        var users = deployment.Interfaces.Where(found => found.GroupIds.Contains(group.Id)).ToList();
        if (users.Count > 0 && deployment.Live.Rules([group.Id]).Count > 0)
        {
            result.Block(
                BlockerKind.Attached,
                step,
                $"every rule of the default group {group.Id} would be revoked, and it is attached to "
                    + $"{Wording.List(users)}",
                $"take it over with 'sgctl adopt --group-id {group.Id}', which keeps its rules"
            );
        }
    }

    private void CheckAttached(PreviewStep step, string id)
    {
        var users = deployment.Interfaces.Where(found => found.GroupIds.Contains(id) && !Leaves(found, id)).ToList();
        if (users.Count > 0)
        {
            result.Block(
                BlockerKind.Attached,
                step,
                $"{deployment.NameOf(id)} is to be {Fate(step)}, and is attached to {Wording.List(users)}: its "
                    + "rules would be revoked, and then EC2 would refuse",
                FixForAttached(step.Name)
            );
        }
        else if (deployment.Live.Region is null)
        {
            result.NotCompared.Add(
                $"whether EKS, ECS or Lambda uses {deployment.NameOf(id)}, unless the interfaces were saved with "
                    + "--include-managed-resources"
            );
        }
    }

    private string FixForAttached(string key)
    {
        if (!deployment.Plan.Retired.TryGetValue(key, out string? successor))
        {
            return "move those interfaces to another group first";
        }

        bool successorExists = deployment.Keys.ContainsValue(successor);
        return successorExists ? $"give them '{successor}' in its place first" : Succession.FirstStep(key);
    }

    // An instance of this stack that is deleted, or given other groups, lets go before the group is deleted.
    private bool Leaves(LiveInterface found, string groupId) =>
        found.InstanceId is { } instance
        && deployment.Preview.Steps.Exists(step =>
            step.Type == PulumiNames.Instance
            && step.Old?.Id == instance
            && (
                step.Deletes
                || (step.Updates && step.New!.Items("vpcSecurityGroupIds").All(item => item.ToString() != groupId))
            )
        );

    private void CheckNamed(PreviewStep step, string id)
    {
        var redirected = deployment
            .Preview.Steps.Where(other =>
                other is { IsRule: true, Updates: true } && other.New!.Known("referencedSecurityGroupId") != id
            )
            .Select(other => other.Old!.Id)
            .ToHashSet();
        foreach (var rule in deployment.Rules.Values.Where(rule => rule.Rule.Peer.BareId == id))
        {
            if (
                deployment.Deleted.ContainsKey(rule.Id!)
                || deployment.Deleted.ContainsKey(rule.Rule.Group)
                || redirected.Contains(rule.Id)
            )
            {
                continue;
            }

            // Where another stack is about to revoke the rule, the group waits for that.
            var owner = deployment.Others?.OwnerOf(rule);
            if (owner is { IsGoing: true } && step.Op == "delete" && !deployment.Mode.Destroys)
            {
                continue;
            }

            result.Block(
                BlockerKind.Named,
                step,
                $"{deployment.NameOf(id)} is to be {Fate(step)}, and the rule {rule.Id} of "
                    + $"{deployment.NameOf(rule.Rule.Group)} names it",
                owner is null
                    ? $"have its owner remove that rule first, or run {rule.RevokeCommand(deployment.Live.Region)}"
                    : $"that rule belongs to {owner.Stack}: remove it from that stack's files, and deploy that stack "
                        + "first"
            );
        }
    }

    private static string Fate(PreviewStep step) => step.Op == "delete" ? "deleted" : "replaced";
}
