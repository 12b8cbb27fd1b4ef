using System.Text.RegularExpressions;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Release;

/// <summary>Switches adopted resources off in a module that must stay.</summary>
internal sealed partial class ModuleEdits(TerraformCode code, DataBlocks data, List<HandEdit> byHand)
{
    private const string Variable = "adopted_security_groups";

    // The ALB and EKS modules of terraform-aws-modules. A module is known by its variables, so that a copy of it is
    // too.
    private static readonly (string Resource, string Switch, string Input)[] Known =
    [
        ("this", "create_security_group", "security_groups"),
        ("node", "create_node_security_group", "node_security_group_id"),
        ("cluster", "create_cluster_security_group", "cluster_security_group_id"),
        ("cluster", "create_security_group", "security_group_id"),
    ];
    private readonly Dictionary<string, List<string>> added = [];
    private readonly HashSet<HclBlock> guarded = new(ReferenceEqualityComparer.Instance);

    /// <summary>Gives whether the module's outputs stay as they are.</summary>
    /// <param name="call">The module's block.</param>
    /// <param name="going">Its adopted resources, in instances that hold more.</param>
    /// <param name="state">The state.</param>
    public bool SwitchOff(HclBlock call, List<StateResource> going, TerraformState state)
    {
        var blocks = code.Folder(call) is { } folder ? code.Blocks(folder) : [];
        if (going.TrueForAll(resource => resource.Steps.Count == 2))
        {
            if (UseSwitches(call, blocks, going))
            {
                return false;
            }

            if (TerraformCode.LocalFolder(call) is { } local && AddSwitch(call, local, blocks, going, state))
            {
                return true;
            }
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

    public void Append()
    {
        foreach (var (folder, blocks) in added)
        {
            code.Append(folder, blocks);
        }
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

    /// <summary>
    /// Gives a module of the team's own a variable, whose default leaves its other users as they are.
    /// </summary>
    private bool AddSwitch(
        HclBlock call,
        string folder,
        List<HclBlock> blocks,
        List<StateResource> going,
        TerraformState state
    )
    {
        var targets = going
            .GroupBy(resource => resource.Steps[1].Block)
            .Select(same => (Block: blocks.Find(block => block.Address == same.Key), Resources: same.ToList()))
            .ToList();
        var leaving = going.Select(resource => resource.Address).ToHashSet();
        var whole = going.Select(resource => $"{resource.Steps[0]}.{resource.Steps[1].Block}").ToHashSet();
        bool IsCertain(HclBlock? block, List<StateResource> resources) =>
            block is not null
            && (
                resources[0].Group is null
                    ? block["count"] is not null
                        || block["for_each"] is not null
                        || HclReference.To(block.Address, blocks).All(use => use.IsInDependsOn)
                    : block["for_each"] is null
                        && resources.TrueForAll(group => group.Steps[1].Key is null or "0")
                        && (
                            IsGuarded(block)
                            || HclReference
                                .To(block.Address, blocks)
                                .All(use =>
                                    use.IsInDependsOn
                                    || use.Attribute is "id" or "arn" or "name" or "description" or "vpc_id"
                                )
                        )
            );
        if (
            !targets.TrueForAll(target => IsCertain(target.Block, target.Resources))
            || state.Dependencies.Keys.Any(address =>
                Address.Steps(address) is [var module, var own]
                && whole.Contains($"{module}.{own.Block}")
                && !leaving.Contains(address)
            )
        )
        {
            return false;
        }

        if (added.TryAdd(folder, []) && !blocks.Exists(block => block.Address == $"variable.{Variable}"))
        {
            added[folder]
                .Add(
                    TerraformNames.Block(
                        $"variable \"{Variable}\"",
                        ("description", "\"The resources that Pulumi has taken over, each with the ID of its group.\""),
                        ("type", "map(string)"),
                        ("default", "{}")
                    )
                );
        }

        foreach (
            var (block, resources) in targets.Where(target => !IsGuarded(target.Block!) && guarded.Add(target.Block!))
        )
        {
            Guard(block!, resources[0].Group is not null, blocks, added[folder]);
        }

        string ids = ByInstance(
            call,
            going,
            first =>
                TerraformNames.Map(
                    going
                        .Where(resource => resource.Steps[0] == first.Steps[0])
                        .DistinctBy(resource => resource.Block)
                        .Select(resource => ($"\"{resource.Steps[1].Block}\"", $"\"{resource.GroupId}\""))
                ),
            "{}"
        );
        call.Wrap(Variable, ids, "merge(", $", {ids})");
        return true;
    }

    private static bool IsGuarded(HclBlock block) =>
        (block["count"] ?? block["for_each"])?.Text.Contains(Variable, StringComparison.Ordinal) == true;

    private static void Guard(HclBlock block, bool isGroup, List<HclBlock> blocks, List<string> added)
    {
        string isAdopted = $"contains(keys(var.{Variable}), \"{block.Address}\")",
            label = $"adopted_{block.Address.Split('.')[1]}",
            data = $"data.{TerraformNames.Group}.{label}";
        if (block["for_each"] is not null)
        {
            block.Wrap("for_each", "", "{ for key, value in (", $") : key => value if !{isAdopted} }}");
        }
        else
        {
            block.Wrap("count", $"{isAdopted} ? 0 : 1", $"{isAdopted} ? 0 : (", ")");
        }

        if (isGroup)
        {
            added.Add(
                TerraformNames.Block(
                    $"data \"{TerraformNames.Group}\" \"{label}\"",
                    ("count", $"{isAdopted} ? 1 : 0"),
                    ("provider", block["provider"]?.Text),
                    ("region", block["region"]?.Text),
                    ("id", $"var.{Variable}[\"{block.Address}\"]")
                )
            );
            foreach (var use in HclReference.To(block.Address, blocks).Where(use => !use.IsInDependsOn))
            {
                use.ReplaceUpTo(
                    use.End,
                    $"concat({block.Address}[*].{use.Attribute}, {data}[*].{use.Attribute}){(use.IsSplat ? "" : "[0]")}"
                );
            }
        }
    }

    [GeneratedRegex(@"^var\.([\w-]+)\s*\?\s*1\s*:\s*0$")]
    private static partial Regex PlainSwitch();
}
