using System.Text.RegularExpressions;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Uses the switch that a module has for its group, so that the module itself needs no edit. For the EKS module, the
/// call gets <c>create_node_security_group = false</c>, and the group's ID as <c>node_security_group_id</c>.
/// </summary>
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
    public static bool Set(TerraformCode code, HclBlock call, List<StateResource> going, AdoptedChoice choice)
    {
        var blocks = code.Folder(call) is { } folder ? code.Blocks(folder) : [];
        if (!going.TrueForAll(resource => resource.Steps.Count == 2))
        {
            return false;
        }

        var groups = going
            .Where(resource => resource.Group is not null)
            .GroupBy(resource => resource.Steps[1].Block)
            .Select(same => (Resources: same.ToList(), Switch: SwitchOf(same.First().Steps[1], blocks, going)))
            .ToList();
        if (groups.Count == 0 || groups.Exists(group => group.Switch is null))
        {
            return false;
        }

        groups.ForEach(group => Set(call, group.Switch!, group.Resources, choice));
        return true;
    }

    private static void Set(HclBlock call, Switch own, List<StateResource> groups, AdoptedChoice choice)
    {
        bool isSetAlready = call[own.Name]?.Text.Contains(SwitchEdits.Variable, StringComparison.Ordinal) == true;
        if (isSetAlready)
        {
            return;
        }

        call.Set(own.Name, choice.Write(groups, AdoptedValue.False, call[own.Name]?.Text ?? "true"));
        if (own.Input == "security_groups")
        {
            string more = choice.Write(groups, AdoptedValue.ListOfGroupId, "[]");
            call.Wrap(own.Input, more, $"concat({more}, ", ")");
        }
        else if (own.Input is not null)
        {
            call.Set(own.Input, choice.Write(groups, AdoptedValue.GroupId, call[own.Input]?.Text ?? "\"\""));
        }
    }

    private static Switch? SwitchOf(AddressStep group, List<HclBlock> module, List<StateResource> going)
    {
        bool Declares(string name) => module.Exists(block => block.Address == $"variable.{name}");
        foreach (var (resource, name, input) in Known)
        {
            if (resource == group.Name && Declares(name) && Declares(input))
            {
                return new(name, input);
            }
        }

        // Any 'count = var.NAME ? 1 : 0' will do, if only the adopted resources use that variable or the group.
        var plain = PlainSwitch().Match(module.Find(block => block.Address == group.Block)?["count"]?.Text ?? "");
        if (!plain.Success)
        {
            return null;
        }

        string variable = plain.Groups[1].Value;
        var uses = HclReference
            .To(group.Block, module)
            .Where(use => !use.Owner.Address.StartsWith("output.", StringComparison.Ordinal))
            .Concat(HclReference.To($"var.{variable}", module));
        bool IsAdopted(HclBlock block) => going.Exists(resource => resource.Steps[1].Block == block.Address);
        return uses.All(use => IsAdopted(use.Owner)) ? new(variable, Input: null) : null;
    }

    [GeneratedRegex(@"^var\.([\w-]+)\s*\?\s*1\s*:\s*0$")]
    private static partial Regex PlainSwitch();

    /// <param name="Name">The variable that says whether the module creates its group.</param>
    /// <param name="Input">The variable that gives it a group in place of that one, if it has such.</param>
    private sealed record Switch(string Name, string? Input);
}
