using Infra.Deploy.Engine;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>Checks that the preview can be understood, and that it is about the EC2 that was read.</summary>
internal sealed class Evidence(Deployment deployment)
{
    private readonly GateResult result = new();
    private readonly PulumiPreview preview = deployment.Preview;

    /// <summary>Where this blocks, the other checks have nothing to go by.</summary>
    public GateResult Check()
    {
        if (preview.MayBeCorrupt)
        {
            result.Blockers.Add(
                new(
                    BlockerKind.Preview,
                    null,
                    "Pulumi says that the stack's state may be corrupt",
                    "run 'pulumi refresh', and preview again"
                )
            );
        }

        foreach (var step in preview.Steps.Where(step => !step.HasKnownOp))
        {
            result.Block(
                BlockerKind.Preview,
                step,
                $"sgctl cannot tell what the step {Wording.Quote(step.Op)} does to {step.Name}",
                "upgrade sgctl, or review the step yourself and run 'pulumi up'"
            );
        }

        CheckGroups();
        CheckVpcs();
        return result;
    }

    private void CheckGroups()
    {
        // After a refresh, a group that was deleted by hand is created again.
        var recreated = preview
            .Steps.Where(step => step is { IsGroup: true, Op: "create" })
            .Select(step => step.Name)
            .ToHashSet();
        var staying = preview.GroupIds.Where(group => !recreated.Contains(group.Key)).Select(group => group.Value);
        var written = preview.Steps.Where(step => step is { IsGroup: true, WritesToAws: true });
        var held = staying.Union(written.Select(step => step.Old?.Id).OfType<string>()).ToList();
        var unseen = held.FindAll(id => !deployment.Groups.ContainsKey(id));

        // One group that is found proves the account and the region. A missing one then matters only if it is written.
        if (unseen.Count < held.Count)
        {
            unseen = unseen.FindAll(IsWritten);
        }

        if (unseen.Count > 0)
        {
            BlockAsNotFound(
                $"Pulumi holds {Wording.List(unseen.Select(deployment.NameOf))}",
                ". If groups were deleted by hand, run 'sgctl deploy --refresh'"
            );
        }
    }

    private bool IsWritten(string groupId) =>
        deployment.Deleted.ContainsKey(groupId)
        || preview.Steps.Exists(step =>
            step.WritesToAws && (step.Old?.Id == groupId || step.Old?.Known("securityGroupId") == groupId)
        );

    // A first deployment holds no group yet. Its VPC is then the evidence.
    private void CheckVpcs()
    {
        var unseen = preview
            .Steps.Where(step => step is { IsGroup: true, Creates: true })
            .Select(step => step.New!.Known("vpcId"))
            .OfType<string>()
            .Except(deployment.Groups.Values.Select(group => group.VpcId))
            .ToList();
        if (unseen.Count > 0 && result.Blockers.Count == 0)
        {
            var vpcs = deployment.Live.TryVpcs() ?? [];
            if (unseen.Except(vpcs.Select(vpc => vpc.Id)).ToList() is [_, ..] missing)
            {
                BlockAsNotFound($"new groups go to {Wording.List(missing)}", ", and check the VPC's ID");
            }
        }
    }

    private void BlockAsNotFound(string what, string otherwise) =>
        result.Blockers.Add(
            new(
                BlockerKind.Account,
                null,
                $"{what}, which sgctl does not find in {deployment.Live.Region ?? "the saved output"}, so it cannot "
                    + "tell what the deployment would do",
                "give sgctl the account and the region that Pulumi uses, for an ESC environment with 'pulumi env "
                    + $"run'{otherwise}"
            )
        );
}
