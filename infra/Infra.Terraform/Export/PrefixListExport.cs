using System.Text.Json.Nodes;
using Infra.Core.PrefixLists;
using Infra.Core.Reading.Files;
using static Infra.Terraform.Export.TerraformDocument;

namespace Infra.Terraform.Export;

/// <summary>A prefix list in the Terraform export.</summary>
internal static class PrefixListExport
{
    /// <summary>Adds the list, and gives the reference to its ID.</summary>
    public static string Add(TerraformDocument document, PlannedPrefixList list, string? importId)
    {
        string address = document.Resource(
            "aws_ec2_managed_prefix_list",
            list.Key,
            new()
            {
                ["name"] = Text(list.Name),
                ["address_family"] = list.AddressFamily,
                ["max_entries"] = list.MaxEntries,
                ["entry"] = new JsonArray([
                    .. list.Entries.Select(entry =>
                        new JsonObject
                        {
                            ["cidr"] = entry.Cidr,
                            ["description"] = Text(entry.Description),
                        }.WithoutNulls()
                    ),
                ]),
                ["tags"] = Tags(list.Tags),
            }
        );
        document.Track(address, importId, []);
        return Reference(address, "id");
    }
}
