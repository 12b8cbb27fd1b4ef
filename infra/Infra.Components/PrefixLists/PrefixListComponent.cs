using Infra.Core.PrefixLists;
using Pulumi;
using Ec2 = Pulumi.Aws.Ec2;

namespace Infra.Components.PrefixLists;

/// <summary>A managed prefix list.</summary>
internal sealed class PrefixListComponent : ComponentResource
{
    public PrefixListComponent(string prefix, PlannedPrefixList list, Resource parent)
        : base("security-groups:index:PrefixList", prefix + list.Key, new ComponentResourceOptions { Parent = parent })
    {
        var args = new Ec2.ManagedPrefixListArgs
        {
            Name = list.Name,
            AddressFamily = list.AddressFamily,
            MaxEntries = list.MaxEntries,
            Tags = list.Tags.ToInput(),
        };
        foreach (var entry in list.Entries)
        {
            args.Entries.Add(
                new Ec2.Inputs.ManagedPrefixListEntryArgs
                {
                    Cidr = entry.Cidr,
                    Description = entry.Description.ToInput(),
                }
            );
        }

        // Deleting first would take the rules that use the list with it.
        var options = new CustomResourceOptions { Parent = this, DeleteBeforeReplace = false };
        ListId = new Ec2.ManagedPrefixList(prefix + list.Key, args, options).Id;
        RegisterOutputs();
    }

    public Output<string> ListId { get; }
}
