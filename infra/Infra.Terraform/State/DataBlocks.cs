namespace Infra.Terraform.State;

/// <summary>
/// The <c>data</c> blocks by which a root module goes on reading adopted groups. Each is made when it is first used.
/// </summary>
/// <param name="state">The state.</param>
/// <param name="keys">The keys of the adopted groups by ID.</param>
/// <param name="taken">The names of the data blocks that the code has.</param>
internal sealed class DataBlocks(
    TerraformState state,
    IReadOnlyDictionary<string, string> keys,
    IEnumerable<string> taken
)
{
    private readonly HashSet<string> labels = [.. taken];
    private readonly Dictionary<string, string> addresses = [];

    public List<string> Blocks { get; } = [];

    /// <summary>The data block of a group.</summary>
    public string Of(StateResource group)
    {
        if (!addresses.TryGetValue(group.GroupId, out string? address))
        {
            // Each region has a stack, and so may have the same key.
            bool needsRegion =
                group.Region is not null && state.Groups.Any(other => (other.Region ?? group.Region) != group.Region);
            string label = TerraformNames.Label(keys[group.GroupId] + (needsRegion ? $"_{group.Region}" : ""));
            while (!labels.Add(label))
            {
                label += "_adopted";
            }

            addresses[group.GroupId] = address = $"data.{TerraformNames.Group}.{label}";
            Blocks.Add(
                TerraformNames.Block(
                    $"data \"{TerraformNames.Group}\" \"{label}\"",
                    ("provider", group.ProviderAlias is { } alias ? $"aws.{alias}" : null),
                    ("region", group.HasRegionArgument ? $"\"{group.Region}\"" : null),
                    ("id", $"\"{group.GroupId}\"")
                )
            );
        }

        return address;
    }

    /// <summary>Whether a data block has this attribute of a group, under the same name.</summary>
    public static bool Has(string name) => name is "id" or "arn" or "name" or "description" or "vpc_id" or "tags";

    /// <summary>An attribute of a group, from its data block. Null for one that a data block lacks.</summary>
    public static string? Attribute(string data, string name) =>
        name switch
        {
            _ when Has(name) => $"{data}.{name}",
            "tags_all" => $"{data}.tags",
            "owner_id" => $"split(\":\", {data}.arn)[4]",
            _ => null,
        };
}
