using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>What an argument of a module is set to where its group is adopted.</summary>
internal enum AdoptedValue
{
    False,
    GroupId,
    ListOfGroupId,
}

/// <summary>Writes an expression that has one value where a module's group is adopted, and another elsewhere.</summary>
internal abstract class AdoptedChoice
{
    /// <param name="groups">The adopted instances of one resource in the module.</param>
    /// <param name="adopted">The value where the group is adopted.</param>
    /// <param name="otherwise">The value where it is not, as code.</param>
    public abstract string Write(List<StateResource> groups, AdoptedValue adopted, string otherwise);

    protected string AsCode(AdoptedValue value, StateResource group) =>
        value switch
        {
            AdoptedValue.False => "false",
            AdoptedValue.GroupId => IdOf(group),
            _ => $"[{IdOf(group)}]",
        };

    protected abstract string IdOf(StateResource group);
}

/// <summary>For code of one environment: it chooses by the instance of the module.</summary>
internal sealed class ChoiceByInstance(HclBlock call, DataBlocks data) : AdoptedChoice
{
    public override string Write(List<StateResource> groups, AdoptedValue adopted, string otherwise) =>
        Write(groups, group => AsCode(adopted, group), otherwise);

    /// <summary>As in <c>try({ "a" = VALUE }[each.key], OTHERWISE)</c>. A single instance needs no choice.</summary>
    public string Write(List<StateResource> resources, Func<StateResource, string> valueOf, string otherwise)
    {
        if (resources[0].Steps[0].Key is null)
        {
            return valueOf(resources[0]);
        }

        var firsts = resources.DistinctBy(resource => resource.Steps[0].Key);
        string map = TerraformNames.Map(firsts.Select(first => (first.Steps[0].QuotedKey ?? "", valueOf(first))));
        return $"try({map}[{call.InstanceKey ?? "each.key"}], {otherwise})";
    }

    protected override string IdOf(StateResource group) => $"{data.Of(group)}.id";
}

/// <summary>For shared code: it chooses by the keys of the switch.</summary>
internal sealed class ChoiceBySwitch(HclBlock call) : AdoptedChoice
{
    public override string Write(List<StateResource> groups, AdoptedValue adopted, string otherwise) =>
        SwitchEdits.Either(KeyOf(groups[0]), AsCode(adopted, groups[0]), otherwise);

    protected override string IdOf(StateResource group) => SwitchEdits.ValueOf(KeyOf(group));

    private string KeyOf(StateResource group) =>
        SwitchEdits.OfWorkspace + SwitchEdits.PathOf(call) + group.Steps[1].Block;
}
