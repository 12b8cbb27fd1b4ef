using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Lets a variable switch resources off, in code that has other users. Its default leaves them as they are. Its keys
/// are paths such as <c>module.app/aws_security_group.web</c>, and each module hands the next its part.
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
    /// <param name="adopted">Gives the value from the key's own.</param>
    /// <param name="otherwise">The value in an environment that is not released.</param>
    public static string Either(string key, Func<string, string> adopted, string otherwise) =>
        $"(\n    {Has(key)}\n    ? {adopted($"var.{Variable}[\"{key}\"]")}\n    : {otherwise}\n  )";

    /// <summary>What the keys of a module's resources start with.</summary>
    public static string PathOf(HclBlock call) =>
        call["count"] is not null ? $"{call.Address}/${{count.index}}/"
        : call["for_each"] is not null ? $"{call.Address}/${{each.key}}/"
        : $"{call.Address}/";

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
    public bool CanSwitch(string folder, List<StateResource> going, int depth) =>
        going
            .GroupBy(resource => resource.Steps[depth].Block)
            .All(same =>
                code.Blocks(folder).Find(block => block.Address == same.Key) is { } block
                && (
                    same.First().Steps.Count > depth + 1
                        ? Inner(folder, block) is { } inner && CanSwitch(inner, [.. same], depth + 1)
                        : LeavesWhole([.. same]) && (HasSwitchedCount(block) || UsesStay(block, same.First(), folder))
                )
            );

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

        // Terraform moves a resource to the index 0 unasked, but no module.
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

    // A group's data block stands in for it. Nothing does for a rule.
    private bool UsesStay(HclBlock block, StateResource resource, string folder) =>
        UsesOf(block, folder)
            .All(use =>
                use.List?.Name == "depends_on"
                || (
                    use.List is null
                    && (
                        resource.Group is null
                            ? block.HasInstances
                            : use.Attribute is null || DataBlocks.Has(use.Attribute)
                    )
                )
            );

    private void SwitchCount(HclBlock block, string key, bool isGroup, string folder)
    {
        string isAdopted = Has(key);
        bool isMap = block["for_each"] is not null,
            isList = block["count"] is not null;
        if (isMap)
        {
            block.Wrap("for_each", "", "{\n    for key, value in (", $") : key => value\n    if !{isAdopted}\n  }}");
        }
        else
        {
            block.Wrap("count", $"{isAdopted} ? 0 : 1", $"{isAdopted} ? 0 : (\n    ", "\n  )");
        }

        if (!isGroup)
        {
            return;
        }

        string label = $"adopted_{block.Address.Split('.')[1]}",
            data = $"data.{TerraformNames.Group}.{label}",
            count = isList
                ? $"length([\n    for key in keys(var.{Variable}) : key\n    if startswith(key, \"{key}/\")\n  ])"
                : $"{isAdopted} ? 1 : 0";
        added[folder].Add(
            TerraformNames.Block(
                $"data \"{TerraformNames.Group}\" \"{label}\"",
                isMap ? ("for_each", Under($"{key}/")) : ("count", count),
                ("provider", block["provider"]?.Text),
                ("region", block["region"]?.Text),
                ("id", isMap ? "each.value" : $"var.{Variable}[\"{key}{(isList ? "/${count.index}" : "")}\"]")
            )
        );

        // Either the resource or its data block has the instances, so their keys and indexes stay.
        string either = isMap
            ? $"merge({block.Address}, {data})"
            : $"concat({block.Address}, {data}){(isList ? "" : "[0]")}";
        string local = code.NewLocal(folder, $"security_group_{block.Address.Split('.')[1]}");
        var uses = UsesOf(block, folder).Where(use => use.List is null).ToList();
        uses.ForEach(use => use.ReplaceUpTo(use.TargetEnd, $"local.{local}"));
        added[folder].AddRange(uses.Take(1).Select(_ => TerraformNames.Block("locals", (local, either))));
    }
}
