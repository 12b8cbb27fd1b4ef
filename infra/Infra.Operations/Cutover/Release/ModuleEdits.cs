using System.Text.RegularExpressions;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Release;

/// <summary>Switches adopted resources off in a module that must stay.</summary>
internal sealed partial class ModuleEdits(
    TerraformCode code,
    DataBlocks data,
    SwitchEdits switches,
    List<HandEdit> byHand
)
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

    /// <summary>Gives whether the module's outputs stay as they are.</summary>
    /// <param name="call">The module's block.</param>
    /// <param name="going">Its adopted resources, in instances that hold more.</param>
    public bool SwitchOff(HclBlock call, List<StateResource> going)
    {
        var blocks = code.Folder(call) is { } folder ? code.Blocks(folder) : [];
        if (going.TrueForAll(resource => resource.Steps.Count == 2) && UseSwitches(call, blocks, going))
        {
            return false;
        }

        if (TerraformCode.LocalFolder(call) is { } local && AddSwitch(call, code.Join("", local), going))
        {
            return true;
        }

        byHand.Add(
            new(
                call.Place,
                "switch "
                    + $"{Wording.List(going.Select(resource => resource.Address).Select(Address.Block).Distinct())} "
                    + "off in this module, and give what else uses a group there its ID: "
                    + $"{Wording.List(going.Select(resource => $"\"{resource.GroupId}\"").Distinct())}"
            )
        );
        return false;
    }

    private bool UseSwitches(HclBlock call, List<HclBlock> blocks, List<StateResource> going)
    {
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
            SetFor(call, name, resources, _ => "false", "true");
            if (input == "security_groups")
            {
                call.Wrap(
                    input,
                    ByInstance(call, resources, group => $"[{data.Of(group)}.id]", "[]"),
                    $"concat({ByInstance(call, resources, group => $"[{data.Of(group)}.id]", "[]")}, ",
                    ")"
                );
            }
            else if (input is not null)
            {
                SetFor(call, input, resources, group => $"{data.Of(group)}.id", "\"\"");
            }
        }

        return true;
    }

    private static void SetFor(
        HclBlock call,
        string name,
        List<StateResource> groups,
        Func<StateResource, string> valueOf,
        string usual
    ) => call.Set(name, ByInstance(call, groups, valueOf, call[name]?.Text ?? usual));

    private static string ByInstance(
        HclBlock call,
        List<StateResource> resources,
        Func<StateResource, string> valueOf,
        string otherwise
    )
    {
        string map = TerraformNames.Map(
            resources
                .DistinctBy(resource => resource.Steps[0].Key)
                .Select(resource => (resource.Steps[0].QuotedKey ?? "", valueOf(resource)))
        );
        return resources[0].Steps[0].Key is null
            ? valueOf(resources[0])
            : $"try({map}[{(call["count"] is null ? "each.key" : "count.index")}], {otherwise})";
    }

    /// <summary>Gives a module of the team's own the switch, and the call its entries.</summary>
    private bool AddSwitch(HclBlock call, string folder, List<StateResource> going)
    {
        if (!switches.CanSwitch(folder, going, 1))
        {
            return false;
        }

        switches.Switch(folder, going, 1);
        string ids = ByInstance(
            call,
            going,
            first => TerraformNames.Map(SwitchEdits.Entries(going.Where(one => one.Steps[0] == first.Steps[0]), 1)),
            "{}"
        );
        call.Wrap(SwitchEdits.Variable, ids, "merge(", $", {ids})");
        return true;
    }

    [GeneratedRegex(@"^var\.([\w-]+)\s*\?\s*1\s*:\s*0$")]
    private static partial Regex PlainSwitch();
}
