using System.Text.Json;
using Infra.Core.Files;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Writing;

namespace Infra.Operations.Live.Gate;

/// <summary>The output of <c>pulumi preview --json</c>. Most resources that do not change have no step in it.</summary>
internal sealed class PulumiPreview
{
    private const string Expected = "the output of 'pulumi preview --json'";

    public List<PreviewStep> Steps { get; } = [];

    /// <summary>Why the preview failed. Its steps are then not all.</summary>
    public List<string> Errors { get; } = [];

    /// <summary>The IDs in the stack's outputs before the deployment, by key.</summary>
    public Dictionary<string, string> GroupIds { get; } = [];

    /// <summary>The same by resource name.</summary>
    public Dictionary<string, string> RuleIds { get; } = [];

    private IReadOnlyDictionary<string, string> Config { get; init; } = TagSet.Empty;

    /// <summary>The provider's settings. The preview has those of an ESC environment, which the files lack.</summary>
    public ProviderSpec Provider(Plan plan)
    {
        var place = plan.Spec.Places.File ?? new Location("preview");
        Setting? ValueOf(string key) =>
            Config.GetValueOrDefault(key) switch
            {
                null => null,
                var text when text.Contains("[secret]", StringComparison.Ordinal) => new(place) { Ciphertext = text },
                var text => new(place) { Scalar = text },
            };
        return plan.Spec.Unseen == Unseen.Environment ? ProviderSettings.Read(ValueOf) : plan.Spec.Provider;
    }

    public static PulumiPreview Read(byte[] bytes, string path, string stack)
    {
        // That is what comes down the pipe when Pulumi stops before it previews.
        if (bytes.AsSpan().Trim(" \t\r\n"u8).IsEmpty)
        {
            return new PulumiPreview { Errors = { "Pulumi printed nothing" } };
        }

        var preview = JsonFile.Read(bytes, path, Expected, root =>
            Read(root) ?? throw JsonFile.WrongKind(path, Expected)
        );
        if (preview.Steps.Find(step => PulumiNames.StackOf(step.Urn) != stack) is { } other)
        {
            throw new InputException(
                Codes.Usage,
                $"this is a preview of the stack '{PulumiNames.StackOf(other.Urn)}', and sgctl reads '{stack}': "
                    + "give both the same --stack",
                new Location(path)
            );
        }

        return preview;
    }

    private static PulumiPreview? Read(JsonElement root)
    {
        var preview = new PulumiPreview { Config = root.TextMap("config") };
        preview.Errors.AddRange(
            root.Items("diagnostics")
                .Where(item => item.Text("severity") == "error")
                .Select(item => (item.Text("message") ?? "").Trim())
        );
        var refreshed = new HashSet<string>();
        foreach (var json in root.Items("steps"))
        {
            var step = ReadStep(json);
            if (step.Op == "refresh")
            {
                refreshed.Add(step.Urn);
            }

            // What a refresh finds is listed as an update too. Only that has an ID in its new state.
            if (!(step is { Updates: true, New.Id: not null } && refreshed.Contains(step.Urn)))
            {
                preview.Steps.Add(step);
            }

            if (step.Type == PulumiNames.Stack && json.Child("oldState")?.Child("outputs") is { } outputs)
            {
                AddIds(preview.GroupIds, outputs.Child("groupIds"), "sg");
                AddIds(preview.RuleIds, outputs.Child("ruleIds"), "sgr");
            }
        }

        return preview.Errors.Count > 0 || root.Child("changeSummary") is not null ? preview : null;
    }

    private static void AddIds(Dictionary<string, string> ids, JsonElement? output, string prefix)
    {
        if (output is { ValueKind: JsonValueKind.Object } map)
        {
            foreach (var entry in map.EnumerateObject().Where(entry => AwsId.Is(prefix, entry.Value.ToString())))
            {
                ids[entry.Name] = entry.Value.ToString();
            }
        }
    }

    private static PreviewStep ReadStep(JsonElement step)
    {
        string urn = step.RequiredText("urn");
        string type = urn.Split("::") is [_, _, var types, _, ..] ? types.Split('$')[^1] : throw new FormatException();
        var read = new PreviewStep(
            step.RequiredText("op"),
            urn,
            type,
            ReadResource(step.Child("oldState")),
            ReadResource(step.Child("newState"))
        );
        if (
            ((read.Creates || read.Updates || read.Imports) && read.New is null)
            || ((read.Updates || read.Op is "delete" or "replace") && read.Old is null)
        )
        {
            throw new FormatException();
        }

        // A wrong type must show while the file is being read.
        if (read is { IsRule: true, New: { } rule } && rule.Known("ipProtocol") is { } protocol)
        {
            LiveRule.ServiceOf(protocol, rule.Inputs.Number("fromPort"), rule.Inputs.Number("toPort"));
        }

        return read;
    }

    private static PreviewResource? ReadResource(JsonElement? state)
    {
        if (state is not { } json)
        {
            return null;
        }

        var inputs = json.Child("inputs") ?? JsonElement.Parse("{}");
        return inputs.ValueKind != JsonValueKind.Object
            ? throw new FormatException()
            : new PreviewResource(json.Text("id"), inputs.Clone())
            {
                ImportId = json.Text("importID"),
                Parent = json.Text("parent"),
                IsRetained = json.Flag("retainOnDelete"),
                ListUrn = json.Child("propertyDependencies")
                    ?.Items("prefixListId")
                    .Select(urn => urn.GetString())
                    .FirstOrDefault(),
            };
    }
}
