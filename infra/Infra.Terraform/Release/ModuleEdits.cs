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
        string Choose(List<StateResource> groups, Func<Func<string>, string> adopted, string otherwise) =>
            ByInstance(call, groups, group => adopted(() => $"{data.Of(group)}.id"), otherwise);
        if (OwnSwitches.Set(code, call, going, Choose))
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
}
