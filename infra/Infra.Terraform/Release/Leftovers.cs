using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>Finds what stays in a root module once its edits are staged, and may mislead.</summary>
internal static class Leftovers
{
    public static IEnumerable<(string File, string Text)> Find(
        TerraformCode code,
        TerraformState state,
        List<StateResource> going
    ) => IdleRules(code, state, going).Concat(UnusedLocals(code));

    // It has no instance today, and would write to Pulumi's group once it has one.
    private static IEnumerable<(string, string)> IdleRules(
        TerraformCode code,
        TerraformState state,
        List<StateResource> going
    )
    {
        var held = state.Dependencies.Keys.Select(Address.Block).ToHashSet();
        var groups = going.Where(resource => resource.Group is not null).Select(one => one.Steps[0].Block).Distinct();
        return groups
            .SelectMany(group => HclReference.To(group, code.Root))
            .Where(use => StateResource.IsOurs(use.Owner.Address.Split('.')[0]))
            .Where(use => use.Argument?.Name == "security_group_id")
            .Where(use => !held.Contains(use.Owner.Address))
            .Select(use =>
                (
                    use.Place.File,
                    $"{use.Owner.Address} is switched off here, and once it is on it writes to a group that Pulumi "
                        + "owns: replace it with a row in the stack"
                )
            );
    }

    private static IEnumerable<(string, string)> UnusedLocals(TerraformCode code)
    {
        var blocks = code.Root.ToLookup(block => block.IsDeleted);
        bool IsLeft(string name) =>
            HclReference.To(name, blocks[true]).Any() && !HclReference.To(name, blocks[false]).Any();
        return code
            .Root.Where(block => block.Address == "locals")
            .SelectMany(block => block.Arguments.Select(local => (block.File.Path, Name: $"local.{local.Name}")))
            .Where(local => IsLeft(local.Name))
            .Select(local =>
                (local.Path, $"only the deleted blocks used {local.Name}, so editing it does nothing now: remove it")
            );
    }
}
