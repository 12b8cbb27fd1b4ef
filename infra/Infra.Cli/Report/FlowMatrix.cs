using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Stacks.Review;

namespace Infra.Cli.Report;

/// <summary>
/// The data of the matrix of sources and destinations. The page draws it, and again for each selection.
/// </summary>
internal static class FlowMatrix
{
    private const string Internet = "(internet)",
        Outside = "(other peers)";

    /// <summary>JSON that is safe inside a script element, since the default encoder escapes angle brackets.</summary>
    public static string Json(ReportContent content)
    {
        var cells = content.Graph.Edges.Select(edge =>
            (JsonNode)
                new JsonObject
                {
                    ["from"] = NameOf(edge.From),
                    ["to"] = NameOf(edge.To),
                    ["traffic"] = edge.Label,
                    ["peers"] = new[] { edge.From, edge.To }
                        .Where(node => node.Group is null)
                        .Select(node => string.Join(", ", node.Lines))
                        .FirstOrDefault(),
                    ["state"] = edge.IsBlocked ? "blocked" : content.UseOf(edge.Rules) ?? "allowed",
                }.WithoutNulls()
        );
        string[] names = [Internet, Outside, .. content.Graph.Nodes.Select(node => node.Group).OfType<string>()];
        return new JsonObject { ["names"] = names.ToJson(), ["cells"] = new JsonArray([.. cells]) }.ToJsonString();
    }

    private static string NameOf(FlowNode node) => node.Group ?? (node.IsInternet ? Internet : Outside);
}
