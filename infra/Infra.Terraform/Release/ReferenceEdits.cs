using System.Text.Json;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Rewrites the root module's references to adopted resources, once their blocks are deleted.
/// <code>
/// aws_security_group.web.id            becomes  data.aws_security_group.web.id
/// module.db.security_group_id          becomes  data.aws_security_group.db.id, if that was the output's value
/// aws_security_group.tier[each.key].id becomes  local.released_aws_security_group_tier[each.key].id
/// depends_on = [aws_security_group.web]  loses that item
/// </code>
/// A value that might be a secret is never written into the code. Such a reference is left to the user.
/// </summary>
/// <param name="code">The root module, with the adopted blocks deleted.</param>
/// <param name="data">Makes the data blocks.</param>
/// <param name="byHand">Takes what cannot be repointed.</param>
/// <param name="valueOf">Asks Terraform for an expression's value as code. Null for a secret.</param>
internal sealed class ReferenceEdits(
    TerraformCode code,
    DataBlocks data,
    List<HandEdit> byHand,
    Func<HclBlock, string, string?> valueOf
)
{
    private readonly OrderedDictionary<string, string> locals = [];

    /// <summary>Gives the blocks to add.</summary>
    public IEnumerable<string> Repoint(List<BlockLoss> losses, Func<List<string>, JsonElement?> outputsOf)
    {
        var staying = code.Root.FindAll(block => !losses.Exists(loss => loss.IsWhole && loss.Block == block.Address));
        var uses = losses.FindAll(loss => loss.Instances.Count > 0 || !loss.KeepsOutputs)
            .SelectMany(loss => HclReference.To(loss.Block, staying).Select(use => (Loss: loss, Use: use)))
            .ToList();
        List<string> modules =
        [
            .. uses.Where(use => use.Loss.IsModule && use.Use.List is null).Select(use => use.Loss.Block).Distinct(),
        ];
        var outputs = modules.Count == 0 ? null : outputsOf(modules);
        var gone = uses.Where(one => one.Loss.IsWhole || (one.Use.Key is { } key && one.Loss.Instances.Contains(key)));
        HclList.TakeOut(gone.Select(one => one.Use));
        foreach (var (loss, use) in uses.Where(one => one.Use.List is null))
        {
            bool isOfAdopted = !loss.IsModule && (use.Key is null || loss.Instances.Contains(use.Key));
            if ((isOfAdopted && use.ReadsRules) || !TryRepoint(loss, use, outputs?.Child(loss.Block)))
            {
                byHand.Add(new(use.Place, Advice(loss, use)) { IsKnownUndone = true });
            }
        }

        return locals.Count == 0
            ? []
            : [TerraformNames.Block("locals", [.. locals.Select(local => (local.Key, (string?)local.Value))])];
    }

    private string Advice(BlockLoss loss, HclReference use)
    {
        bool isOutput = use.Owner.Address.StartsWith("output.", StringComparison.Ordinal);
        string what = isOutput ? $"the value of {use.Owner.Address}" : use.Text;
        return valueOf(use.Owner, use.Text) is { } value
            ? $"{use.Text} will no longer exist, and no data block can replace it. In place of {what}, write {value}"
            : $"write the value of {use.Text} in its place, or stop using it. The groups are "
                + Wording.List(loss.Resources.Select(resource => $"\"{resource.GroupId}\"").Distinct());
    }

    private static string? OfRule(StateResource rule, string? attribute)
    {
        string? value = attribute switch
        {
            "id" or "security_group_rule_id" when rule.Rules is [{ Id: { } id }] => id,
            "arn" => rule.Arn,
            "security_group_id" => rule.GroupId,
            _ => null,
        };
        return value is null ? null : TerraformNames.Quoted(value);
    }

    // Gives false where the reference must change, and nothing can stand in for it.
    private bool TryRepoint(BlockLoss loss, HclReference use, JsonElement? outputs)
    {
        if (!MeansOneInstance(loss, use))
        {
            return TryRepointAll(loss, use, outputs);
        }

        var own = loss.Resources.FindAll(resource => resource.Steps[0].QuotedKey == use.Key);
        if (own.Count == 0)
        {
            return !loss.IsWhole;
        }

        bool instanceStays = !loss.Instances.Contains(use.Key);
        if (instanceStays && loss.KeepsOutputs)
        {
            return true;
        }

        var (value, end) = OutputValue(use, outputs);
        if (instanceStays && value is { } kept && !own.Exists(one => kept.GetRawText().Contains(one.GroupId)))
        {
            return true;
        }

        if ((loss.IsModule ? AsCode(value, own) : StandIn(own[0], use.Attribute)) is not { } text)
        {
            return false;
        }

        use.ReplaceUpTo(end, text);
        return true;
    }

    private static bool MeansOneInstance(BlockLoss loss, HclReference use)
    {
        bool hasInstances = loss.Resources[0].Steps[0].Key is not null;
        bool isWholeModule = loss.IsModule && use.Attribute is null;
        return hasInstances ? use.Key is not null : !use.IsSplat && !isWholeModule;
    }

    // The value that a reference to a module reads, and where that part of the reference ends.
    private static (JsonElement? Value, int End) OutputValue(HclReference use, JsonElement? outputs)
    {
        if (
            use.Attribute is null
            || Instance(outputs, use.Key) is not { ValueKind: JsonValueKind.Object } all
            || !all.TryGetProperty(use.Attribute, out var output)
        )
        {
            return (null, use.End);
        }

        // In module.web.group.id the output is an object, of which the code reads one field.
        (JsonElement? Value, int End) found = (output, use.End);
        foreach (var (name, end) in use.Deeper)
        {
            if (found.Value is not { ValueKind: JsonValueKind.Object } parent)
            {
                break;
            }

            found = (parent.Child(name), end);
        }

        return found;
    }

    private string? StandIn(StateResource resource, string? attribute)
    {
        if (resource.Group is null)
        {
            return OfRule(resource, attribute);
        }

        return attribute is null ? data.Of(resource) : DataBlocks.Attribute(data.Of(resource), attribute);
    }

    // Code that picks instances by an expression gets a local value of the same form.
    private bool TryRepointAll(BlockLoss loss, HclReference use, JsonElement? outputs)
    {
        var values = loss
            .Instances.OrderBy(key => Numbers.Whole(key))
            .Select(key => (Key: key, Value: InstanceAsCode(loss, key, outputs)))
            .ToList();
        if (!loss.KeepsOutputs || values.Exists(item => item.Value is null))
        {
            return false;
        }

        string list = TerraformNames.List(values.Select(item => item.Value!)),
            name = code.NewLocal("", $"released_{loss.Block.Replace('.', '_')}");
        locals[name] = values[0].Key switch
        {
            null => values[0].Value!,
            ['"', ..] => loss.IsWhole
                ? TerraformNames.Map(values!)
                : $"merge({loss.Block}, {TerraformNames.Map(values!)})",
            _ => loss.IsWhole ? list : $"flatten([{loss.Block}, {list}])",
        };
        use.ReplaceUpTo(use.TargetEnd, $"local.{name}");
        return true;
    }

    private string? InstanceAsCode(BlockLoss loss, string? key, JsonElement? outputs)
    {
        var own = loss.Resources.FindAll(resource => resource.Steps[0].QuotedKey == key);
        if (!loss.IsModule)
        {
            return StandIn(own[0], attribute: null);
        }

        if (Instance(outputs, key) is not { ValueKind: JsonValueKind.Object } all)
        {
            return null;
        }

        // An output that cannot be written is left out. If the code uses it, the plan fails and nothing is changed.
        var fields = all.EnumerateObject().Select(output => (Key: output.Name, Value: AsCode(output.Value, own)));
        return TerraformNames.Map(fields.Where(output => output.Value is not null)!);
    }

    /// <summary>An output's value as code. Null if it has a text that may be a secret.</summary>
    private string? AsCode(JsonElement? output, List<StateResource> own)
    {
        switch (output)
        {
            case null:
                return null;
            case { ValueKind: JsonValueKind.Object } map when own.Find(group => AreTagsOf(group, map)) is { } tagged:
                return $"{data.Of(tagged)}.tags";
            case { ValueKind: JsonValueKind.Object } map:
                var fields = map.EnumerateObject()
                    .Select(field => (Key: TerraformNames.Quoted(field.Name), Value: AsCode(field.Value, own)))
                    .ToList();
                return fields.Exists(field => field.Value is null) ? null : TerraformNames.Map(fields!);
            case { ValueKind: JsonValueKind.Array } list:
                var items = list.EnumerateArray().Select(item => AsCode(item, own)).ToList();
                return items.Contains(null) ? null : TerraformNames.List(items!);
            case { ValueKind: JsonValueKind.String } value when value.GetString() is { Length: > 0 } text:
                bool isId = IsRuleId(text) || own.Exists(resource => resource.GroupId == text);
                return FromDataBlock(text, own) ?? (isId ? value.GetRawText() : null);
            default:
                return output.Value.GetRawText();
        }
    }

    private static bool AreTagsOf(StateResource group, JsonElement map) =>
        group.Group?.Tags is { Count: > 0 } tags
        && map.EnumerateObject().Count() == tags.Count
        && map.EnumerateObject().All(tag => tags.GetValueOrDefault(tag.Name) == tag.Value.ToString());

    // The attribute of a group's data block that has this text, if any does.
    private string? FromDataBlock(string text, List<StateResource> own)
    {
        foreach (var resource in own.Where(resource => resource.Group is not null))
        {
            (string Name, string? Value)[] attributes =
            [
                ("id", resource.GroupId),
                ("arn", resource.Arn),
                ("name", resource.Group!.Name),
                ("description", resource.Group.Description),
                ("vpc_id", resource.Group.VpcId),
                ("owner_id", resource.Arn?.Split(':').ElementAtOrDefault(4)),
            ];
            if (Array.Find(attributes, attribute => attribute.Value == text).Name is { } name)
            {
                return DataBlocks.Attribute(data.Of(resource), name);
            }
        }

        return null;
    }

    public static bool IsRuleId(string text) =>
        AwsId.Is("sgr", text) || (text.Split('-') is ["sgrule", var number] && number.All(char.IsAsciiDigit));

    private static JsonElement? Instance(JsonElement? outputs, string? key) =>
        outputs?.ValueKind switch
        {
            _ when key is null => outputs,
            JsonValueKind.Array when Numbers.Whole(key) is int index && index < outputs.Value.GetArrayLength() =>
                outputs.Value[index],
            JsonValueKind.Object => outputs.Value.Child(key.Trim('"')),
            _ => null,
        };
}
