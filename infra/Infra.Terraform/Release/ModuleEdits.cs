using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>Switches adopted resources off in a module that must stay.</summary>
internal sealed class ModuleEdits(
    TerraformCode code,
    DataBlocks data,
    SwitchEdits switches,
    List<HandEdit> byHand
)
{
    /// <summary>Gives whether the module's outputs stay as they are.</summary>
    /// <param name="call">The module's block.</param>
    /// <param name="going">Its adopted resources, in instances that hold more.</param>
    public bool SwitchOff(HclBlock call, List<StateResource> going)
    {
        if (OwnSwitches.Set(code, call, going, new ChoiceByInstance(call, data)))
        {
            return false;
        }

        if (TerraformCode.LocalFolder(call) is { } local && AddSwitch(call, code.Join("", local), going))
        {
            return true;
        }

        string blocks = Wording.List(going.Select(resource => resource.Block).Distinct());
        string ids = Wording.List(going.Select(resource => $"\"{resource.GroupId}\"").Distinct());
        byHand.Add(
            new(call.Place, $"switch {blocks} off in this module, and give what else uses a group there its ID: {ids}")
        );
        return false;
    }

    /// <summary>Gives a module of the team's own the switch, and the call its entries.</summary>
    private bool AddSwitch(HclBlock call, string folder, List<StateResource> going)
    {
        if (!switches.CanSwitch(folder, going, 1))
        {
            return false;
        }

        switches.Switch(folder, going, 1);
        string EntriesOf(StateResource first) =>
            TerraformNames.Map(SwitchEdits.Entries(going.Where(one => one.Steps[0] == first.Steps[0]), 1));
        string ids = new ChoiceByInstance(call, data).Write(going, EntriesOf, "{}");
        call.Wrap(SwitchEdits.Variable, ids, "merge(", $", {ids})");
        return true;
    }
}
