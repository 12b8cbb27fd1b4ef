using Infra.Core.Spec;

namespace Infra.Core.Planning.Checks;

/// <summary>Checks that no group both revokes other rules and expects some.</summary>
internal static class OwnershipCheck
{
    public static void Run(PlanContext context, List<PlannedGroup> groups)
    {
        var spec = context.Spec;
        foreach (var foreign in spec.ForeignRules)
        {
            var place = foreign.Location ?? spec.Loaded.Places.Of("foreignRules");
            var revoking = groups.FindAll(group =>
                foreign.Covers(group.Key, group.Name) && WantsExclusive(spec, group.Key)
            );
            if (foreign is { Group: null, Description: null, Tag: null })
            {
                context.Diagnostics.Error(
                    Codes.Ownership,
                    place,
                    "this entry of 'foreignRules' would match every rule: give a 'group', 'description' or 'tag'"
                );
            }
            else if (revoking.Count > 0)
            {
                context.Diagnostics.Error(
                    Codes.Ownership,
                    place,
                    "'exclusive' would revoke these foreign rules in "
                        + $"{Wording.List(revoking.Select(group => group.Key))}: turn it off there, or limit this "
                        + "entry of 'foreignRules' to other groups with 'group'"
                );
            }
        }
    }

    private static bool WantsExclusive(StackSpec spec, string key) =>
        spec.Groups.FirstOrDefault(group => group.Key == key)?.Exclusive ?? spec.Exclusive;
}
