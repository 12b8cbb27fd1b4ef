using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>An edit that sgctl cannot make with certainty.</summary>
internal sealed record HandEdit(Location? Place, string Text)
{
    /// <summary>Whether the code shows that it is not made yet. Otherwise only a plan can tell.</summary>
    public bool IsKnownUndone { get; init; }

    /// <summary>The edits of JSON files that declare or use a block with adopted resources.</summary>
    public static IEnumerable<HandEdit> InJson(TerraformCode code, string block, IEnumerable<StateResource> resources)
    {
        string ids = Wording.List(resources.Select(resource => $"\"{resource.GroupId}\"").Distinct());
        foreach (var (place, declares) in code.InJson(block))
        {
            string text = declares
                ? $"delete {block} from this file. Where the file uses it, write {ids}"
                : $"write {ids} in place of the ID of {block}";
            yield return new(place, text) { IsKnownUndone = true };
        }
    }

    public override string ToString() => $"{(Place is null ? "" : $"{Place}: ")}{Text}";
}
