namespace Infra.Terraform.State;

/// <summary>
/// What one block of the root module loses. That follows from the state alone. <c>release</c> makes edits of it, and
/// <c>adopt</c>, where it has no code, instructions.
/// </summary>
/// <param name="Block">Its address.</param>
/// <param name="Resources">Its resources that are adopted.</param>
/// <param name="Held">The addresses of all that it holds, by instance. The only instance has the key null.</param>
internal sealed record BlockLoss(string Block, List<StateResource> Resources, ILookup<string?, string> Held)
{
    // Cloud Posse's module keeps these beside its group, only to order the group's changes.
    private static readonly string[] Helpers =
    [
        "random_id.rule_change_forces_new_security_group",
        "null_resource.sync_rules_and_sg_lifecycles",
    ];

    /// <summary>The keys of the instances that hold nothing else.</summary>
    public List<string?> Instances =>
        field ??= [.. Held.Where(held => held.All(Leaves) && held.Any(Leaving.Contains)).Select(held => held.Key)];

    /// <summary>The addresses of the adopted resources.</summary>
    public HashSet<string> Leaving => field ??= [.. Resources.Select(resource => resource.Address)];

    /// <summary>The adopted resources of the instances that stay.</summary>
    public List<StateResource> Inside =>
        Resources.FindAll(resource => !Instances.Contains(resource.Steps[0].QuotedKey));

    public bool IsWhole => Instances.Count == Held.Count;

    public bool IsModule => Block.StartsWith("module.", StringComparison.Ordinal);

    /// <summary>Whether the instances that stay give the same outputs as before.</summary>
    public bool KeepsOutputs { get; init; } = true;

    public static List<BlockLoss> Of(TerraformState state, List<StateResource> going)
    {
        var byBlock = state.Dependencies.Keys.ToLookup(address => Address.Steps(address)[0].Block);
        return
        [
            .. going
                .GroupBy(resource => resource.Steps[0].Block)
                .Select(top => new BlockLoss(
                    top.Key,
                    [.. top],
                    byBlock[top.Key].ToLookup(address => Address.Steps(address)[0].QuotedKey)
                )),
        ];
    }

    /// <summary>The addresses that stay, of one instance or of all.</summary>
    public List<string> Staying(Func<string?, bool>? isOf = null) =>
        [
            .. Held.Where(held => isOf?.Invoke(held.Key) != false)
                .SelectMany(held => held.Except(Leaving))
                .Order(StringComparer.Ordinal),
        ];

    private bool Leaves(string address) =>
        Leaving.Contains(address) || Helpers.Contains(Address.Steps(address)[^1].Block);
}
