using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>Finds what a killed run has created, and Pulumi has no record of.</summary>
internal static class KilledRun
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        if (deployment.State is { } state)
        {
            result.Blockers.AddRange([.. LeftResources(deployment, state), .. LeftRules(deployment, state)]);
        }

        return result;
    }

    // Unlike a rule, these cannot be taken over. They would be created twice, or stay behind.
    private static IEnumerable<Blocker> LeftResources(Deployment deployment, PulumiState state)
    {
        var values = new LiveValues(deployment.Plan.Spec, deployment.Live);
        bool ownsVpc = deployment.Plan.Vpc.Cidr is not null;
        string region = deployment.Live.Region is { } name ? $" --region {Shell.Quote(name)}" : "";
        string? Delete(string command, string? id) =>
            id is null || state.ById.Contains(id) ? null : $"it is new, so run aws ec2 {command} {id}{region}";
        foreach (var held in state.Pending.Where(held => held is { Id: null, IsRule: false }))
        {
            var inputs = held.Json.Child("inputs");
            bool isImport = held.Json.Child("importID") is not null;
            string? fix = held.Type switch
            {
                _ when isImport || !held.Type.StartsWith("aws:", StringComparison.Ordinal) => null,
                PulumiNames.Exclusive or PulumiNames.DefaultGroup => null,
                PulumiNames.Vpc when ownsVpc => Delete("delete-vpc --vpc-id", values.VpcId),
                PulumiNames.Group => Delete(
                    "delete-security-group --group-id",
                    values.GroupNamed($"{inputs?.Child("name")}", inputs?.Child("vpcId")?.ToString())?.Id
                ),
                _ => "delete it if it is there, and run pulumi refresh --clear-pending-creates --stack "
                    + $"{Shell.Quote(deployment.Plan.Spec.Loaded.FullName)}",
            };
            if (fix is not null)
            {
                string message = $"a run was killed while it created {held.Name}, and Pulumi has no record of it";
                yield return new(BlockerKind.Killed, held.Name, message, fix);
            }
        }
    }

    // One that still has its row is imported. One whose row has gone would stay open, though the deployment ends well.
    private static IEnumerable<Blocker> LeftRules(Deployment deployment, PulumiState state)
    {
        var unrecorded = state
            .RulesByFile.SelectMany(names => names)
            .Concat(state.Pending.Where(held => held.IsRule).Select(held => held.Name))
            .Except(deployment.Preview.RuleIds.Keys)
            .Where(name => deployment.Row(name) is null)
            .ToHashSet();
        if (unrecorded.Count == 0)
        {
            yield break;
        }

        // A rule that is named by a variable does not show its peer.
        var slots = unrecorded.Where(name => name.Contains('@')).Select(name => name.Split('@')[0]).ToHashSet();
        bool IsLeft(Rule rule) =>
            unrecorded.Contains(ResourceNames.Of(rule)) || slots.Contains(ResourceNames.Of(rule, rule.Group, ""));
        var match = RuleMatch.ByContent(deployment.Plan, deployment.Keys);
        bool IsHandedOver(LiveRule rule) => !deployment.ExistingIds.Contains(rule.Rule.Group) && match.IsForeign(rule);
        var taken = deployment
            .Revoked.Select(rule => rule.Id)
            .Concat(new RuleSteps(deployment).Check().LiveRows.Values)
            .Concat(deployment.Preview.Steps.Select(step => step.New?.ImportId))
            .ToHashSet();
        var left = deployment
            .Rules.Values.Where(rule => !state.ById.Contains(rule.Id!) && !taken.Contains(rule.Id))
            .Where(rule => !deployment.IsGoing(rule.Rule.Group) && IsLeft(rule.WithKeys(deployment.Keys)))
            .Where(rule => !IsHandedOver(rule))
            .ToList();
        if (left.Count > 0)
        {
            var commands = left.GroupBy(rule => (rule.Rule.Group, rule.Rule.Direction))
                .Select(same => LiveRule.RevokeCommand([.. same], deployment.Live.Region));
            yield return new(
                BlockerKind.Killed,
                null,
                $"a run that did not end has left {Wording.Count(left.Count, "rule")} that the files no longer have "
                    + "and Pulumi does not hold, so they would stay open: "
                    + Wording.List(left.Select(rule => rule.Id)),
                $"run {string.Join(" && ", commands)}"
            );
        }
    }
}
