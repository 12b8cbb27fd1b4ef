using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>What a switch takes out of a block.</summary>
internal enum Lost
{
    /// <summary>The block itself.</summary>
    Block,

    /// <summary>A module's group, for which it has no data block.</summary>
    Group,

    /// <summary>A module's rules.</summary>
    Rules,
}

/// <summary>
/// In shared code, keeps the values that no data block has, such as a module's outputs. Each becomes a local value,
/// which a released environment takes from its entries of the switch.
/// </summary>
/// <param name="code">The root module.</param>
/// <param name="going">The adopted resources.</param>
internal sealed class KeptValues(TerraformCode code, List<StateResource> going)
{
    private readonly List<Wanted> wanted = [];
    private readonly OrderedDictionary<string, string> locals = [];
    private readonly Dictionary<string, string> texts = [];

    /// <summary>This environment's entries.</summary>
    public List<(string Key, string Value)> Entries { get; } = [];

    public IEnumerable<string> Blocks =>
        locals.Count == 0 ? [] : [TerraformNames.Block("locals", [.. locals.Select(one => (one.Key, one.Value))])];

    /// <summary>Whether it stands in such a local value, which an earlier release has made.</summary>
    public static bool IsKept(HclReference use) =>
        use.Owner.Address == "locals"
        && use.Argument?.Text.Contains($"/local.{use.Argument.Name}\"", StringComparison.Ordinal) == true;

    /// <summary>Whether it means the same value wherever it stands, as <c>x[count.index].id</c> does not.</summary>
    public static bool IsFixed(HclReference use, HclBlock block) =>
        use is { Attribute: not null, IsSplat: false } && (use.Key is not null || !block.HasInstances);

    /// <param name="use">A fixed use, or any of a module that has instances and goes.</param>
    /// <param name="block">What it refers to.</param>
    /// <param name="lost">What goes. A value that has nothing of that needs no keeping.</param>
    public void Add(HclReference use, HclBlock block, Lost lost)
    {
        bool isFixed = IsFixed(use, block);
        int end = isFixed ? use.Deeper.Select(part => part.End).LastOrDefault(use.End) : use.TargetEnd;
        string text = IsKept(use) ? $"local.{use.Argument!.Name}" : use.Owner.File.Text[use.Start..end];
        wanted.Add(new(use, block, lost, isFixed, end, text));
    }

    /// <summary>Makes the edits, and gives the uses whose values cannot be had or may be secret.</summary>
    /// <param name="valuesOf">Asks Terraform for the values of expressions.</param>
    public List<HclReference> Stage(Func<List<string>, JsonElement?> valuesOf)
    {
        // An instance that only another environment has gives an empty list.
        static string Question(Wanted one) => $"try([{one.Text}], [])";
        var values = wanted.Count == 0 ? null : valuesOf([.. wanted.Select(Question).Distinct()]);
        var failed = new List<HclReference>();
        foreach (var one in wanted)
        {
            // Where a module only loses its rules, the plan shows whether the value mattered.
            var answer = values?.Child(Question(one));
            if (answer is null ? one.Lost != Lost.Rules : !Keep(one, JsonArray.Create(answer.Value)!))
            {
                failed.Add(one.Use);
            }
        }

        return failed;
    }

    private static string Written(JsonNode? value, bool isText) =>
        isText ? TerraformNames.Quoted($"{value}")
        : (value?.ToJsonString() ?? "null") is { Length: < 50 } json ? TerraformNames.Quoted(json)
        : $"<<-JSON\n{TerraformNames.Literal(JsonFile.Format(value!)).TrimEnd()}\nJSON".ReplaceLineEndings("\n    ");

    private bool Keep(Wanted one, JsonArray answer)
    {
        var (use, block, lost, isFixed, end, text) = one;
        var value = answer.FirstOrDefault();
        bool isLost =
            lost == Lost.Block
            || Texts(value).Any(ReferenceEdits.IsRuleId)
            || (lost == Lost.Group && going.Exists(resource => $"{value}".Contains(resource.GroupId)));
        if (!isLost && !IsKept(use))
        {
            return true;
        }

        // Of whole instances, code uses only some outputs. A plan shows if it misses one.
        foreach (var instance in isFixed ? [] : Children(value).OfType<JsonObject>())
        {
            var maybeSecret = instance.Where(output => !HasNoSecret(output.Value)).ToList();
            maybeSecret.ForEach(output => instance.Remove(output.Key));
        }

        bool isText = IsKept(use)
            ? !use.Argument!.Text.Contains("jsondecode", StringComparison.Ordinal)
            : value?.GetValueKind() == JsonValueKind.String;
        string name = IsKept(use) ? use.Argument!.Name : NameFor(text);
        Entries.AddRange(answer.Count == 0 ? [] : [($"local.{name}", Written(value, isText))]);
        if (!IsKept(use))
        {
            string key = $"{SwitchEdits.OfWorkspace}local.{name}",
                before = lost != Lost.Block ? text
                    : !block.HasInstances ? text.Insert(block.Address.Length, "[0]")
                    : SwitchEdits.HasSwitchedCount(block) ? $"try({text}, null)"
                    : text;
            var (join, none) = block["count"] is null ? ("merge", "{}") : ("concat", "[]");
            locals[name] = isFixed
                ? SwitchEdits.Either(key, own => isText ? own : $"jsondecode({own})", before)
                : $"{join}({text}, jsondecode(\n    lookup(var.{SwitchEdits.Variable}, \"{key}\", \"{none}\")\n  ))";
            use.ReplaceUpTo(end, $"local.{name}");
        }

        return HasNoSecret(value);
    }

    private string NameFor(string text)
    {
        string name = code.NewLocal("", Regex.Replace(text, @"\W+", "_").Trim('_'));
        while (!texts.TryAdd(name, text) && texts[name] != text)
        {
            name += "_other";
        }

        return name;
    }

    private static IEnumerable<JsonNode?> Children(JsonNode? value) =>
        (value as JsonObject)?.Select(item => item.Value) ?? value as JsonArray ?? [];

    private static IEnumerable<string> Texts(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.String ? [$"{value}"] : Children(value).SelectMany(Texts);

    // Text that the groups do not show in EC2 may be a secret.
    private bool HasNoSecret(JsonNode? value)
    {
        static IEnumerable<string?> Facts(StateResource one) =>
            [one.GroupId, one.Arn, one.Group?.Name, one.Group?.Description, one.Group?.VpcId, .. Tags(one)];
        static IEnumerable<string> Tags(StateResource one) => one.Group?.Tags.Values ?? [];
        bool IsShown(string text) => going.SelectMany(Facts).Any(fact => fact?.Contains(text) == true);
        return Texts(value).All(text => ReferenceEdits.IsRuleId(text) || IsShown(text));
    }

    private sealed record Wanted(HclReference Use, HclBlock Block, Lost Lost, bool IsFixed, int End, string Text);
}
