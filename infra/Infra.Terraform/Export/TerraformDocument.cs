using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Terraform.State;

namespace Infra.Terraform.Export;

/// <summary>Collects the blocks of a <c>.tf.json</c> file.</summary>
internal sealed class TerraformDocument
{
    /// <summary>The comment by which we know a file as ours, and so as safe to write again.</summary>
    public const string Marker = "Written by 'sgctl export terraform'. Edit the stack, not this file.";

    private readonly JsonObject root = new() { ["//"] = Marker };

    public static string Reference(string address, string attribute) => $"${{{address}.{attribute}}}";

    public static string? Text(string? text) => text is null ? null : TerraformNames.Literal(text);

    public static JsonObject? Tags(IReadOnlyDictionary<string, string> tags) =>
        tags.Count == 0
            ? null
            : tags.Select(tag =>
                    KeyValuePair.Create(TerraformNames.Literal(tag.Key), TerraformNames.Literal(tag.Value))
                )
                .ToJson();

    public static JsonObject? Lifecycle(bool protect, IEnumerable<string> ignoreChanges)
    {
        // Terraform works tags_all out itself, and warns where it is listed.
        var ignored = ignoreChanges.Except(["tagsAll"]).Select(TerraformNames.Attribute).ToJson();
        var lifecycle = new JsonObject
        {
            ["prevent_destroy"] = protect ? true : null,
            ["ignore_changes"] = ignored.Count > 0 ? ignored : null,
        }.WithoutNulls();
        return lifecycle.Count > 0 ? lifecycle : null;
    }

    /// <summary>Adds a resource, and gives its address.</summary>
    public string Resource(string type, string name, JsonObject body)
    {
        Block(["resource", type], TerraformNames.Label(name), body);
        return $"{type}.{TerraformNames.Label(name)}";
    }

    public void Block(string[] path, string label, JsonObject body) =>
        path.Aggregate(root, (parent, key) => (JsonObject)(parent[key] ??= new JsonObject()))[label] =
            body.WithoutNulls();

    /// <summary>Adds the import of a resource, and the moves from its earlier names.</summary>
    public void Track(string address, string? importId, IEnumerable<string> aliases)
    {
        // Terraform allows one move to an address, so the earlier names form a chain.
        string type = address[..address.IndexOf('.')];
        List<string> chain = [.. aliases.Select(alias => $"{type}.{TerraformNames.Label(alias)}"), address];
        foreach (var (from, to) in chain.Zip(chain.Skip(1)))
        {
            Append("moved", new JsonObject { ["from"] = from, ["to"] = to });
        }

        if (importId is not null)
        {
            Append("import", new JsonObject { ["to"] = address, ["id"] = importId });
        }
    }

    public override string ToString() => JsonFile.Format(root);

    private void Append(string kind, JsonNode block) => ((JsonArray)(root[kind] ??= new JsonArray())).Add(block);
}
