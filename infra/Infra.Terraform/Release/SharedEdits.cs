using System.Text.Json;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Releases one of several environments that run the same code. No block can be deleted, since the others still need
/// it. Each block that has adopted resources gets the first of these that works:
/// <list type="number">
/// <item>A switch on the resource itself, also inside a local module: see <see cref="SwitchEdits"/>.</item>
/// <item>A switch on the whole call of a module, if the module holds nothing else.</item>
/// <item>The switch that the module has of its own: see <see cref="OwnSwitches"/>.</item>
/// <item>An instruction to the user.</item>
/// </list>
/// A reference that no data block can serve goes to <see cref="KeptValues"/>.
/// </summary>
internal sealed class SharedEdits(TerraformCode code, TerraformState state)
{
    private readonly SwitchEdits switches = new(code, state);
    private readonly HashSet<HclBlock> switchedOff = [];
    private readonly List<(HclReference Use, HclBlock Block, Lost Lost)> toKeep = [];

    public List<HandEdit> ByHand { get; } = [];

    /// <summary>The addresses that the switch takes out of this environment's plan.</summary>
    public HashSet<string> Leaving { get; } = [];

    /// <summary>Whether an earlier release has deleted these blocks for all workspaces.</summary>
    public bool HasRemoved(List<StateResource> going) =>
        going.TrueForAll(one =>
            code.Root.Exists(block => block.Address == "removed" && block["from"]?.Text == one.Steps[0].Block)
        );

    /// <summary>Stages a switch. A <c>removed</c> block would hold for all environments.</summary>
    /// <param name="going">The adopted resources.</param>
    /// <param name="sharedFile">A file that other root modules run.</param>
    /// <param name="valuesOf">Asks Terraform for the values of expressions.</param>
    /// <returns>The entries for the values that this environment keeps.</returns>
    public List<(string Key, string Value)> StageSwitch(
        List<StateResource> going,
        string? sharedFile,
        Func<List<string>, JsonElement?> valuesOf
    )
    {
        var kept = new KeptValues(code, going);
        switches.Declare("");
        foreach (var loss in BlockLoss.Of(state, going))
        {
            Leaving.UnionWith(loss.Leaving);
            ByHand.AddRange(code.InJson(loss.Block).Select(found => OutOfJson(found.Place, loss.Block)));
            if (code.Root.Find(block => block.Address == loss.Block) is not { } block)
            {
                continue;
            }

            var uses = HclReference.To(loss.Block, code.Root).Where(use => use.List?.Name != "depends_on").ToList();
            bool isMade = loss.IsModule ? SwitchModule(block, loss, uses) : SwitchResource(block, loss, uses);
            if (!isMade && !SwitchEdits.IsSwitched(block))
            {
                string key = SwitchEdits.OfWorkspace + loss.Block,
                    text =
                        $"switch {loss.Block} off where {SwitchEdits.Has(key)}, and there give its users "
                        + $"{SwitchEdits.ValueOf(key)}, the group's ID. sgctl adds that variable";
                ByHand.Add(new(block.Place, text) { IsKnownUndone = true });
            }
        }

        // A block that is switched off here reads nothing but its count or for_each.
        bool IsIdle(HclReference use) =>
            switchedOff.Contains(use.Owner) && use.Argument?.Name is not ("count" or "for_each");
        foreach (var (use, block, loss) in toKeep)
        {
            if (!IsIdle(use))
            {
                kept.Add(use, block, loss);
            }
            else if (loss == Lost.Block && !block.HasInstances)
            {
                use.Owner.File.Insert(use.TargetEnd, "[0]");
            }
        }

        kept.Stage(valuesOf).ForEach(Refuse);
        code.Stage();
        switches.Append(sharedFile);
        code.Append("", kept.Blocks, sharedFile);
        return kept.Entries;
    }

    /// <summary>Gives a later workspace its own groups in the data blocks that an earlier one has left.</summary>
    public void StageWorkspace(List<StateResource> going, string workspace, IReadOnlyDictionary<string, string> keys)
    {
        foreach (var group in going.Where(resource => resource.Group is not null))
        {
            string address = $"data.{TerraformNames.Group}.{TerraformNames.Label(keys[group.GroupId])}";
            var block = code.Root.Find(block => block.Address == address);
            if (block?["id"]?.Text.Contains(group.GroupId, StringComparison.Ordinal) == false)
            {
                block.Wrap("id", "", $"terraform.workspace == \"{workspace}\" ? \"{group.GroupId}\" : ", "");
            }
        }

        code.Stage();
    }

    private bool SwitchResource(HclBlock block, BlockLoss loss, List<HclReference> uses)
    {
        bool isGroup = loss.Resources[0].Group is not null;
        foreach (var use in uses.Where(use => !isGroup || use.List is not null || NeedsMore(use)))
        {
            if (use is { List: null, ReadsRules: false } && KeptValues.IsFixed(use, block))
            {
                toKeep.Add((use, block, Lost.Block));
                switches.Kept.Add(use);
            }
            else if (isGroup || use.List is not null || !block.HasInstances)
            {
                Refuse(use);
                switches.Kept.Add(use);
            }
        }

        switchedOff.Add(block);
        return TrySwitch(loss);
    }

    private bool SwitchModule(HclBlock call, BlockLoss loss, List<HclReference> uses)
    {
        var fixedUses = uses.FindAll(use => use.List is null && KeptValues.IsFixed(use, call));
        if (!SwitchEdits.HasSwitchedCount(call) && TrySwitch(loss))
        {
            toKeep.AddRange(fixedUses.Select(use => (use, call, Lost.Rules)));
            return true;
        }

        // Terraform allows no count on a module that has a provider block.
        var inside = code.Folder(call) is { } folder ? code.Blocks(folder) : [];
        if (loss.IsWhole && !inside.Exists(block => block.Address.StartsWith("provider.", StringComparison.Ordinal)))
        {
            switches.SwitchWhole(call);
            switchedOff.Add(call);
            Leaving.UnionWith(loss.Held.SelectMany(instance => instance));
            var keeping = uses.FindAll(use => use.List is null && (call.HasInstances || KeptValues.IsFixed(use, call)));
            keeping.ForEach(use => toKeep.Add((use, call, Lost.Block)));
            uses.Except(keeping).ToList().ForEach(Refuse);
            return true;
        }

        if (!OwnSwitches.Set(code, call, loss.Resources, new ChoiceBySwitch(call)))
        {
            return false;
        }

        toKeep.AddRange(fixedUses.Select(use => (use, call, Lost.Group)));
        return true;
    }

    private bool TrySwitch(BlockLoss loss)
    {
        bool can = switches.CanSwitch("", loss.Resources, 0);
        if (can)
        {
            switches.Switch("", loss.Resources, 0);
        }

        return can;
    }

    // Deleting it, or writing an ID, would hold for every environment.
    private static HandEdit OutOfJson(Location place, string address) =>
        new(place, $"move the block that declares or uses {address} here into a .tf file, where it can get a switch")
        {
            IsKnownUndone = true,
        };

    private static bool NeedsMore(HclReference use) => use.ReadsRules || !DataBlocks.Has(use.Attribute ?? "id");

    // In shared code no one value can take its place.
    private void Refuse(HclReference use)
    {
        bool isOfGroup = StateResource.IsGroup(use.Target.Split('.')[0]);
        string what = $"reads {use.Text}";
        if (use.List is { } list)
        {
            what = $"has {use.Text} in {list.Name}";
        }
        else if (isOfGroup && use.Attribute is null)
        {
            what = $"reads the rules of {use.Text}";
        }

        string fix = isOfGroup && use.List is null
            ? "let it use only id, arn, name, description, vpc_id and tags"
            : "take that out";
        string text = $"{use.Owner.Address} {what}, which will no longer exist, and which no data block can replace: "
            + $"{fix}";
        ByHand.Add(new(use.Place, $"{text}, and apply that in each environment") { IsKnownUndone = true });
    }
}
