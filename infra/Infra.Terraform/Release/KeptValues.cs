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
/// In shared code, keeps a value that is lost with a switched-off block and that no data block has. Say that an output
/// reads <c>module.db.security_group_id</c>, and the whole module is switched off in dev:
/// <code>
/// the reference becomes   local.module_db_security_group_id
/// that local is           HAS_KEY ? the key's value : module.db[0].security_group_id
/// dev's variables get     "default/local.module_db_security_group_id" = "sg-0123"
/// </code>
/// A reference is "fixed" if it names one value. One that picks an instance by an expression gets a local with all
/// instances, as JSON.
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

    /// <summary>Whether the reference is inside such a local value, which an earlier release made.</summary>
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
            bool isFine = answer is null ? one.Lost == Lost.Rules : Keep(one, JsonArray.Create(answer.Value)!);
            if (!isFine)
            {
                failed.Add(one.Use);
            }
        }

        return failed;
    }

    // The switch is a map of strings, so any other value is written as JSON.
    private static string Written(JsonNode? value, bool isText)
    {
        if (isText)
        {
            return TerraformNames.Quoted($"{value}");
        }

        string json = value?.ToJsonString() ?? "null";
        if (json.Length < 50)
        {
            return TerraformNames.Quoted(json);
        }

        string lines = TerraformNames.Literal(JsonFile.Format(value!)).TrimEnd();
        return $"<<-JSON\n{lines}\nJSON".ReplaceLineEndings("\n    ");
    }

    private bool Keep(Wanted one, JsonArray answer)
    {
        var (use, _, lost, isFixed, _, _) = one;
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

        string name;
        bool isText;
        if (IsKept(use))
        {
            name = use.Argument!.Name;
            isText = !use.Argument.Text.Contains("jsondecode", StringComparison.Ordinal);
        }
        else
        {
            name = NameFor(one.Text);
            isText = value?.GetValueKind() == JsonValueKind.String;
            locals[name] = LocalFor(one, $"{SwitchEdits.OfWorkspace}local.{name}", isText);
            use.ReplaceUpTo(one.End, $"local.{name}");
        }

        if (answer.Count > 0)
        {
            Entries.Add(($"local.{name}", Written(value, isText)));
        }

        return HasNoSecret(value);
    }

    private static string LocalFor(Wanted one, string key, bool isText)
    {
        if (one.IsFixed)
        {
            string kept = isText ? SwitchEdits.ValueOf(key) : $"jsondecode({SwitchEdits.ValueOf(key)})";
            return SwitchEdits.Either(key, kept, WhereNotReleased(one));
        }

        var (join, none) = one.Block["count"] is null ? ("merge", "{}") : ("concat", "[]");
        return $"{join}({one.Text}, jsondecode(\n    lookup(var.{SwitchEdits.Variable}, \"{key}\", \"{none}\")\n  ))";
    }

    // The reference as the other environments read it, now that its block may have a count.
    private static string WhereNotReleased(Wanted one)
    {
        if (one.Lost != Lost.Block)
        {
            return one.Text;
        }

        if (!one.Block.HasInstances)
        {
            return one.Text.Insert(one.Block.Address.Length, "[0]");
        }

        return SwitchEdits.HasSwitchedCount(one.Block) ? $"try({one.Text}, null)" : one.Text;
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

    // Any text other than an ID, or a group's name, description or tag, may be a secret.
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
