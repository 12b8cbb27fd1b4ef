using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Settings;

/// <summary>Loads a stack's settings from <c>Pulumi.yaml</c> and its stack file.</summary>
public static class StackLoader
{
    /// <summary>Loads a stack. Problems are kept, and reported with all others when the stack is planned.</summary>
    /// <param name="rootDirectory">The folder of <c>Pulumi.yaml</c>.</param>
    /// <param name="stack">The stack's name.</param>
    /// <param name="config">Pulumi's own values. They decide; the files then only give the lines for messages.</param>
    public static StackSpec Load(string rootDirectory, string stack, PulumiConfig? config = null) =>
        Load(new DiskFiles(rootDirectory), stack, config);

    internal static StackSpec Load(ProjectFiles files, string stack, PulumiConfig? config = null)
    {
        var draft = new StackDraft(stack, files);
        var problems = new SettingProblems();
        problems.Attempt(null, () => Read(draft, config, problems));
        if (problems.SkippedSecret && draft.Loaded.HiddenSettings == HiddenSettings.Nothing)
        {
            draft.Loaded = draft.Loaded with { HiddenSettings = HiddenSettings.SecretSetting };
        }

        return draft.Finish(problems.Sorted());
    }

    private static void Read(StackDraft draft, PulumiConfig? config, SettingProblems problems)
    {
        var spec = draft.Spec;
        UnfinishedWrite.Refuse(spec.Files);
        var project = new PulumiProject(spec.Files, problems, config?.Project);
        string path = project.StackFile(spec.Stack);
        draft.File = new Location(path);
        bool hasFile = spec.Files.Exists(path);
        if (!hasFile && config is null)
        {
            string fix = Suggestion.Fix(spec.Stack, project.Stacks, "create this file, or name another stack");
            throw new InputException(UnknownStack(spec.Stack, fix), draft.File);
        }

        var file = hasFile ? YamlFile.Read(spec.Files, path, problems) : new Setting(draft.File);
        CheckTopLevel(file, problems);
        if (config is null && file.Map().Find(entry => entry.Key == "environment" && !entry.Value.IsNull) is { } esc)
        {
            draft.Loaded = draft.Loaded with { HiddenSettings = HiddenSettings.Environment };
            problems.Warn(
                Codes.HiddenValue,
                esc.Location,
                "sgctl cannot read ESC environments, and shows the stack without their values: pass --config-json "
                    + "with the output of 'pulumi config --json --show-secrets'"
            );
        }

        var values = project.Values(file, problems);
        string prefix = project.NamespaceOf(values);
        Setting? Value(string key)
        {
            var written = values.GetValueOrDefault(key)?.Value;
            if (config is null)
            {
                return written;
            }

            return config.Get(key) is { } text
                ? ResolvedValue.Overlay(text, written, draft.File, config.SecretKeys.Contains(key))
                : null;
        }

        var ours = new List<Entry>();
        var keys = OurKeys(values, project.Name, prefix, problems).ToList();
        foreach (string key in keys)
        {
            if (Value(key) is { } value)
            {
                var place = values.GetValueOrDefault(key)?.Location ?? draft.File;
                ours.Add(new Entry(key[(key.IndexOf(':') + 1)..], place, ResolvedValue.Unquote(value)));
            }
        }

        foreach (var (key, entry) in values)
        {
            if (keys.Contains(key) || key is "aws:defaultTags" or "aws:allowedAccountIds")
            {
                YamlValueCheck.Run(entry.Value, problems, isText: key == $"{prefix}:tags");
            }
        }

        SettingsSize.Check(values, isResolved: config is not null, problems);
        draft.Loaded = draft.Loaded with
        {
            Project = project.Name,
            Namespace = prefix,
            Written = values,
            HasEnvironment = file["environment"] is { IsNull: false },
            GotNoValues = ours.Count == 0 && keys.Exists(values.ContainsKey),
            SecretsKey = (file["encryptionsalt"] ?? file["encryptedkey"])?.Scalar,
            SecretsProvider = file["secretsprovider"]?.Scalar ?? (file["encryptionsalt"] is null ? null : "passphrase"),
        };
        draft.Loaded = draft.Loaded with { Provider = ProviderSettings.Read(Value) };
        StackSettings.Read(new Setting(draft.File) { Entries = ours }, draft, problems);
    }

    private static Message UnknownStack(string stack, string fix) =>
        new(Codes.FileAccess, $"there is no stack {Wording.Quote(stack)}: " + fix);

    private static IEnumerable<string> OurKeys(
        Dictionary<string, Entry> values,
        string project,
        string prefix,
        SettingProblems problems
    )
    {
        string[] names = StackSettings.Names.Split(' ');
        var keys = new List<string>();
        bool hasOwnSettings = values.Keys.Any(key =>
            key.Split(':', 2) is [var owner, var name] && owner == project && !names.Contains(name)
        );

        // A program that has all its groups in code may have settings, and none of ours.
        bool MayBeOurs(string key) =>
            key.Split(':', 2) is [var owner, var name]
            && owner == prefix
            && (owner == PulumiProject.OwnNamespace || Suggestion.Nearest(name, names) is not null);
        bool hasOurs = values.Keys.Any(MayBeOurs);
        foreach (var (key, entry) in values.Where(setting => hasOurs || setting.Key.Split(':')[0] != prefix))
        {
            string[] parts = key.Split(':', 2);
            if (parts[0] == prefix)
            {
                keys.Add(key);
            }
            else if (
                names.Contains(parts[1])
                && (
                    parts[0] == project
                        ? parts[1] is "ruleFiles" or "groups" or "adopted" or "defaultGroup"
                        : Suggestion.Nearest(parts[0], [prefix]) is not null
                )
            )
            {
                // Passing over it would deploy the stack without these rules.
                problems.Error(entry.Location, WrongNamespace(entry.Key, $"{prefix}:{parts[1]}"));
            }
            else if (parts[0] == project && !hasOwnSettings)
            {
                // That is where 'pulumi config set' puts a key with no namespace.
                problems.Warn(entry.Location, WrongNamespace(entry.Key, $"{prefix}:{parts[1]}"));
            }
        }

        return keys.Union(names.Select(name => $"{prefix}:{name}"));
    }

    private static Message WrongNamespace(string key, string right) =>
        new(Codes.UnknownKey, $"{Wording.Quote(key)} would not be read: write '{right}'");

    // A setting that lost its indentation stands beside 'config', where Pulumi ignores it.
    private static void CheckTopLevel(Setting file, SettingProblems problems)
    {
        foreach (var entry in file.Map())
        {
            if (
                entry.Key.Contains(':')
                || StackSettings.Names.Split(' ').Contains(entry.Key)
                || (entry.Key != "config" && Suggestion.Nearest(entry.Key, ["config"]) is not null)
            )
            {
                problems.Error(
                    Codes.UnknownKey,
                    entry.Location,
                    $"{Wording.Quote(entry.Key)} would not be read: settings must be indented under 'config:'"
                );
            }
        }
    }
}
