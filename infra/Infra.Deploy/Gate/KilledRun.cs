using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>
/// Finds what a killed run created in EC2 before Pulumi could record it. Say that <c>pulumi up</c> is killed just after
/// it has created the rule for tcp/22, and the row is then removed. Pulumi does not know the rule, so no step revokes
/// it, and the port would stay open.
/// Two records help: the state's pending operations, and the list of rule names that each set saves before its rules
/// are created.
/// </summary>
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

    // A rule can be imported afterwards, but a VPC or a group would be created twice, or stay behind.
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

    // Only the rules whose rows are gone. One that still has its row is imported by this deployment.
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

        // The name of a rule with a secret peer ends in @VARIABLE, so it is compared by what stands before that.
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
                $"an interrupted run has left {Wording.Count(left.Count, "rule")} that the files no longer have and "
                    + "Pulumi does not hold, so they would stay open: "
                    + Wording.List(left.Select(rule => rule.Id)),
                $"run {string.Join(" && ", commands)}"
            );
        }
    }
}
