using System.Text.Json;
using Infra.Core.Reading.Files;

namespace Infra.Terraform.State;

/// <summary>What a plan does to one group or rule resource.</summary>
/// <param name="Address">The address in the new configuration.</param>
/// <param name="StateAddress">The address in the state, which differs after a <c>moved</c> block.</param>
/// <param name="Type">The resource type.</param>
/// <param name="Creates">Whether the plan creates or replaces it.</param>
/// <param name="Before">Its refreshed values, or null for a new resource.</param>
/// <param name="After">Its planned values, or null where it is deleted or they are not known yet.</param>
internal sealed record PlannedChange(
    string Address,
    string StateAddress,
    string Type,
    bool Creates,
    StateResource? Before,
    StateResource? After
)
{
    /// <summary>The import ID of an <c>aws_security_group_rule</c>, which follows from its values.</summary>
    public string? LegacyImportId { get; init; }
}

/// <summary>Reads the output of <c>terraform show -json PLAN</c>.</summary>
internal static class TerraformPlan
{
    private const string Expected = "the output of 'terraform show -json' for a saved plan";

    public static List<PlannedChange> Read(byte[] bytes, string path) =>
        Read(bytes, path, root => Resources(root).Where(IsGroupOrRule).Select(Change).ToList());

    /// <summary>Hands the root of a plan that did not fail to a reader.</summary>
    public static T Read<T>(byte[] bytes, string path, Func<JsonElement, T> read)
    {
        return JsonFile.Read(bytes, path, Expected, root =>
        {
            if (root.Child("planned_values") is null)
            {
                throw JsonFile.WrongKind(path, Expected);
            }

            return root.Flag("errored") ? throw new InputException(
                Codes.Surgery,
                "this plan failed: fix its errors, and plan again"
            ) : read(root);
        });
    }

    public static IEnumerable<JsonElement> Resources(JsonElement root) =>
        root.Items("resource_changes").Where(resource => resource.Text("mode") != "data");

    private static bool IsGroupOrRule(JsonElement resource) =>
        resource.Text("deposed") is null
        && resource.RequiredText("type") is var type
        && StateResource.IsOurs(type)
        && type != TerraformNames.ExclusiveRules;

    private static PlannedChange Change(JsonElement resource)
    {
        string address = resource.RequiredText("address"),
            type = resource.RequiredText("type");
        var change = resource.GetProperty("change");
        var after = IsKnown(change, type) ? change.Child("after") : null;
        var planned = after is { } values ? StateResource.Read(address, type, values) : null;
        return new PlannedChange(
            address,
            resource.Text("previous_address") ?? address,
            type,
            change.Items("actions").Any(action => action.GetString() == "create"),
            change.Child("before") is { } before ? StateResource.Read(address, type, before) : null,
            planned?.Group is null && planned?.Rules.Count == 0 ? null : planned
        )
        {
            LegacyImportId =
                type == TerraformNames.LegacyRule && planned?.Rules.Count > 0 ? ImportId(after!.Value, planned) : null,
        };
    }

    // The provider computes source_security_group_id where it is not set, so it is unknown in every new rule.
    // A rule whose only peer is unknown has no rules, which the caller treats as not known.
    private static bool IsKnown(JsonElement change, string type) =>
        !change
            .Properties("after_unknown")
            .Any(attribute =>
                (
                    StateResource.IsGroup(type)
                        ? attribute.Name == "id"
                        : attribute.Name
                            is not (
                                "id"
                                or "arn"
                                or "security_group_rule_id"
                                or "source_security_group_id"
                                or "tags"
                                or "tags_all"
                                or "description"
                                or "region"
                            )
                ) && attribute.Value.GetRawText().Contains("true", StringComparison.Ordinal)
            );

    private static string ImportId(JsonElement values, StateResource rule)
    {
        var (group, direction, service, _) = rule.Rules[0].Rule;
        string protocol = service.Protocol == Protocol.All ? "all" : service.Protocol.ToString();
        return string.Join(
            '_',
            [
                group,
                direction.Name(),
                protocol,
                values.Text("from_port") ?? "0",
                values.Text("to_port") ?? "0",
                .. StateResource.Sources(values),
            ]
        );
    }
}
