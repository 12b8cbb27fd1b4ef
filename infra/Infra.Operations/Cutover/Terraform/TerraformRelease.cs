using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Terraform;

/// <summary>What makes Terraform forget adopted groups and their rules without destroying them.</summary>
/// <param name="Blocks">The resources that go whole, by <c>removed</c> blocks.</param>
/// <param name="Instances">The instances that go while others of their resource stay, by a script.</param>
internal sealed record TerraformRelease(List<string> Blocks, List<string> Instances)
{
    public static TerraformRelease Of(TerraformState? state, IReadOnlySet<string> groupIds)
    {
        var release = new TerraformRelease([], []);
        foreach (var block in state?.Resources.GroupBy(resource => resource.Block) ?? [])
        {
            var going = block.Where(resource => groupIds.Contains(resource.GroupId)).ToList();
            if (going.Count == block.Count())
            {
                release.Blocks.Add(block.Key);
            }
            else
            {
                release.Instances.AddRange(going.Select(resource => resource.Address));
            }
        }

        return release;
    }

    public string RemovedBlocks =>
        "# Put this file in the root module, and delete the resource blocks that it names.\n"
        + "# It needs Terraform 1.7 or later. Without 'destroy = false', a removed block destroys.\n"
        + string.Concat(
            Blocks.Select(block =>
                $$"""

                    removed {
                      from = {{block}}

                      lifecycle {
                        destroy = false
                      }
                    }

                    """
            )
        );

    public string Script =>
        Shell.StateScript(
            "Makes Terraform forget adopted instances. Take their keys out of the configuration too.",
            ["terraform state rm \\\n  " + string.Join(" \\\n  ", Instances.Select(Shell.Quote))]
        );
}
