using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Terraform.State;

/// <summary>
/// The groups and rules in a state of version 3 or 4, or in the output of <c>terraform show -json</c>.
/// </summary>
internal sealed partial class TerraformState(string path, DiagnosticBag diagnostics)
{
    public const string Expected = "the output of 'terraform state pull' or 'terraform show -json'";

    public Location Location { get; } = new(path);

    public List<StateResource> Resources { get; } = [];

    public IEnumerable<StateResource> Groups => Resources.Where(resource => resource.Group is not null);

    /// <summary>The address of every managed resource, of any type, with the blocks that it depends on.</summary>
    public Dictionary<string, List<string>> Dependencies { get; } = [];

    /// <summary>The names of the root module's <c>data "aws_security_group"</c> blocks.</summary>
    public HashSet<string> DataNames { get; } = [];

    /// <summary>The names of the root module's outputs, by each group ID that they hold.</summary>
    public ILookup<string, string> Outputs { get; private set; } = Array.Empty<string>().ToLookup(id => id);

    /// <summary><c>terraform</c>, or <c>tofu</c> where the providers come from OpenTofu.</summary>
    public string Program { get; set; } = "terraform";

    /// <summary>The root module's folder, where sgctl pulled the state itself.</summary>
    public string? Folder { get; set; }

    /// <summary>The workspace that it was pulled from, where that is not the selected one.</summary>
    public string? Workspace { get; set; }

    /// <summary>What a command line starts with, to reach this state.</summary>
    public string CommandPrefix => Workspace is null ? "" : $"TF_WORKSPACE={Shell.Quote(Workspace)} ";

    /// <summary>The <c>aws_ec2_tag</c> resources, each with the ID that it tags.</summary>
    public List<(string Address, string Id)> Tags { get; } = [];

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

        var outputs = (root.Child("values") ?? root).Properties("outputs");
        Outputs = outputs
            .SelectMany(output =>
                GroupId().Matches(output.Value.GetRawText()).Select(id => KeyValuePair.Create(id.Value, output.Name))
            )
            .Distinct()
            .ToLookup(pair => pair.Key, pair => pair.Value);
        Resources.Sort((left, right) => string.CompareOrdinal(left.Address, right.Address));
        return this;
    }

    private void AddShown(JsonElement? module)
    {
        foreach (var resource in module?.Items("resources").Where(r => r.Text("deposed_key") is null) ?? [])
        {
            // Terraform 0.12 leaves the module and the key out of 'address'.
            string address = AddressOf(module!.Value.Text("address"), resource, resource.Child("index"));
            NoteTag(address, resource, resource.Child("values"));
            if (Note(address, resource, resource.Items("depends_on")))
            {
                Add(address, resource.RequiredText("type"), resource.GetProperty("values"));
            }
        }

        foreach (var child in module?.Items("child_modules") ?? [])
        {
            AddShown(child);
        }
    }

    private void AddVersion4(JsonElement root)
    {
        foreach (var resource in root.Items("resources"))
        {
            string? alias =
                resource.Text("provider")?.Split("].") is [var provider, var name]
                && provider.StartsWith("provider[", StringComparison.Ordinal)
                    ? name
                    : null;
            foreach (var instance in resource.Items("instances").Where(instance => instance.Text("deposed") is null))
            {
                string address = AddressOf(resource.Text("module"), resource, instance.Child("index_key"));
                NoteTag(address, resource, instance.Child("attributes"));
                if (Note(address, resource, instance.Items("dependencies")))
                {
                    Add(
                        address,
                        resource.RequiredText("type"),
                        instance.Child("attributes") ?? Unflatten(instance.TextMap("attributes_flat")),
                        alias
                    );
                }
            }
        }
    }

    private void NoteTag(string address, JsonElement resource, JsonElement? values)
    {
        if (
            resource.Text("type") == "aws_ec2_tag"
            && resource.Text("mode") != "data"
            && values?.Text("resource_id") is { } id
        )
        {
            Tags.Add((address, id));
        }
    }

    /// <summary>Notes that a resource is there, and tells whether it is a group or a rule.</summary>
    private bool Note(string address, JsonElement resource, IEnumerable<JsonElement> dependencies)
    {
        if (
            (resource.Text("provider") ?? resource.Text("provider_name"))?.Contains(
                "opentofu",
                StringComparison.Ordinal
            ) == true
        )
        {
            Program = "tofu";
        }

        if (resource.Text("mode") != "data")
        {
            Dependencies[address] = [.. dependencies.Select(block => block.ToString())];
            return StateResource.IsOurs(resource.RequiredText("type"));
        }

        if (address.StartsWith(TerraformNames.Group + ".", StringComparison.Ordinal))
        {
            DataNames.Add(resource.RequiredText("name"));
        }

        return false;
    }

    private void AddVersion3(JsonElement root)
    {
        foreach (var module in root.Items("modules"))
        {
            string prefix = string.Concat(module.Items("path").Skip(1).Select(name => $"module.{name.GetString()}."));
            foreach (var resource in module.Properties("resources"))
            {
                string[] parts = resource.Name.Split('.');
                if (parts is [_] or ["data", ..])
                {
                    continue;
                }

                string address = $"{prefix}{parts[0]}.{parts[1]}{(parts.Length > 2 ? $"[{parts[2]}]" : "")}";
                Dependencies[address] =
                [
                    .. resource.Value.Items("depends_on").Select(block => prefix + block.ToString().TrimEnd('*', '.')),
                ];
                if (StateResource.IsOurs(parts[0]) && resource.Value.Child("primary") is { } primary)
                {
                    var id = new Dictionary<string, string> { ["id"] = primary.RequiredText("id") };
                    Add(address, parts[0], Unflatten(TagSet.Merge(id, primary.TextMap("attributes"))));
                }
            }
        }
    }

    private void Add(string address, string type, JsonElement values, string? alias = null)
    {
        try
        {
            Resources.Add(StateResource.Read(address, type, values) with { ProviderAlias = alias });
        }
        catch (Exception problem) when (problem is KeyNotFoundException or InputException or FormatException)
        {
            Unreadable.Add(address);
            diagnostics.Warn(
                Location,
                ResourceLeftOut(
                    address,
                    problem is InputException ? problem.Message : $"its '{problem.Message}' is missing or not valid"
                )
            );
        }
    }

    private static Message ResourceLeftOut(string address, string reason) =>
        new(Codes.Ignored, $"{address} is left out: " + reason);

    private static string AddressOf(string? module, JsonElement resource, JsonElement? key) =>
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
            if (entries[0].Path.Length == depth)
            {
                return entries[0].Value;
            }

            // In 'ingress.0.cidr_blocks.1', every second step is an index. Tags are the only map.
            bool isList = depth % 2 == 1 && !entries[0].Path[0].StartsWith("tags", StringComparison.Ordinal);
            return isList ? new JsonArray([.. children.Select(child => child.Value)]) : new JsonObject(children);
        }

        var paths = flat.Select(e =>
            (e.Key.Split('.', e.Key.StartsWith("tags", StringComparison.Ordinal) ? 2 : 4), e.Value)
        );
        return JsonElement.Parse(flat.Count == 0 ? "{}" : Nest([.. paths], 0)!.ToJsonString());
    }

    [GeneratedRegex("sg-[0-9a-f]{8,17}")]
    private static partial Regex GroupId();
}
