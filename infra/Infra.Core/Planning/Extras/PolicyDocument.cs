using System.Text.Json;
using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Core.Roles;

namespace Infra.Core.Planning.Extras;

/// <summary>Writes IAM's JSON.</summary>
internal static class PolicyDocument
{
    public static string Trust(IEnumerable<string> services) =>
        Document([
            new JsonObject
            {
                ["Effect"] = "Allow",
                ["Action"] = "sts:AssumeRole",
                ["Principal"] = new JsonObject { ["Service"] = OneOrMany(services) },
            },
        ]);

    public static string Of(IEnumerable<PolicyStatement> statements) =>
        Document(
            statements.Select(statement =>
                new JsonObject
                {
                    ["Sid"] = statement.Key,
                    ["Effect"] = statement.Effect,
                    ["Action"] = OneOrMany(statement.Actions),
                    ["Resource"] = OneOrMany(statement.Resources),
                    ["Condition"] =
                        statement.Conditions.Count == 0
                            ? null
                            : Map(
                                statement.Conditions,
                                c => c.Test,
                                sameTest =>
                                    Map(
                                        sameTest,
                                        c => c.Variable,
                                        sameKey => OneOrMany(sameKey.SelectMany(c => c.Values))
                                    )
                            ),
                }.WithoutNulls()
            )
        );

    // JSON has each test once, and each variable once under it: a second key would silently replace the first.
    private static JsonObject Map(
        IEnumerable<PolicyCondition> conditions,
        Func<PolicyCondition, string> key,
        Func<IEnumerable<PolicyCondition>, JsonNode> value
    ) =>
        new(
            conditions
                .GroupBy(key)
                .OrderBy(same => same.Key, StringComparer.Ordinal)
                .Select(same => KeyValuePair.Create(same.Key, (JsonNode?)value(same)))
        );

    private static JsonNode OneOrMany(IEnumerable<string> values) =>
        values.Distinct().Order(StringComparer.Ordinal).ToList() is var all && all.Count == 1
            ? (JsonNode)all[0]
            : all.ToJson();

    private static string Document(IEnumerable<JsonObject> statements) =>
        new JsonObject { ["Version"] = "2012-10-17", ["Statement"] = new JsonArray([.. statements]) }.ToJsonString(
            Compact
        );

    private static JsonSerializerOptions Compact { get; } = new() { Encoder = JsonFile.WriterOptions.Encoder };
}
