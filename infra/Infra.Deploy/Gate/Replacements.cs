using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>Says how far the replacement of a group has come, and what to do next.</summary>
internal static class Replacements
{
    public static GateResult Check(Deployment deployment)
    {
        var (plan, result) = (deployment.Plan, new GateResult());
        foreach (var (id, key) in deployment.Mode.Destroys ? [] : deployment.Keys)
        {
            if (plan.Succession.Next(key) is { } successor && !plan.Succession.IsRetired(key))
            {
                string step = NotAdmitted(deployment, id, key, successor) ?? NextStep(deployment, id, key, successor);
                result.Warnings.Warn(Codes.Succession, plan.Group(key)?.Location, step);
            }
        }

        CheckRetiredElsewhere(deployment, result);
        return result;
    }

    /// <summary>The way on where protection stops the preview, if it is of a group that is to be replaced.</summary>
    public static string? WayOn(Plan plan, PulumiState state)
    {
        foreach (var held in state.Resources.Where(held => held.IsGroup && held.Json.Flag("protect")))
        {
            if (plan.Retired.ContainsKey(held.Name))
            {
                return Succession.FirstStep(held.Name);
            }

            var inputs = held.Json.Child("inputs");
            if (
                plan.GroupOnceCalled(held.Name) is { } group
                && (inputs?.Text("name"), inputs?.Text("description")) is ({ } name, { } description)
                && (name, description) != (group.Name, group.Description)
            )
            {
                return $"EC2 cannot change the name or description of '{group.Key}'. "
                    + Succession.Advice(group.Key, (name, description), (group.Name, group.Description));
            }
        }

        return null;
    }

    private static string NextStep(Deployment deployment, string id, string key, string successor) =>
        deployment.TryMembersOf(id) switch
        {
            null => $"sgctl cannot tell which interfaces have '{key}': move them to '{successor}'",
            [] => $"no interface has '{key}': once this is deployed, give it 'retired: true'",
            var left => $"'{key}' is still on {Wording.List(left, 20)}: once this is deployed, give them "
                + $"'{successor}' in its place, and then give '{key}' the setting 'retired: true'",
        };

    // A member that moves loses each flow whose other end names the old group alone.
    private static string? NotAdmitted(Deployment deployment, string id, string key, string successor)
    {
        var ends = deployment.Others?.EndsOutsideTheRun() ?? [];
        string? successorId = deployment.Keys.FirstOrDefault(group => group.Value == successor).Key;
        List<string> lacking =
        [
            .. ends.Where(end => end.Unopened.Exists(rule => rule.Key == successor)).Select(end => end.Stack),
            .. from other in deployment.Groups.Values
            where other.PeerIds.Contains(id) && !other.PeerIds.Contains(successorId)
            where !deployment.Keys.ContainsKey(other.Id) && deployment.Others?.GroupWith(other.Id) is null
            select $"the group {other.Id} ({other.Name})",
        ];
        if (lacking.Count > 0)
        {
            return $"do not move the members of '{key}' to '{successor}' yet, since that would cut them off from "
                + $"{Wording.List(lacking, 20)}, whose rules name only '{key}': have those rules deployed for "
                + $"'{successor}' too, and then run this again";
        }

        var unknown = ends.Where(end => end.Unknown is not null).Select(end => end.Stack).ToList();
        return unknown.Count == 0
            ? null
            : $"sgctl cannot tell whether the rules of {Wording.List(unknown, 20)} admit '{successor}' yet: make sure "
                + $"of that. Then move the members of '{key}' to it, and give '{key}' the setting 'retired: true'";
    }

    // The other stack's own gate would see this too, but it may be deployed later.
    private static void CheckRetiredElsewhere(Deployment deployment, GateResult result)
    {
        var peers = deployment.Changes.Traffic.ClosedRules().Values.Select(row => row.Rule.Peer).Distinct();
        foreach (var peer in peers)
        {
            if (deployment.OtherGroupOf(peer) is not { IsRetired: true } group)
            {
                continue;
            }

            var successors = deployment
                .Plan.Remotes.Where(same => same.Key.StackName == group.Stack)
                .Where(same => group.Plan.Succession.Holders(same.Key.Key).Contains(group.Plan.Retired[group.Key]))
                .SelectMany(same => same.Select(named => named.BareId));
            var members = deployment.Groups.ContainsKey(peer.BareId) ? deployment.TryMembersOf(peer.BareId) : null;
            if (members is null)
            {
                result.NotCompared.Add($"whether the retired group {group} still has members");
            }
            else if (members.FindAll(member => !member.GroupIds.Intersect(successors).Any()) is [_, ..] left)
            {
                result.Blockers.Add(
                    new(
                        BlockerKind.Attached,
                        null,
                        $"{group} is retired, so this revokes its rules, and it is attached to {Wording.List(left)}",
                        $"give them '{group.Plan.Retired[group.Key]}' in its place first"
                    )
                );
            }
        }
    }
}
