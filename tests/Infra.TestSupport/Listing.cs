using System.Text.Json.Nodes;

namespace Infra.TestSupport;

/// <summary>Rules as the fixtures list them: <c>group direction protocol from to peer</c>, sorted.</summary>
public static class Listing
{
    public static string Line(string group, string direction, string protocol, object? from, object? to, string peer) =>
        $"{group} {direction} {protocol} {from ?? "-"} {to ?? "-"} {peer}";

    public static string[] Sorted(IEnumerable<string> lines) => [.. lines.Order(StringComparer.Ordinal)];

    public static string[] Of(JsonNode preview) =>
        Sorted(
            preview
                .Each("rules")
                .Select(rule =>
                    Line(
                        $"{rule["group"]}",
                        $"{rule["direction"]}",
                        $"{rule["protocol"]}",
                        rule["fromPort"],
                        rule["toPort"],
                        $"{rule["peer"]}"
                    )
                )
        );

    public static IEnumerable<JsonNode> Each(this JsonNode parent, string list) =>
        parent[list]!.AsArray().Select(item => item!);

    /// <summary>One field of each item of a list, as text.</summary>
    public static string[] Pluck(this JsonNode parent, string list, string field) =>
        [.. parent.Each(list).Select(item => $"{item[field]}")];
}
