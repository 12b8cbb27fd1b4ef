using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Operations.Live.Gate;

/// <summary>Says how far the replacement of a group has come, and what to do next.</summary>
internal static class Replacements
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        var plan = deployment.Plan;
        foreach (var (id, key) in deployment.Mode.Destroys ? [] : deployment.Keys)
        {
            if (plan.Succession.Next(key) is not { } successor || plan.Succession.IsRetired(key))
            {
                continue;
            }

            var all = new DiagnosticBag().Try(null, () => deployment.Interfaces);
            result.Warnings.Warn(
                Codes.Succession,
                plan.Group(key)?.Location,
                all?.Where(one => one.GroupIds.Contains(id)).ToList() switch
                {
                    null => $"sgctl cannot tell which interfaces have '{key}': move them to '{successor}'",
                    [] => $"no interface has '{key}': once this is deployed, give it 'retired: true'",
                    var left => $"'{key}' is still on {Wording.List(left, 20)}: once this is deployed, give them "
                        + $"'{successor}' in its place, and then give '{key}' the setting 'retired: true'",
                }
            );
        }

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
}
