using System.Text.Json;
using Infra.Core.Reading.Cells;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Release;

/// <summary>An edit that sgctl cannot make with certainty.</summary>
internal sealed record HandEdit(Location? Place, string Text)
{
    /// <summary>Whether the code shows that it is not made yet. Otherwise only a plan can tell.</summary>
    public bool IsOpen { get; init; }

    public override string ToString() => $"{(Place is null ? "" : $"{Place}: ")}{Text}";
}

/// <summary>
/// Edits Terraform code so that its next plan forgets what is adopted. In code of its own, the code and the state fit
/// together at any moment. A run that finds its own edits goes on from them.
/// </summary>
internal sealed class ReleaseEdits
{
    private readonly TerraformState state;
    private readonly TerraformCode code;
    private readonly List<string> added = [];
    private readonly HashSet<string> named;
    private readonly DataBlocks data;
    private readonly bool statesLifecycle;

    /// <param name="code">The root module.</param>
    /// <param name="state">Its state.</param>
    /// <param name="keys">The keys of the adopted groups by ID.</param>
    /// <param name="statesLifecycle">False for an OpenTofu whose <c>removed</c> block always forgets, and takes no
    /// more.</param>
    public ReleaseEdits(
        TerraformCode code,
        TerraformState state,
        IReadOnlyDictionary<string, string> keys,
        bool statesLifecycle = true
    )
    {
        (this.state, this.code, this.statesLifecycle) = (state, code, statesLifecycle);
        named =
        [
            .. code
                .Root.Where(block => block.Address is "moved" or "removed")
                .Select(block => block["from"]?.Text)
                .OfType<string>(),
        ];
        string prefix = $"data.{TerraformNames.Group}.";
        data = new DataBlocks(
            state,
            keys,
            code.Root.Where(block => block.Address.StartsWith(prefix, StringComparison.Ordinal))
                .Select(block => block.Address[prefix.Length..])
        );
    }

    /// <summary>What is left to the user, unless it is done already. The plan shows which.</summary>
    public List<HandEdit> ByHand { get; } = [];

    /// <summary>What stays in the code, and may mislead.</summary>
    public List<HandEdit> Leftovers { get; } = [];

    /// <summary>Asks Terraform for the value of an output's block, or else of an expression, as code.</summary>
    public Func<HclBlock, string, string?> ValueOf { get; init; } = (_, _) => null;

    /// <summary>Stages a switch in code that is shared. No <c>removed</c> block can, since it holds for all.</summary>
    public void StageSwitch(List<StateResource> going, string? sharedFile)
    {
        var switches = new SwitchEdits(code, state);
        switches.Declare("");
        foreach (var same in going.GroupBy(resource => resource.Steps[0].Block))
        {
            NameJson(same.Key, [.. same]);
            var block = code.Root.Find(block => block.Address == same.Key);
            if (same.First() is { Steps.Count: 1, Group: not null } && NameUsesThatFail(same.Key))
            {
                continue;
            }

            if (switches.CanSwitch("", [.. same], 0))
            {
                switches.Switch("", [.. same], 0);
            }
            else if (block is not null && !SwitchEdits.IsSwitched(block))
            {
                string key = $"\"{SwitchEdits.OfWorkspace}{same.Key}\"";
                string text =
                    $"switch {same.Key} off where contains(keys(var.{SwitchEdits.Variable}), {key}), and there give "
                    + $"its users var.{SwitchEdits.Variable}[{key}], the group's ID. sgctl adds that variable";
                ByHand.Add(new(block.Place, text) { IsOpen = true });
            }
        }

        NameIdleRules(going);
        code.Stage();
        switches.Append(sharedFile);
    }

    /// <summary>Whether an earlier release has deleted these blocks for all workspaces.</summary>
    public bool HasRemoved(List<StateResource> going) => going.TrueForAll(one => named.Contains(one.Steps[0].Block));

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

    /// <summary>Stages the edits for code that has no other user.</summary>
    /// <param name="going">The state's resources that are adopted.</param>
    /// <param name="outputsOf">Asks Terraform for the outputs of modules, by their addresses.</param>
    public void Stage(List<StateResource> going, Func<List<string>, JsonElement?> outputsOf)
    {
        var switches = new SwitchEdits(code, state);
        var modules = new ModuleEdits(code, data, switches, ByHand);
        var cuts = new List<BlockLoss>();
        foreach (var loss in BlockLoss.Of(state, going).Where(loss => loss.IsWhole || !loss.Leaving.IsSubsetOf(named)))
        {
            NameJson(loss.Block, loss.Resources);
            cuts.Add(loss.IsWhole ? DeleteWhole(loss) : TakePart(loss, modules));
            bool IsLost(string to) =>
                loss.Leaving.Contains(to) || (loss.IsWhole && Address.Steps(to).FirstOrDefault()?.Block == loss.Block);
            code.Root.FindAll(block => block.Address == "import" && block["to"]?.Text is { } to && IsLost(to))
                .ForEach(import => import.Delete());
        }

        var staying = code.Root.FindAll(block => !cuts.Exists(cut => cut.IsWhole && cut.Block == block.Address));
        added.AddRange(new ReferenceEdits(staying, data, ByHand, ValueOf).Repoint(cuts, outputsOf));
        NameIdleRules(going);
        NameUnusedLocals([.. code.Root.Except(staying)], staying);
        code.Stage();
        code.Append("", [.. data.Blocks, .. added]);
        switches.Append(null);
    }

    // In shared code no one value can take their place.
    private bool NameUsesThatFail(string group)
    {
        var readers = HclReference
            .To(group, code.Root)
            .Where(use => use.List is null && (use.ReadsRules || !DataBlocks.Has(use.Attribute ?? "id")))
            .ToList();
        ByHand.AddRange(
            readers.Select(use => new HandEdit(
                use.Place,
                $"{use.Owner.Address} reads {use.Attribute ?? "the rules"} of {group}, which a data block lacks: let "
                    + "it use only id, arn, name, description, vpc_id and tags, and apply that in each environment"
            )
            {
                IsOpen = true,
            })
        );
        return readers.Count > 0;
    }

    private void NameJson(string block, List<StateResource> resources)
    {
        string ids = Wording.List(resources.Select(resource => $"\"{resource.GroupId}\"").Distinct());
        foreach (var (place, declares) in code.InJson(block))
        {
            string text = declares
                ? $"delete {block} from this file. Where the file uses it, write {ids}"
                : $"write {ids} in place of the ID of {block}";
            ByHand.Add(new(place, text) { IsOpen = true });
        }
    }

    // It has no instance today, and would write to Pulumi's group once it has one.
    private void NameIdleRules(List<StateResource> going)
    {
        var held = state.Dependencies.Keys.Select(Address.Block).ToHashSet();
        Leftovers.AddRange(
            from top in going.Where(resource => resource.Group is not null).Select(one => one.Steps[0].Block).Distinct()
            from use in HclReference.To(top, code.Root)
            where StateResource.IsOurs(use.Owner.Address.Split('.')[0]) && !held.Contains(use.Owner.Address)
            where use.Owner["security_group_id"] is { } owner && owner.Start <= use.Start && use.Start < owner.End
            select new HandEdit(
                new Location(use.Place.File),
                $"{use.Owner.Address} is switched off here, and once it is on it writes to a group that Pulumi owns: "
                    + "give the rule a row in its place"
            )
        );
    }

    private void NameUnusedLocals(List<HclBlock> deleted, List<HclBlock> staying) =>
        Leftovers.AddRange(
            from block in staying
            where block.Address == "locals"
            from local in block.Arguments
            let name = $"local.{local.Name}"
            where HclReference.To(name, deleted).Any() && !HclReference.To(name, staying).Any()
            select new HandEdit(
                new Location(block.File.Path),
                $"only the deleted blocks used {name}, so editing it no longer does anything: remove it"
            )
        );

    private BlockLoss DeleteWhole(BlockLoss loss)
    {
        code.Root.FindAll(block => block.Address == loss.Block).ForEach(block => block.Delete());
        Remove(loss.Block);
        return loss;
    }

    private BlockLoss TakePart(BlockLoss loss, ModuleEdits modules)
    {
        if (code.Root.FindAll(block => block.Address == loss.Block) is [var only])
        {
            TakeInstancesOut(only, loss.Instances);
            loss = loss with { KeepsOutputs = loss.Inside.Count == 0 || modules.SwitchOff(only, loss.Inside) };
        }
        else
        {
            string leaving = Wording.List(loss.Leaving);
            ByHand.Add(new(null, $"take {leaving} out of the code, which is not one block of a .tf file"));
        }

        var moving = loss.Instances.SelectMany(key => loss.Held[key]).Concat(loss.Inside.Select(one => one.Address));
        moving.ToList().ForEach(MoveAway);
        return loss;
    }

    private void TakeInstancesOut(HclBlock block, List<string?> keys)
    {
        if (keys.Count == 0)
        {
            return;
        }

        if (block["for_each"] is not null)
        {
            block.Wrap(
                "for_each",
                "",
                "{ for key, value in (",
                $") : key => value if !contains([{string.Join(", ", keys)}], key) }}"
            );
        }
        else if (
            block["count"] is not null
            && state
                .Dependencies.Keys.Select(address => Address.Steps(address)[0])
                .Where(step => step.Block == block.Address && !keys.Contains(step.QuotedKey))
                .Max(step => Numbers.Whole(step.Key))
                is int last
            && keys.TrueForAll(key => Numbers.Whole(key) > last)
        )
        {
            block.Wrap("count", "", $"min({last + 1}, ", ")");
        }
        else
        {
            ByHand.Add(
                new(
                    block.Place,
                    $"let {block.Address} no longer have the instances {Wording.List(keys)}, and the others keep "
                        + "their addresses: turn its count into for_each, with 'moved' blocks"
                )
            );
        }
    }

    private void Remove(string block)
    {
        if (named.Add(block))
        {
            added.Add(statesLifecycle ? Address.RemovedBlock(block) : TerraformNames.Block("removed", ("from", block)));
        }
    }

    // A removed block takes no instance. So the instance moves to an address that one can take.
    private void MoveAway(string address)
    {
        string target = $"{Address.Steps(address)[^1].Kind}.released_by_sgctl";
        if (named.Add(address))
        {
            added.Add(
                TerraformNames.Block(
                    "moved",
                    ("from", address),
                    ("to", $"{target}[\"{TerraformNames.Label(address)}\"]")
                )
            );
            Remove(target);
        }
    }
}
