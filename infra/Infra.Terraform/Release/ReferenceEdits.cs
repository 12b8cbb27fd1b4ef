using System.Text.Json;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>Points the root module's uses of what is adopted at data blocks.</summary>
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
    public IEnumerable<string> Repoint(List<BlockLoss> cuts, Func<List<string>, JsonElement?> outputsOf)
    {
        var staying = code.Root.FindAll(block => !cuts.Exists(cut => cut.IsWhole && cut.Block == block.Address));
        var uses = cuts.FindAll(cut => cut.Instances.Count > 0 || !cut.KeepsOutputs)
            .SelectMany(cut => HclReference.To(cut.Block, staying).Select(use => (Cut: cut, Use: use)))
            .ToList();
        List<string> modules =
        [
            .. uses.Where(use => use.Cut.IsModule && use.Use.List is null).Select(use => use.Cut.Block).Distinct(),
        ];
        var outputs = modules.Count == 0 ? null : outputsOf(modules);
        var gone = uses.Where(one => one.Cut.IsWhole || (one.Use.Key is { } key && one.Cut.Instances.Contains(key)));
        HclList.TakeOut(gone.Select(one => one.Use));
        foreach (var (cut, use) in uses.Where(one => one.Use.List is null))
        {
            bool isOfAdopted = !cut.IsModule && (use.Key is null || cut.Instances.Contains(use.Key));
            if ((isOfAdopted && use.ReadsRules) || !Repoint(cut, use, outputs?.Child(cut.Block)))
            {
                byHand.Add(new(use.Place, Advice(cut, use)) { IsKnownUndone = true });
            }
        }

        return locals.Count == 0
            ? []
            : [TerraformNames.Block("locals", [.. locals.Select(local => (local.Key, (string?)local.Value))])];
    }

    private string Advice(BlockLoss cut, HclReference use)
    {
        bool isOutput = use.Owner.Address.StartsWith("output.", StringComparison.Ordinal);
        string what = isOutput ? $"the value of {use.Owner.Address}" : use.Text;
        return valueOf(use.Owner, use.Text) is { } value
            ? $"nothing can stand in for {use.Text} once it has gone. In place of {what}, write {value}"
            : $"write the value of {use.Text} in its place, or stop using it. The groups are "
                + Wording.List(cut.Resources.Select(resource => $"\"{resource.GroupId}\"").Distinct());
    }

    private static string? OfRule(StateResource rule, string? attribute) =>
        attribute switch
        {
            "id" or "security_group_rule_id" when rule.Rules is [{ Id: { } id }] => id,
            "arn" => rule.Arn,
            "security_group_id" => rule.GroupId,
            _ => null,
        }
            is { } value
            ? TerraformNames.Quoted(value)
            : null;

    private bool Repoint(BlockLoss cut, HclReference use, JsonElement? outputs)
    {
        bool isKeyed = cut.Resources[0].Steps[0].Key is not null;
        if (isKeyed ? use.Key is null : use.IsSplat || (cut.IsModule && use.Attribute is null))
        {
            return RepointAll(cut, use, outputs);
        }

        var own = cut.Resources.FindAll(resource => resource.Steps[0].QuotedKey == use.Key);
        bool isGone = cut.Instances.Contains(use.Key);
        if (own.Count == 0 || (!isGone && cut.KeepsOutputs))
        {
            return own.Count > 0 || !cut.IsWhole;
        }

        var value =
            use.Attribute is null ? null
            : Instance(outputs, use.Key) is { ValueKind: JsonValueKind.Object } all
            && all.TryGetProperty(use.Attribute, out var found)
                ? found
            : (JsonElement?)null;

        // Of an output that is a whole object, code may use just a part.
        int end = use.End;
        foreach (var (name, after) in use.Deeper.TakeWhile(_ => value?.ValueKind == JsonValueKind.Object))
        {
            (value, end) = (value!.Value.Child(name), after);
        }

        if (
            !isGone
            && value is { } kept
            && !own.Exists(resource => kept.GetRawText().Contains(resource.GroupId, StringComparison.Ordinal))
        )
        {
            return true;
        }

        string? text = cut.IsModule
            ? value is { } output
                ? Derive(output, own)
                : null
            : own[0].Group is null
                ? OfRule(own[0], use.Attribute)
                : use.Attribute is null
                    ? data.Of(own[0])
                    : DataBlocks.Attribute(data.Of(own[0]), use.Attribute);
        if (text is not null)
        {
            use.ReplaceUpTo(end, text);
        }

        return text is not null;
    }

    // Code that picks instances by an expression gets a local value of the same form.
    private bool RepointAll(BlockLoss cut, HclReference use, JsonElement? outputs)
    {
        string? ValueOf(string? key)
        {
            var own = cut.Resources.FindAll(resource => resource.Steps[0].QuotedKey == key);
            return !cut.IsModule
                ? own[0].Group is null
                    ? null
                    : data.Of(own[0])
                : Instance(outputs, key) is { ValueKind: JsonValueKind.Object } all
                    ? TerraformNames.Map(
                        all.EnumerateObject()
                            .Select(output => (Key: output.Name, Value: Derive(output.Value, own)))
                            .Where(output => output.Value is not null)!
                    )
                    : null;
        }

        var values = cut
            .Instances.OrderBy(key => Numbers.Whole(key))
            .Select(key => (Key: key, Value: ValueOf(key)))
            .ToList();
        if (!cut.KeepsOutputs || values.Exists(item => item.Value is null))
        {
            return false;
        }

        string list = TerraformNames.List(values.Select(item => item.Value!)),
            name = code.NewLocal("", $"released_{cut.Block.Replace('.', '_')}");
        locals[name] = values[0].Key switch
        {
            null => values[0].Value!,
            ['"', ..] => cut.IsWhole
                ? TerraformNames.Map(values!)
                : $"merge({cut.Block}, {TerraformNames.Map(values!)})",
            _ => cut.IsWhole ? list : $"flatten([{cut.Block}, {list}])",
        };
        use.ReplaceUpTo(use.TargetEnd, $"local.{name}");
        return true;
    }

    /// <summary>An output's value as code, if each text in it is an ID or comes from a group's data block.</summary>
    private string? Derive(JsonElement value, List<StateResource> own)
    {
        bool IsTagsOf(StateResource group) =>
            value.ValueKind == JsonValueKind.Object
            && group.Group?.Tags is { Count: > 0 } tags
            && value.EnumerateObject().Count() == tags.Count
            && value.EnumerateObject().All(tag => tags.GetValueOrDefault(tag.Name) == tag.Value.ToString());
        if (own.Find(IsTagsOf) is { } tagged)
        {
            return $"{data.Of(tagged)}.tags";
        }

        if (value.ValueKind is JsonValueKind.Array or JsonValueKind.Object)
        {
            bool isList = value.ValueKind == JsonValueKind.Array;
            var parts = (
                isList
                    ? value.EnumerateArray().Select(item => (Name: "", Value: item))
                    : value.EnumerateObject().Select(item => (item.Name, item.Value))
            )
                .Select(part => (Key: TerraformNames.Quoted(part.Name), Value: Derive(part.Value, own)))
                .ToList();
            return parts.Exists(part => part.Value is null) ? null
                : isList ? TerraformNames.List(parts.Select(part => part.Value!))
                : TerraformNames.Map(parts!);
        }

        // Any other text may be a secret.
        if (value.ValueKind != JsonValueKind.String || value.ToString() == "" || IsRuleId(value.ToString()))
        {
            return value.GetRawText();
        }

        return (
            from resource in own
            where resource.Group is not null
            from attribute in new[]
            {
                ("id", resource.GroupId),
                ("arn", resource.Arn),
                ("name", resource.Group!.Name),
                ("description", resource.Group.Description),
                ("vpc_id", resource.Group.VpcId),
                ("owner_id", resource.Arn?.Split(':').ElementAtOrDefault(4)),
            }

            where attribute.Item2 == value.ToString()
            select DataBlocks.Attribute(data.Of(resource), attribute.Item1)
        ).FirstOrDefault()
            ?? (own.Exists(resource => resource.GroupId == value.ToString()) ? value.GetRawText() : null);
    }

    public static bool IsRuleId(string text) =>
        AwsId.Is("sgr", text) || (text.Split('-') is ["sgrule", var number] && number.All(char.IsAsciiDigit));

    private static JsonElement? Instance(JsonElement? outputs, string? key) =>
        key is null
            ? outputs
            : outputs?.ValueKind switch
            {
                JsonValueKind.Array when Numbers.Whole(key) is int index && index < outputs.Value.GetArrayLength() =>
                    outputs.Value[index],
                JsonValueKind.Object => outputs.Value.Child(key.Trim('"')),
                _ => null,
            };
}
