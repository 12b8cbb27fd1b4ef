using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Engine;

/// <summary>The output of <c>pulumi preview --json</c>. Most resources that do not change have no step in it.</summary>
internal sealed class PulumiPreview
{
    private const string Expected = "the output of 'pulumi preview --json'",
        Failed = "error: preview failed";

    public List<PreviewStep> Steps { get; } = [];

    /// <summary>Why the preview failed. Its steps are then not all.</summary>
    public List<string> Errors { get; } = [];

    /// <summary>The compiler's errors, where that is why it failed.</summary>
    public List<string> BuildErrors { get; private set; } = [];

    /// <summary>What the compiler, the program and policy packs printed.</summary>
    public List<string> Remarks { get; } = [];

    public bool FailedWithoutCause => Errors.Count > 0 && Errors.TrueForAll(error => error == Failed);

    /// <summary>The errors. Where Pulumi knows only that something else has failed, they have its words.</summary>
    public IEnumerable<string> Causes =>
        Errors
            .Where(error => error != Failed)
            .DefaultIfEmpty(Failed)
            .Distinct()
            .Select(error =>
                error == Failed || error.Contains("non-zero exit code", StringComparison.Ordinal)
                    ? string.Join(' ', Remarks.Distinct().Append(error))
                    : error
            );

    /// <summary>The IDs in the stack's outputs before the deployment, by key.</summary>
    public Dictionary<string, string> GroupIds { get; } = [];

    /// <summary>The same by resource name.</summary>
    public Dictionary<string, string> RuleIds { get; } = [];

    /// <summary>Whether Pulumi doubts its own result.</summary>
    public bool MayBeCorrupt { get; private init; }

    /// <summary>Whether the one-line program made it, which declares all that the files give and no more.</summary>
    public bool IsOfPlainProgram { get; private set; }

    private IReadOnlyDictionary<string, string> Config { get; init; } = TagSet.Empty;

    /// <summary>The provider's settings. The preview has those of an ESC environment, which the files lack.</summary>
    public ProviderSpec Provider(Plan plan)
    {
        var place = plan.Spec.Loaded.Places.File ?? new Location("preview");
        Setting? ValueOf(string key) =>
            Config.GetValueOrDefault(key) switch
            {
                null => null,
                var text when text.Contains("[secret]", StringComparison.Ordinal) => new(place) { Ciphertext = text },
                var text => new(place) { Scalar = text },
            };
        var provider =
            plan.Spec.Loaded.HiddenSettings == HiddenSettings.Environment
                ? ProviderSettings.Read(ValueOf)
                : plan.Spec.Loaded.Provider;
        return provider with { Region = provider.Region ?? ValueOf("aws:region")?.Scalar };
    }

    /// <summary>The quota, which an ESC environment may set too.</summary>
    public int RulesPerGroup(Plan plan)
    {
        string? setting = Config.GetValueOrDefault("security-groups:rulesPerGroup")
            ?? Config.GetValueOrDefault($"{plan.Spec.Loaded.Project}:rulesPerGroup");
        bool usesEsc = plan.Spec.Loaded.HiddenSettings == HiddenSettings.Environment;
        if (!usesEsc || Numbers.Whole(setting ?? "") is not int quota)
        {
            return plan.RulesPerGroup;
        }

        // An adoption raises the plan's quota above the setting, if a live group has more rules.
        bool wasRaised = plan.RulesPerGroup > plan.Spec.RulesPerGroup;
        return wasRaised ? Math.Max(quota, plan.RulesPerGroup) : quota;
    }

    /// <summary>Takes the IDs from the state, since the stack's outputs lag behind after a run that failed.</summary>
    public void Use(PulumiState state)
    {
        GroupIds.Clear();
        RuleIds.Clear();
        foreach (var held in state.Resources.Where(held => held.Id is not null && !held.IsLeaving))
        {
            if (held.IsGroup)
            {
                GroupIds[held.Name] = held.Id!;
            }
            else if (held.IsRule)
            {
                RuleIds[held.Name] = held.Id!;
            }
        }
    }

    public static PulumiPreview Read(byte[] bytes, string path, StackSpec spec)
    {
        // That is what comes down the pipe when Pulumi stops before it previews.
        if (bytes.AsSpan().Trim(" \t\r\n"u8).IsEmpty)
        {
            return new PulumiPreview { Errors = { "Pulumi printed nothing" } };
        }

        var preview = JsonFile.Read(WithoutBanner(bytes), path, Expected, root =>
            Read(root, spec.Files.Root) ?? throw JsonFile.WrongKind(path, Expected)
        );
        if (preview.Mismatch(spec) is { } problem)
        {
            throw new InputException(Codes.Usage, $"this is a preview {problem}", new Location(path));
        }

        return preview;
    }

    /// <summary>Pulumi's document, without the lines that an ESC environment prints before it.</summary>
    public static byte[] WithoutBanner(byte[] bytes) =>
        bytes is not [(byte)'{', ..] && bytes.AsSpan().IndexOf("\n{"u8) is >= 0 and var end ? bytes[end..] : bytes;

    // Null where the preview is of this stack, project and region.
    private string? Mismatch(StackSpec spec)
    {
        if (Steps.Select(step => PulumiNames.StackOf(step.Urn)).FirstOrDefault(name => name != spec.Stack) is { } stack)
        {
            return $"of the stack '{stack}', and sgctl reads '{spec.Stack}': give both the same --stack";
        }

        string ours = spec.Loaded.Project;
        if (Steps.Select(step => PulumiNames.ProjectOf(step.Urn)).FirstOrDefault(name => name != ours) is { } project)
        {
            return $"of the project '{project}', and sgctl reads '{ours}': run both in the same folder";
        }

        string? region = Config.GetValueOrDefault("aws:region");
        if (region is not (null or "[secret]") && spec.Loaded.Provider.Region is { } ourRegion && region != ourRegion)
        {
            return $"for {region}, and the stack's 'aws:region' is {ourRegion}: preview again";
        }

        return null;
    }

    private static PulumiPreview? Read(JsonElement root, string folder)
    {
        var preview = new PulumiPreview { Config = root.TextMap("config"), MayBeCorrupt = root.Flag("maybeCorrupt") };
        var said = root.Items("diagnostics")
            .ToLookup(item => item.Text("severity")?.Split('#')[0], item => (item.Text("message") ?? "").Trim());
        preview.Errors.AddRange(said["error"]);
        preview.Remarks.AddRange(said["info"]);

        // Pulumi's .NET host passes the build's lines on as remarks, and reports no error of its own here.
        if (preview.Errors.Count > 0 || root.Child("changeSummary") is null)
        {
            var lines = preview.Remarks.SelectMany(text => text.Split('\n'));
            preview.BuildErrors = Stacks.Programs.BuildErrors.In(lines, folder);
            preview.Errors.AddRange(preview.BuildErrors);
        }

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
                preview.IsOfPlainProgram |=
                    outputs.Child("groupIds") is not null && outputs.Child("ruleIds") is not null;
            }

            preview.IsOfPlainProgram |= step is { Type: PulumiNames.Set, Name: "security-groups" };
        }

        if (preview.Errors.Count > 0)
        {
            return preview;
        }

        if (root.Child("changeSummary") is not { } summary)
        {
            return null;
        }

        RefuseFiltered(root, summary);
        return preview;
    }

    // A filter such as jq may have taken steps out. The summary then counts more of them than are listed.
    private static void RefuseFiltered(JsonElement root, JsonElement summary)
    {
        var listed = root.Items("steps").CountBy(step => step.RequiredText("op")).ToDictionary();
        string[] writes = ["create", "update", "delete", "replace", "import"];
        bool countsMore =
            !listed.ContainsKey("refresh") && writes.Any(op => summary.Number(op) > listed.GetValueOrDefault(op));

        // Even a preview with no change has a step for the stack.
        if (listed.Count == 0 || countsMore)
        {
            throw new InputException(
                Codes.Syntax,
                $"this preview has lost steps, so sgctl cannot tell what it does: give {Expected}, unfiltered"
            );
        }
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
        var read = new PreviewStep(
            step.RequiredText("op"),
            urn,
            PulumiNames.TypeOf(urn),
            ReadResource(step.Child("oldState")),
            ReadResource(step.Child("newState"))
        )
        {
            Reasons = [.. step.Items("diffReasons").Select(reason => reason.ToString())],
        };
        if (
            ((read.Creates || read.Updates || read.Imports) && read.New is null)
            || ((read.Updates || read.Op is "delete" or "replace") && read.Old is null)
        )
        {
            throw new FormatException();
        }

        // A wrong type must show while the file is being read.
        if (read.IsRule)
        {
            _ = (read.Old?.Service, read.New?.Service);
        }

        return read;
    }

    private static PreviewResource? ReadResource(JsonElement? state)
    {
        if (state is not { } json)
        {
            return null;
        }

        int? Port(string name) =>
            json.Child("outputs")?.Child(name) is { ValueKind: JsonValueKind.Number } port ? port.GetInt32() : null;
        var inputs = json.Child("inputs") ?? JsonElement.Parse("{}");
        if (inputs.ValueKind != JsonValueKind.Object)
        {
            throw new FormatException();
        }

        var lists = json.Child("propertyDependencies")?.Items("prefixListId");
        return new PreviewResource(json.Text("id"), inputs.Clone())
        {
            ImportId = json.Text("importID"),
            Parent = json.Text("parent"),
            LivePorts = (Port("fromPort"), Port("toPort")),
            IsRetained = json.Flag("retainOnDelete"),
            IsComponent = json.Child("custom")?.ValueKind == JsonValueKind.False,
            ListUrn = lists?.Select(urn => urn.GetString()).FirstOrDefault(),
        };
    }
}
