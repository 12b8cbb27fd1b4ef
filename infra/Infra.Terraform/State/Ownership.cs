using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;

namespace Infra.Terraform.State;

/// <summary>Tells which of Terraform's resources a stack has taken over.</summary>
/// <param name="plan">The stack.</param>
/// <param name="keys">The keys of the adopted groups by ID.</param>
internal sealed class Ownership(Plan plan, IReadOnlyDictionary<string, string> keys)
{
    private readonly RuleMatch match = RuleMatch.ByContent(plan, keys);

    public static InputException NothingAdopted(Plan plan) =>
        new(
            Codes.Usage,
            "the stack has adopted nothing: run 'sgctl adopt --state FILE' first",
            plan.Spec.Loaded.Places.File
        );

    /// <summary>All that belongs to an adopted group is, apart from a resource whose rules are all foreign.</summary>
    public bool IsAdopted(StateResource resource) =>
        keys.ContainsKey(resource.GroupId)
        && (resource.Group is not null || resource.Rules.Count == 0 || !resource.Rules.TrueForAll(match.IsForeign));

    /// <summary>The same for the values in a plan, some of which may not be known.</summary>
    public bool IsAdopted(string address, string type, JsonElement? values)
    {
        if (
            !StateResource.IsOurs(type)
            || values?.Text(StateResource.IsGroup(type) ? "id" : "security_group_id") is not { } id
            || !keys.ContainsKey(id)
        )
        {
            return false;
        }

        try
        {
            return IsAdopted(StateResource.Read(address, type, values.Value));
        }
        catch (Exception problem) when (problem is KeyNotFoundException or InputException)
        {
            return true;
        }
    }
}
