using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Imports;

namespace Infra.Terraform.Adoption;

/// <summary>Writes the import file, which planning reads.</summary>
internal static class ImportFileWriter
{
    public static string Format(this ImportFile file) =>
        JsonFile.Format(
            new JsonObject
            {
                ["version"] = ImportFile.Version,
                ["ruleFiles"] = file.RuleFiles.ToJson(),
                ["rulesPerGroup"] = file.RulesPerGroup > 0 ? file.RulesPerGroup : null,
                ["needsVpc"] = file.NeedsVpc ? true : null,
                ["groups"] = Map(file.Groups, Group),
                ["waived"] =
                    file.Waived.Count == 0
                        ? null
                        : new JsonObject(
                            file.Waived.Select(rule =>
                                KeyValuePair.Create(
                                    rule.Key,
                                    (JsonNode?)rule.Value.Select(finding => finding.Name()).ToJson()
                                )
                            )
                        ),
            }.WithoutNulls()
        );

    private static JsonObject Group(AdoptedGroup group) =>
        new()
        {
            ["id"] = group.Id,
            ["name"] = group.Name,
            ["description"] = group.Description,
            ["vpcId"] = group.VpcId,
            ["tags"] = group.Tags.Count > 0 ? group.Tags.ToJson() : null,
            ["empty"] = group.IsEmpty ? true : null,
            ["pending"] = group.Pending is null ? null : Map(group.Pending, Rule),
        };

    private static JsonObject Rule(AdoptedRule rule) =>
        new()
        {
            ["id"] = rule.Id,
            ["description"] = rule.Description,
            ["tags"] = rule.Tags.Count > 0 ? rule.Tags.ToJson() : null,
            ["respelt"] = rule.HasOtherSpellingInEc2 ? true : null,
        };

    private static JsonObject Map<T>(SortedDictionary<string, T> map, Func<T, JsonObject> write) =>
        new(map.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)write(entry.Value).WithoutNulls())));
}
