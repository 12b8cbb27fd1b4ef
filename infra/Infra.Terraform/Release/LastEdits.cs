using Infra.Core.Reading.Files;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Deletes a root module's switched blocks, once the last environment has let go. The variable and the data blocks
/// stay, since each environment has its own IDs.
/// </summary>
internal static class LastEdits
{
    public static void Stage(TerraformCode code, TerraformState state)
    {
        var held = state.Dependencies.Keys.Select(address => Address.Steps(address)[0].Block).ToHashSet();
        var idle = code.Root.FindAll(block =>
            SwitchEdits.HasSwitchedCount(block)
            && !block.Address.StartsWith("data.", StringComparison.Ordinal)
            && !held.Contains(block.Address)
        );
        IEnumerable<HclReference> UsesOf(HclBlock block) => HclReference.To(block.Address, code.Root.Except(idle));

        // A block stays if code of the team's own still refers to it, and then so does what it refers to.
        while (idle.Find(block => !UsesOf(block).All(CanGo)) is { } needed)
        {
            idle.Remove(needed);
        }

        var uses = idle.SelectMany(UsesOf).ToList();
        HclList.TakeOut(uses);
        uses.FindAll(use => use.List is null).ForEach(Repoint);
        var targets = idle.Select(block => block.Address).ToHashSet();
        bool LeadsToIdle(HclBlock block) =>
            block.Address is "moved" or "import"
            && Address.Steps(block["to"]?.Text ?? "") is [var first, ..]
            && targets.Contains(first.Block);
        idle.Concat(code.Root.Where(LeadsToIdle)).ToList().ForEach(block => block.Delete());
        code.Stage();
    }

    private static bool CanGo(HclReference use) =>
        use.List is not null || KeptValues.IsKept(use) || DataBeside(use) is not null;

    private static void Repoint(HclReference use)
    {
        var file = use.Owner.File;
        if (DataBeside(use) is { } data)
        {
            var call = CallAround(use);
            file.Replace(call[0].Start, call[^1].End, data);
            return;
        }

        var local = use.Argument!;
        string own = SwitchEdits.ValueOf($"{SwitchEdits.OfWorkspace}local.{local.Name}");
        bool isJson = local.Text.Contains("jsondecode", StringComparison.Ordinal);

        // An environment that never had the instance has no entry.
        file.Replace(local.Start, local.End, $"try(\n    {(isJson ? $"jsondecode({own})" : own)},\n    null\n  )");
    }

    /// <summary>The data block in <c>concat(RESOURCE, DATA)</c> or <c>merge(RESOURCE, DATA)</c>.</summary>
    private static string? DataBeside(HclReference use) =>
        CallAround(use).ConvertAll(token => token.Text) switch
        {
            ["concat" or "merge", "(", _, ".", _, ",", "data", ".", var type, ".", var name, ")"] =>
                $"data.{type}.{name}",
            _ => null,
        };

    // Such a call has twelve tokens, and the resource starts at the third.
    private static List<HclToken> CallAround(HclReference use) => [.. use.Owner.Tokens.Skip(use.First - 2).Take(12)];
}
