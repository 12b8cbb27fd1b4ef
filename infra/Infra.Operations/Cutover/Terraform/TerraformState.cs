using System.Text.Json;
using System.Text.Json.Nodes;
using Infra.Core.Files;
using Infra.Operations.Live;

namespace Infra.Operations.Cutover.Terraform;

/// <summary>
/// The groups and rules in a state of version 3 or 4, or in the output of <c>terraform show -json</c>.
/// </summary>
internal sealed class TerraformState(string path, DiagnosticBag diagnostics)
{
    public const string Expected = "the output of 'terraform state pull' or 'terraform show -json'";

    public Location Location { get; } = new(path);

    public List<StateResource> Resources { get; } = [];

    /// <summary>The addresses of resources that lack values. What they cover is not known.</summary>
    public List<string> Unreadable { get; } = [];

    /// <summary>Each rule once. A resource of its own knows more than the copy in its group's inline list.</summary>
    public IEnumerable<LiveRule> Rules =>
        Resources
            .OrderBy(resource => resource.Group is not null)
            .SelectMany(resource => resource.Rules)
            .DistinctBy(rule => rule.Identity);

    public static TerraformState Read(byte[] bytes, string path, DiagnosticBag diagnostics) =>
        JsonFile.Read(bytes, path, Expected, new TerraformState(path, diagnostics).Add);

    public TerraformState Add(JsonElement root)
    {
        if (root.Child("format_version") is not null && root.Child("planned_values") is null)
        {
            AddShown(root.Child("values")?.Child("root_module"));
        }
        else if (root.Number("version") == 4)
        {
            AddVersion4(root);
        }
        else if (root.Number("version") == 3 && root.Child("modules") is not null)
        {
            AddVersion3(root);
        }
        else
        {
            throw new InputException(Codes.Syntax, $"this is not a Terraform state of version 3 or 4: give {Expected}");
        }

        Resources.Sort((left, right) => string.CompareOrdinal(left.Address, right.Address));
        return this;
    }

    private void AddShown(JsonElement? module)
    {
        foreach (
            var resource in module?.Items("resources").Where(IsOurs).Where(r => r.Text("deposed_key") is null) ?? []
        )
        {
            // Terraform 0.12 leaves the module and the key out of 'address'.
            string address = Address(module!.Value.Text("address"), resource, resource.Child("index"));
            Add(address, resource.RequiredText("type"), resource.GetProperty("values"));
        }

        foreach (var child in module?.Items("child_modules") ?? [])
        {
            AddShown(child);
        }
    }

    private void AddVersion4(JsonElement root)
    {
        foreach (var resource in root.Items("resources").Where(IsOurs))
        {
            foreach (var instance in resource.Items("instances").Where(instance => instance.Text("deposed") is null))
            {
                Add(
                    Address(resource.Text("module"), resource, instance.Child("index_key")),
                    resource.RequiredText("type"),
                    instance.Child("attributes") ?? Unflatten(instance.TextMap("attributes_flat"))
                );
            }
        }
    }

    private void AddVersion3(JsonElement root)
    {
        foreach (var module in root.Items("modules"))
        {
            string prefix = string.Concat(module.Items("path").Skip(1).Select(name => $"module.{name.GetString()}."));
            foreach (var resource in module.Properties("resources"))
            {
                string[] parts = resource.Name.Split('.');
                if (
                    parts.Length > 1
                    && StateResource.IsOurs(parts[0])
                    && resource.Value.Child("primary") is { } primary
                )
                {
                    var id = new Dictionary<string, string> { ["id"] = primary.RequiredText("id") };
                    Add(
                        $"{prefix}{parts[0]}.{parts[1]}{(parts.Length > 2 ? $"[{parts[2]}]" : "")}",
                        parts[0],
                        Unflatten(TagSet.Merge(id, primary.TextMap("attributes")))
                    );
                }
            }
        }
    }

    private void Add(string address, string type, JsonElement values)
    {
        try
        {
            Resources.Add(StateResource.Read(address, type, values));
        }
        catch (Exception problem) when (problem is KeyNotFoundException or InputException or FormatException)
        {
            Unreadable.Add(address);
            diagnostics.Warn(
                Codes.Ignored,
                Location,
                $"{address} is left out: "
                    + (problem is InputException ? problem.Message : $"its '{problem.Message}' is missing or not valid")
            );
        }
    }

    private static bool IsOurs(JsonElement resource) =>
        resource.Text("mode") != "data" && StateResource.IsOurs(resource.RequiredText("type"));

    private static string Address(string? module, JsonElement resource, JsonElement? key) =>
        $"{(module is null ? "" : $"{module}.")}{resource.RequiredText("type")}.{resource.RequiredText("name")}"
        + key switch
        {
            null => "",
            { ValueKind: JsonValueKind.Number } => $"[{key}]",
            _ => $"[\"{Escape(key.Value.GetString()!)}\"]",
        };

    private static string Escape(string key) =>
        string.Concat(
            key.Select(
                (c, i) =>
                    c switch
                    {
                        '"' or '\\' => $"\\{c}",
                        '$' or '%' when key.ElementAtOrDefault(i + 1) == '{' => $"{c}{c}",
                        _ => char.IsControl(c) ? $"\\u{(int)c:x4}" : $"{c}",
                    }
            )
        );

    // A flat map has 'ingress.#', then 'ingress.HASH.from_port' or 'ingress.0.from_port'. Tag keys may hold dots.
    private static JsonElement Unflatten(IReadOnlyDictionary<string, string> flat)
    {
        static JsonNode? Nest(List<(string[] Path, string Value)> entries, int depth)
        {
            var children = entries
                .Where(entry => entry.Path.Length > depth && entry.Path[depth] is not ("#" or "%"))
                .GroupBy(
                    entry => entry.Path[depth],
                    (key, same) => KeyValuePair.Create(key, Nest([.. same], depth + 1))
                )
                .ToList();
            return entries[0].Path.Length == depth ? entries[0].Value
                : depth % 2 == 1 && !entries[0].Path[0].StartsWith("tags", StringComparison.Ordinal)
                    ? new JsonArray([.. children.Select(child => child.Value)])
                : new JsonObject(children);
        }

        var paths = flat.Select(e =>
            (e.Key.Split('.', e.Key.StartsWith("tags", StringComparison.Ordinal) ? 2 : 4), e.Value)
        );
        return JsonElement.Parse(flat.Count == 0 ? "{}" : Nest([.. paths], 0)!.ToJsonString());
    }
}
