using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Release;

/// <summary>Edits a root module for one of the environments that run it.</summary>
internal sealed class SharedEdits(TerraformCode code, TerraformState state)
{
    public List<HandEdit> ByHand { get; } = [];

    /// <summary>Whether an earlier release has deleted these blocks for all workspaces.</summary>
    public bool HasRemoved(List<StateResource> going) =>
        going.TrueForAll(one =>
            code.Root.Exists(block => block.Address == "removed" && block["from"]?.Text == one.Steps[0].Block)
        );

    /// <summary>Stages a switch. A <c>removed</c> block would hold for all environments.</summary>
    public void StageSwitch(List<StateResource> going, string? sharedFile)
    {
        var switches = new SwitchEdits(code, state);
        switches.Declare("");
        foreach (var same in going.GroupBy(resource => resource.Steps[0].Block))
        {
            ByHand.AddRange(HandEdit.InJson(code, same.Key, same));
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

        code.Stage();
        switches.Append(sharedFile);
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
}
