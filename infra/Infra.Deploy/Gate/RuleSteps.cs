using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>Checks the steps of rules against the rules that are live.</summary>
internal sealed class RuleSteps(Deployment deployment)
{
    private readonly GateResult result = new();
    private readonly ILookup<Rule, LiveRule> live = deployment.Rules.Values.ToLookup(rule => rule.Identity);
    private readonly Dictionary<Rule, PreviewStep> written = [];

    public GateResult Check()
    {
        foreach (var step in deployment.Preview.Steps.Where(step => step.IsRule))
        {
            if (step.Imports)
            {
                CheckImport(step);
            }
            else if (step.Updates && !deployment.Rules.ContainsKey(step.Old!.Id ?? ""))
            {
                result.Block(
                    BlockerKind.Gone,
                    step,
                    $"{step.Name} is to be updated, and {step.Old.Id} is no longer in EC2",
                    "preview and deploy with --refresh, which creates it again"
                );
            }
            else if (step.Creates || step.Updates)
            {
                CheckWrite(step);
            }
        }

        return result;
    }

    private void CheckImport(PreviewStep step)
    {
        if (!deployment.Rules.TryGetValue(step.New!.ImportId ?? "", out var found))
        {
            result.Block(
                BlockerKind.Gone,
                step,
                $"{step.Name} is to be imported, and {step.New.ImportId} is no longer in EC2",
                "remove its row, and adopt its group again"
            );
        }
        else if (OtherHolder(step, found.Id!) is { } holder)
        {
            result.Block(
                BlockerKind.Duplicate,
                step,
                $"{found.Id} would be imported as {step.Name}, and Pulumi holds it as {holder}: deleting either "
                    + "would revoke it",
                "restore the project's files from before the adoption, and adopt again"
            );
        }
        else if (found.WithHostBits is { } range)
        {
            result.Block(
                BlockerKind.Cutover,
                step,
                $"{step.Name} is {range} in EC2, which the provider refuses to import",
                found.HostBitsFix
            );
        }
        else if (deployment.RuleOf(step) is { } rule && rule != found.Identity)
        {
            result.Block(
                BlockerKind.Cutover,
                step,
                $"{found.Id} is now '{found.WithKeys(deployment.Keys)}' in EC2, and importing it as {step.Name} "
                    + "would change it",
                "change it back, or revoke it and add it as a new rule"
            );
        }
    }

    // The name under which Pulumi has the rule already, unless that is the step's own name, or a former one.
    private string? OtherHolder(PreviewStep step, string ruleId)
    {
        string? holder = deployment.Deleted.GetValueOrDefault(ruleId)?.Name ?? deployment.HolderOf(ruleId);
        bool isOwn = holder == step.Name || deployment.Row(step.Name)?.Aliases.Contains(holder) == true;
        return isOwn ? null : holder;
    }

    private void CheckWrite(PreviewStep step)
    {
        string? groupId = step.New!.Known("securityGroupId");
        if (groupId is not null && !deployment.Groups.ContainsKey(groupId))
        {
            result.Block(
                BlockerKind.Gone,
                step,
                $"{step.Name} belongs to {deployment.NameOf(groupId)}, which is not in EC2",
                "check the account and the region. If the group was deleted, preview and deploy with --refresh"
            );
            return;
        }

        if (deployment.RuleOf(step) is not { } rule)
        {
            if (step.New.IsSecret(step.New.PeerInput))
            {
                result.NotCompared.Add($"{step.Name}: its peer is a secret. --config-json gives the value");
            }

            return;
        }

        if (!written.TryAdd(rule, step))
        {
            result.Block(
                BlockerKind.Duplicate,
                step,
                $"{step.Name} and {written[rule].Name} are the same rule in EC2",
                "remove one of the two rows"
            );
        }
        else if (live[rule].FirstOrDefault(twin => !step.Updates || twin.Id != step.Old!.Id) is { } twin)
        {
            BlockDuplicate(step, twin);
        }
    }

    private void BlockDuplicate(PreviewStep step, LiveRule twin)
    {
        string message = $"{step.Name} is already live as {twin.Id}";
        string? holder = deployment.HolderOf(twin.Id!);
        if (deployment.Deleted.TryGetValue(twin.Id!, out var old) && old.Urn != step.Urn && !step.Updates)
        {
            result.Block(
                BlockerKind.Duplicate,
                step,
                $"{message}, under the name {old.Name}",
                $"run {PulumiNames.RenameCommand(deployment.Plan.Spec, old.Urn, step.Name)}"
            );
        }
        else if (old is not null || holder is not null)
        {
            result.Block(
                BlockerKind.Duplicate,
                step,
                $"{message}, which Pulumi holds as {old?.Name ?? holder}",
                "if both have a row, remove one. Otherwise 'sgctl diff' prints the commands that rename it"
            );
        }
        else if (deployment.ExistingIds.Contains(twin.Rule.Group))
        {
            result.Block(
                BlockerKind.Duplicate,
                step,
                $"{message}, in a group that other code owns",
                "if it is the owner's rule, remove the row. If a killed run left it, run "
                    + $"{twin.RevokeCommand(deployment.Live.Region)}"
            );
        }
        else
        {
            if (step.Op == "create" && twin.WithHostBits is null && deployment.Row(step.Name) is not null)
            {
                result.LiveRows[step.Name] = twin.Id!;
            }

            result.Block(
                BlockerKind.Duplicate,
                step,
                $"{message}, which Pulumi does not hold",
                $"import it with 'sgctl deploy' or 'sgctl adopt --group-id {twin.Rule.Group}', or accept a gap and run "
                    + $"{twin.RevokeCommand(deployment.Live.Region)}"
            );
        }
    }
}
