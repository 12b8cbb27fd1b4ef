using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Adds a switch to code that several environments run. The switch is the variable <c>adopted_security_groups</c>, a
/// map that is empty by default. A released environment sets:
/// <code>
/// adopted_security_groups = { "default/aws_security_group.web" = "sg-0123" }
/// </code>
/// and the edits make that key turn the resource off, and a data block on:
/// <code>
/// resource "aws_security_group" "web"         gets  count = HAS_KEY ? 0 : 1
/// data "aws_security_group" "adopted_web"     gets  count = HAS_KEY ? 1 : 0
/// local.security_group_web                    is whichever of the two exists, and each reference points to it
/// </code>
/// A key is the workspace and then a path, such as <c>module.app/aws_security_group.web</c>. Each module call passes on
/// the keys under its own path. The depth is how many modules lie above the one that is being edited.
/// </summary>
internal sealed class SwitchEdits(TerraformCode code, TerraformState state)
{
    public const string Variable = "adopted_security_groups";

    /// <summary>What keys start with in a root module, whose workspaces may share a file of variables.</summary>
    public const string OfWorkspace = "${terraform.workspace}/";

    private readonly Dictionary<string, List<string>> added = [];
    private readonly HashSet<HclBlock> edited = [];

    /// <summary>The uses that get their values in another way.</summary>
    public HashSet<HclReference> Kept { get; } = [];

    /// <summary>The condition that the variable has a key.</summary>
    public static string Has(string key) => $"contains(keys(var.{Variable}), \"{key}\")";

    /// <summary>A value that turns on whether the variable has a key.</summary>
    /// <param name="key">The key.</param>
    /// <param name="adopted">The value in an environment that is released.</param>
    /// <param name="otherwise">The value in an environment that is not released.</param>
    public static string Either(string key, string adopted, string otherwise) =>
        $"(\n    {Has(key)}\n    ? {adopted}\n    : {otherwise}\n  )";

    /// <summary>The variable's value for a key.</summary>
    public static string ValueOf(string key) => $"var.{Variable}[\"{key}\"]";

    /// <summary>What the keys of a module's resources start with.</summary>
    public static string PathOf(HclBlock call) =>
        call.InstanceKey is { } key ? $"{call.Address}/${{{key}}}/" : $"{call.Address}/";

    public static bool IsSwitched(HclBlock block) => block.Tokens.Exists(token => token.Text == Variable);

    /// <summary>The variable's entries for some resources, as code.</summary>
    /// <param name="going">The resources.</param>
    /// <param name="depth">How many modules stand above the one that gets the entries.</param>
    /// <param name="prefix">Starts each key.</param>
    public static IEnumerable<(string Key, string Value)> Entries(
        IEnumerable<StateResource> going,
        int depth,
        string prefix = ""
    )
    {
        static string Path(IEnumerable<AddressStep> steps) =>
            string.Join('/', steps.Select(step => step.Key is null ? step.Block : $"{step.Block}/{step.Key}"));
        IEnumerable<string> Keys(StateResource resource)
        {
            var steps = resource.Steps[depth..];
            yield return Path([.. steps[..^1], steps[^1] with { QuotedKey = null }]);
            if (resource.Group is not null)
            {
                yield return Path(steps);
            }
        }

        return going
            .SelectMany(resource => Keys(resource).Select(key => (Key: key, resource.GroupId)))
            .DistinctBy(entry => entry.Key)
            .Select(entry => ($"\"{prefix}{entry.Key}\"", $"\"{entry.GroupId}\""));
    }

    /// <summary>Whether every block on the way to these resources can be edited with certainty.</summary>
    public bool CanSwitch(string folder, List<StateResource> going, int depth)
    {
        bool CanSwitchBlock(string address, List<StateResource> same)
        {
            if (code.Blocks(folder).Find(block => block.Address == address) is not { } block)
            {
                return false;
            }

            bool isModuleCall = same[0].Steps.Count > depth + 1;
            if (isModuleCall)
            {
                return Inner(folder, block) is { } inner && CanSwitch(inner, same, depth + 1);
            }

            return LeavesWhole(same) && (HasSwitchedCount(block) || UsesStay(block, same[0], folder));
        }

        return going.GroupBy(one => one.Steps[depth].Block).All(same => CanSwitchBlock(same.Key, [.. same]));
    }

    public void Switch(string folder, List<StateResource> going, int depth)
    {
        var blocks = code.Blocks(folder);
        string prefix = depth == 0 ? OfWorkspace : "";
        Declare(folder);
        foreach (var same in going.GroupBy(resource => resource.Steps[depth].Block))
        {
            var block = blocks.Find(block => block.Address == same.Key)!;
            if (same.First().Steps.Count == depth + 1)
            {
                if (!HasSwitchedCount(block) && edited.Add(block))
                {
                    SwitchCount(block, prefix + block.Address, same.First().Group is not null, folder);
                }

                continue;
            }

            Switch(Inner(folder, block)!, [.. same], depth + 1);
            string part = Under(prefix + PathOf(block));
            if (block[Variable]?.Text.Contains("trimprefix", StringComparison.Ordinal) != true && edited.Add(block))
            {
                block.Wrap(Variable, part, "merge(", $", {part})");
            }
        }
    }

    /// <summary>Switches a module of the root off as a whole, with no edit inside it.</summary>
    public void SwitchWhole(HclBlock call)
    {
        if (HasSwitchedCount(call))
        {
            return;
        }

        // When a block gets a count, Terraform moves a resource to the index 0 by itself. A module needs 'moved'.
        SwitchCount(call, OfWorkspace + call.Address, isGroup: false, "");
        if (!call.HasInstances)
        {
            added[""].Add(TerraformNames.Block("moved", ("from", call.Address), ("to", $"{call.Address}[0]")));
        }
    }

    public void Declare(string folder)
    {
        if (added.TryAdd(folder, []) && !code.Blocks(folder).Exists(block => block.Address == $"variable.{Variable}"))
        {
            added[folder].Add(
                TerraformNames.Block(
                    $"variable \"{Variable}\"",
                    ("description", "\"The resources that Pulumi has taken over, each with the ID of its group.\""),
                    ("type", "map(string)"),
                    ("default", "{}")
                )
            );
        }
    }

    /// <param name="sharedFile">Takes the root module's new blocks, since other roots read that file too.</param>
    public void Append(string? sharedFile)
    {
        foreach (var (folder, blocks) in added)
        {
            code.Append(folder, blocks, folder == "" ? sharedFile : null);
        }
    }

    private string? Inner(string folder, HclBlock call) =>
        TerraformCode.LocalFolder(call) is { } source ? code.Join(folder, source) : null;

    public static bool HasSwitchedCount(HclBlock block) =>
        (block["count"] ?? block["for_each"])?.Text.Contains(Variable, StringComparison.Ordinal) == true;

    private static string Under(string path) =>
        $"{{\n    for key, id in var.{Variable} : trimprefix(key, \"{path}\") => id\n"
        + $"    if startswith(key, \"{path}\")\n  }}";

    private bool LeavesWhole(List<StateResource> same)
    {
        var modules = same.Select(resource => Address.Module(resource.Address)).ToHashSet();
        return state.Dependencies.Keys.Count(address =>
                Address.Block(address) == same[0].Block && modules.Contains(Address.Module(address))
            ) == same.Count;
    }

    private IEnumerable<HclReference> UsesOf(HclBlock block, string folder) =>
        HclReference.To(block.Address, code.Blocks(folder)).Where(use => !Kept.Contains(use));

    // Whether every reference still works once the block is switched off.
    private bool UsesStay(HclBlock block, StateResource resource, string folder)
    {
        bool Stays(HclReference use)
        {
            if (use.List is { } list)
            {
                return list.Name == "depends_on";
            }

            // Nothing stands in for a rule. But code that reads a block with instances copes with none.
            if (resource.Group is null)
            {
                return block.HasInstances;
            }

            return use.Attribute is null || DataBlocks.Has(use.Attribute);
        }

        return UsesOf(block, folder).All(Stays);
    }

    private void SwitchCount(HclBlock block, string key, bool isGroup, string folder)
    {
        if (block["for_each"] is not null)
        {
            block.Wrap("for_each", "", "{\n    for key, value in (", $") : key => value\n    if !{Has(key)}\n  }}");
        }
        else
        {
            block.Wrap("count", $"{Has(key)} ? 0 : 1", $"{Has(key)} ? 0 : (\n    ", "\n  )");
        }

        if (isGroup)
        {
            AddDataBlock(block, key, folder);
        }
    }

    // Either the resource or its data block has the instances, so their keys and indexes stay as they were.
    private void AddDataBlock(HclBlock block, string key, string folder)
    {
        string name = block.Address.Split('.')[1];
        string data = $"data.{TerraformNames.Group}.adopted_{name}";
        (string, string) instances = ("count", $"{Has(key)} ? 1 : 0");
        string id = ValueOf(key);
        string either = $"concat({block.Address}, {data})[0]";
        if (block["for_each"] is not null)
        {
            instances = ("for_each", Under($"{key}/"));
            id = "each.value";
            either = $"merge({block.Address}, {data})";
        }
        else if (block["count"] is not null)
        {
            string keys = $"[\n    for key in keys(var.{Variable}) : key\n    if startswith(key, \"{key}/\")\n  ]";
            instances = ("count", $"length({keys})");
            id = ValueOf($"{key}/${{count.index}}");
            either = $"concat({block.Address}, {data})";
        }

        added[folder].Add(
            TerraformNames.Block(
                $"data \"{TerraformNames.Group}\" \"adopted_{name}\"",
                instances,
                ("provider", block["provider"]?.Text),
                ("region", block["region"]?.Text),
                ("id", id)
            )
        );

        var uses = UsesOf(block, folder).Where(use => use.List is null).ToList();
        if (uses.Count > 0)
        {
            string local = code.NewLocal(folder, $"security_group_{name}");
            uses.ForEach(use => use.ReplaceUpTo(use.TargetEnd, $"local.{local}"));
            added[folder].Add(TerraformNames.Block("locals", (local, either)));
        }
    }
}
