using System.Text.Json;
using Infra.Core.Reading.Cells;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Edits code that no other environment runs, so that its next plan forgets the adopted resources. For an adopted
/// <c>aws_security_group.web</c>:
/// <code>
/// resource "aws_security_group" "web" {…}   is deleted
/// removed { from = aws_security_group.web } is added, with destroy = false
/// data "aws_security_group" "web" {…}       is added, and each reference points to it
/// </code>
/// No state command is used. So the code and the state fit together at any moment, and a second run goes on from the
/// edits that it finds.
/// </summary>
internal sealed class ReleaseEdits
{
    private readonly TerraformState state;
    private readonly TerraformCode code;
    private readonly List<string> added = [];
    private readonly HashSet<string> named;
    private readonly DataBlocks data;
    private readonly bool statesLifecycle;

    /// <param name="code">The root module.</param>
    /// <param name="state">Its state.</param>
    /// <param name="keys">The keys of the adopted groups by ID.</param>
    /// <param name="statesLifecycle">False for an OpenTofu whose <c>removed</c> block always forgets, and takes no
    /// more.</param>
    public ReleaseEdits(
        TerraformCode code,
        TerraformState state,
        IReadOnlyDictionary<string, string> keys,
        bool statesLifecycle = true
    )
    {
        (this.state, this.code, this.statesLifecycle) = (state, code, statesLifecycle);
        named =
        [
            .. code
                .Root.Where(block => block.Address is "moved" or "removed")
                .Select(block => block["from"]?.Text)
                .OfType<string>(),
        ];
        string prefix = $"data.{TerraformNames.Group}.";
        data = new DataBlocks(
            state,
            keys,
            code.Root.Where(block => block.Address.StartsWith(prefix, StringComparison.Ordinal))
                .Select(block => block.Address[prefix.Length..])
        );
    }

    /// <summary>What is left to the user, unless it is done already. The plan shows which.</summary>
    public List<HandEdit> ByHand { get; } = [];

    /// <summary>Asks Terraform for the value of an output's block, or else of an expression, as code.</summary>
    public Func<HclBlock, string, string?> ValueOf { get; init; } = (_, _) => null;

    /// <summary>Stages the edits.</summary>
    /// <param name="going">The state's resources that are adopted.</param>
    /// <param name="outputsOf">Asks Terraform for the outputs of modules, by their addresses.</param>
    public void Stage(List<StateResource> going, Func<List<string>, JsonElement?> outputsOf)
    {
        var switches = new SwitchEdits(code, state);
        var modules = new ModuleEdits(code, data, switches, ByHand);
        var losses = new List<BlockLoss>();
        foreach (var loss in BlockLoss.Of(state, going).Where(loss => loss.IsWhole || !loss.Leaving.IsSubsetOf(named)))
        {
            ByHand.AddRange(HandEdit.InJson(code, loss.Block, loss.Resources));
            losses.Add(loss.IsWhole ? DeleteWhole(loss) : TakePart(loss, modules));
            bool IsLost(string to) =>
                loss.Leaving.Contains(to) || (loss.IsWhole && Address.Steps(to).FirstOrDefault()?.Block == loss.Block);
            code.Root.FindAll(block => block.Address == "import" && block["to"]?.Text is { } to && IsLost(to))
                .ForEach(import => import.Delete());
        }

        added.AddRange(new ReferenceEdits(code, data, ByHand, ValueOf).Repoint(losses, outputsOf));
        code.Stage();
        code.Append("", [.. data.Blocks, .. added]);
        switches.Append(null);
    }

    private BlockLoss DeleteWhole(BlockLoss loss)
    {
        code.Root.FindAll(block => block.Address == loss.Block).ForEach(block => block.Delete());
        Remove(loss.Block);
        return loss;
    }

    private BlockLoss TakePart(BlockLoss loss, ModuleEdits modules)
    {
        if (code.Root.FindAll(block => block.Address == loss.Block) is [var only])
        {
            TakeInstancesOut(only, loss.Instances);
            loss = loss with { KeepsOutputs = loss.Inside.Count == 0 || modules.SwitchOff(only, loss.Inside) };
        }
        else
        {
            string leaving = Wording.List(loss.Leaving);
            ByHand.Add(new(null, $"take {leaving} out of the code, which is not one block of a .tf file"));
        }

        var moving = loss.Instances.SelectMany(key => loss.Held[key]).Concat(loss.Inside.Select(one => one.Address));
        moving.ToList().ForEach(MoveAway);
        return loss;
    }

    private void TakeInstancesOut(HclBlock block, List<string?> keys)
    {
        if (keys.Count == 0)
        {
            return;
        }

        if (block["for_each"] is not null)
        {
            block.Wrap(
                "for_each",
                "",
                "{\n    for key, value in (",
                $") : key => value\n    if !contains({TerraformNames.List(keys!)}, key)\n  }}"
            );
        }
        else if (block["count"] is not null && LastStaying(block, keys) is int last)
        {
            block.Wrap("count", "", $"min({last + 1}, ", ")");
        }
        else
        {
            ByHand.Add(
                new(
                    block.Place,
                    $"let {block.Address} no longer have the instances {Wording.List(keys)}, and the others keep "
                        + "their addresses: turn its count into for_each, with 'moved' blocks"
                )
            );
        }
    }

    // The highest index that stays. A lower count drops instances only at the end, so this is null unless all that
    // leave come after it.
    private int? LastStaying(HclBlock block, List<string?> leaving)
    {
        int? last = state
            .Dependencies.Keys.Select(address => Address.Steps(address)[0])
            .Where(step => step.Block == block.Address && !leaving.Contains(step.QuotedKey))
            .Max(step => Numbers.Whole(step.Key));
        return leaving.TrueForAll(key => Numbers.Whole(key) > last) ? last : null;
    }

    private void Remove(string block)
    {
        if (named.Add(block))
        {
            added.Add(statesLifecycle ? Address.RemovedBlock(block) : TerraformNames.Block("removed", ("from", block)));
        }
    }

    // A 'removed' block cannot name one instance. So the instance is moved to a block of its own, and that is removed.
    private void MoveAway(string address)
    {
        string target = $"{Address.Steps(address)[^1].Kind}.released_by_sgctl";
        if (named.Add(address))
        {
            added.Add(
                TerraformNames.Block(
                    "moved",
                    ("from", address),
                    ("to", $"{target}[\"{TerraformNames.Label(address)}\"]")
                )
            );
            Remove(target);
        }
    }
}
