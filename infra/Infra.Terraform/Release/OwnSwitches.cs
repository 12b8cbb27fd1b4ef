using System.Text.RegularExpressions;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>Gives an argument's value, as code that holds for these groups alone.</summary>
/// <param name="groups">The adopted instances of one resource in the module.</param>
/// <param name="adopted">Gives the value from a group's ID.</param>
/// <param name="otherwise">The value where the group is not adopted.</param>
internal delegate string Choice(List<StateResource> groups, Func<Func<string>, string> adopted, string otherwise);

/// <summary>Sets the switches that a module has for its groups, so that it needs no edit itself.</summary>
internal static partial class OwnSwitches
{
    // The ALB and EKS modules of terraform-aws-modules. A module is known by its variables, so that a copy of it is
    // too.
    private static readonly (string Resource, string Switch, string Input)[] Known =
    [
        ("this", "create_security_group", "security_groups"),
        ("node", "create_node_security_group", "node_security_group_id"),
        ("cluster", "create_cluster_security_group", "cluster_security_group_id"),
        ("cluster", "create_security_group", "security_group_id"),
    ];

    /// <summary>Gives false, and edits nothing, unless each group has such a switch.</summary>
    public static bool Set(TerraformCode code, HclBlock call, List<StateResource> going, Choice choose)
    {
        var blocks = code.Folder(call) is { } folder ? code.Blocks(folder) : [];
        if (!going.TrueForAll(resource => resource.Steps.Count == 2))
        {
            return false;
        }

        bool Declares(string name) => blocks.Exists(block => block.Address == $"variable.{name}");
        (string Switch, string? Input)? SwitchOf(AddressStep step)
        {
            if (
                Array.Find(Known, known =>
                    known.Resource == step.Name && Declares(known.Switch) && Declares(known.Input)
                ) is
                ({ }, var name, var input)
            )
            {
                return (name, input);
            }

            // Any other switch will do, if nothing else in the module uses it or the group.
            var users = HclReference
                .To(step.Block, blocks)
                .Where(use => !use.Owner.Address.StartsWith("output.", StringComparison.Ordinal));
            return
                PlainSwitch().Match(blocks.Find(block => block.Address == step.Block)?["count"]?.Text ?? "")
                    is { Success: true } plain
                && users
                    .Concat(HclReference.To($"var.{plain.Groups[1].Value}", blocks))
                    .All(use => going.Exists(resource => resource.Steps[1].Block == use.Owner.Address))
                ? (plain.Groups[1].Value, null)
                : null;
        }

        var groups = going
            .Where(resource => resource.Group is not null)
            .GroupBy(resource => resource.Steps[1].Block)
            .Select(same => (Resources: same.ToList(), Found: SwitchOf(same.First().Steps[1])))
            .ToList();
        if (groups.Count == 0 || groups.Exists(group => group.Found is null))
        {
            return false;
        }

        foreach (var (resources, (name, input)) in groups.Select(group => (group.Resources, group.Found!.Value)))
        {
            if (call[name]?.Text.Contains(SwitchEdits.Variable, StringComparison.Ordinal) == true)
            {
                continue;
            }

            call.Set(name, choose(resources, _ => "false", call[name]?.Text ?? "true"));
            if (input == "security_groups")
            {
                string more = choose(resources, id => $"[{id()}]", "[]");
                call.Wrap(input, more, $"concat({more}, ", ")");
            }
            else if (input is not null)
            {
                call.Set(input, choose(resources, id => id(), call[input]?.Text ?? "\"\""));
            }
        }

        return true;
    }

    [GeneratedRegex(@"^var\.([\w-]+)\s*\?\s*1\s*:\s*0$")]
    private static partial Regex PlainSwitch();
}
