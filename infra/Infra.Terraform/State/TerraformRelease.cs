using Infra.Stacks.Writing;

namespace Infra.Terraform.State;

/// <summary>
/// What makes one Terraform state forget adopted groups and their rules, and destroy nothing. A state does not say
/// which modules can be edited or are shared, so a module's code is touched only where nothing shows either.
/// </summary>
internal sealed class TerraformRelease
{
    private readonly TerraformState state;
    private readonly List<StateResource> going;
    private readonly List<string> staying;
    private readonly List<string> blocks = [];
    private readonly List<string> instances = [];
    private readonly DataBlocks data;

    /// <param name="state">The state.</param>
    /// <param name="going">Its resources that are adopted.</param>
    /// <param name="keys">The keys of the adopted groups by ID.</param>
    public TerraformRelease(TerraformState state, List<StateResource> going, IReadOnlyDictionary<string, string> keys)
    {
        (this.state, this.going, data) = (state, going, new(state, keys, state.DataNames));
        staying =
        [
            .. state.Dependencies.Keys.Except(going.Select(resource => resource.Address)).Order(StringComparer.Ordinal),
        ];
        foreach (var group in going.Where(resource => resource.Group is not null))
        {
            KeepReadable(group);
        }

        var whole = new List<string>();
        foreach (var loss in BlockLoss.Of(state, going))
        {
            if (loss.IsWhole)
            {
                Remove(loss.Block);
                whole.Add(loss.Block);
            }
            else if (loss.IsModule)
            {
                ReleaseInModule(loss);
            }
            else
            {
                TakeOut(loss.Leaving, loss.Leaving, loss.Block);
            }
        }

        if (whole.Count > 0)
        {
            Edits.Add($"Delete the block of {string.Join(", ", whole)}. Each holds nothing else.");
        }

        foreach (var exclusive in going.Where(resource => resource.Type == TerraformNames.ExclusiveRules))
        {
            Edits.Add(
                $"{exclusive.Address} goes with its group, since it would revoke every rule that Pulumi adds. "
                    + "Set 'exclusive: true' in its place."
            );
        }
    }

    /// <summary>What to change in the configuration, in order.</summary>
    public List<string> Edits { get; } = [];

    /// <summary>A file for the root module, or null where none is needed.</summary>
    public string? Configuration
    {
        get
        {
            string head = "# Put this file in the root module, and make the edits that 'sgctl adopt' printed.\n";
            if (blocks.Count > 0)
            {
                head += "# It needs Terraform 1.7 or later. Without 'destroy = false', a removed block destroys.\n";
            }

            string body = string.Concat(blocks.Select(Address.RemovedBlock).Concat(data.Blocks));
            return body == "" ? null : head + body;
        }
    }

    /// <summary>
    /// The script for what no <c>removed</c> block can name, or null where there is nothing of that kind.
    /// </summary>
    public string? Script =>
        instances.Count == 0
            ? null
            : Shell.StateScript(
                "Makes Terraform forget adopted resources. Take them out of the configuration too.",
                state.Program,
                going[0].GroupId,
                [
                    "set --",
                    .. instances.Select(Shell.Quote).Select(address => $"! has {address} || set -- \"$@\" {address}"),
                    "[ $# -eq 0 ] || terraform state rm \"$@\"",
                ]
            );

    private void KeepReadable(StateResource group)
    {
        List<string> users =
        [
            .. staying
                .Where(address => state.Dependencies[address].Contains(group.Block))
                .Select(Address.Block)
                .Distinct(),
            .. state.Outputs[group.GroupId].Select(name => $"the output {name}"),
        ];
        if (users.Count == 0)
        {
            return;
        }

        string inModule = users.Exists(user => user.StartsWith("module.", StringComparison.Ordinal))
            ? " A module takes the ID through a variable."
            : "";
        Edits.Add(
            $"Use {data.Of(group)} wherever the code uses {group.Address}, as for "
                + $"{Wording.List(users)}.{inModule}"
        );
    }

    // OpenTofu 1.9 refuses 'lifecycle' in a removed block, and without it Terraform would destroy.
    private void Remove(string block)
    {
        if (state.Program == "tofu")
        {
            instances.AddRange(
                going
                    .Where(resource => $"{resource.Block}.".StartsWith($"{block}.", StringComparison.Ordinal))
                    .Select(resource => resource.Address)
            );
        }
        else
        {
            blocks.Add(block);
        }
    }

    private void TakeOut(IEnumerable<string> addresses, IEnumerable<string> names, string block)
    {
        instances.AddRange(addresses);
        Edits.Add(
            $"Take {string.Join(", ", names)} out of the count or for_each of {block}, whose other instances "
                + "stay. With count, add 'moved' blocks for indexes that shift."
        );
    }

    private void ReleaseInModule(BlockLoss loss)
    {
        var resources = loss.Resources;

        // A count or for_each may be a switch of a module that cannot be edited. The same block elsewhere is another
        // use.
        var stayingBlocks = staying
            .Select(Address.Steps)
            .Where(steps => steps.Count > 1)
            .Select(steps => steps[^1].Block)
            .ToHashSet();
        if (
            resources.TrueForAll(resource =>
                resource.Steps[^1].Key is null && !stayingBlocks.Contains(resource.Steps[^1].Block)
            )
        )
        {
            List<string> own = [.. resources.Select(resource => resource.Block).Distinct()];
            own.ForEach(Remove);
            Edits.Add(
                $"Delete {string.Join(", ", own)} from the module's code, and keep the module: "
                    + $"{Wording.List(loss.Staying())} must stay. If other configurations use that code, edit a copy."
            );
            return;
        }

        foreach (var instance in resources.GroupBy(resource => resource.Steps[0]))
        {
            string? key = instance.Key.QuotedKey;
            if (loss.Instances.Contains(key))
            {
                TakeOut(loss.Held[key], [$"{instance.Key}"], loss.Block);
                continue;
            }

            instances.AddRange(instance.Select(resource => resource.Address));
            Edits.Add(
                $"Keep {instance.Key}: {Wording.List(loss.Staying(other => other == key))} must stay. Switch off "
                    + $"{Wording.List(instance.Select(resource => resource.Address))} there alone, with an "
                    + "input such as 'create_security_group = false'. If the module has none, give those "
                    + "resources a 'count'."
            );
        }
    }
}
