using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>A project's <c>Pulumi.yaml</c>, and the stack files beside it.</summary>
internal sealed class PulumiProject
{
    // A program that has settings of its own keeps ours under this name, whatever its project is called.
    public const string OwnNamespace = "security-groups";

    private static readonly string[] Extensions = [".yaml", ".yml"];

    private readonly ProjectFiles files;
    private readonly string prefix;

    public PulumiProject(ProjectFiles files, DiagnosticBag diagnostics, string? knownName = null)
    {
        this.files = files;
        string path = Existing("Pulumi");
        Root =
            knownName is not null && !files.Exists(path)
                ? new Setting(new Location(path))
                : YamlFile.Read(files, path, diagnostics);
        Root.Map();
        Name = knownName
            ?? Root["name"]?.Text()
            ?? throw new InputException(
                Codes.Setting,
                "the project has no name: add 'name: security-groups'",
                Root.Location
            );
        prefix = Root["stackConfigDir"]?.Text() is { } folder ? $"{folder.TrimEnd('/')}/Pulumi." : "Pulumi.";
    }

    public Setting Root { get; }

    public string Name { get; }

    public List<string> Stacks =>
        [
            .. Extensions
                .SelectMany(extension => files.Match($"{prefix}*{extension}"))
                .Select(path => Path.GetFileNameWithoutExtension(path)["Pulumi".Length..].TrimStart('.'))
                .Where(stack => stack != "" && !stack.EndsWith(".deploy", StringComparison.Ordinal))
                .Distinct(),
        ];

    /// <summary>The folder of the program, from the project's. <c>main</c> names it, or a project file in it.</summary>
    public string ProgramFolder =>
        Root["main"]?.Scalar switch
        {
            null => ".",
            var main when files.Exists(main) => Path.Join(Path.GetDirectoryName(main), "."),
            var main => main,
        };

    /// <summary>The project file of a .NET program, if there is one.</summary>
    public string? ProgramFile =>
        Root["main"]?.Scalar is { } main && main.EndsWith("proj", StringComparison.Ordinal) && files.Exists(main)
            ? main
            : files.Match($"{ProgramFolder}/*.*proj").FirstOrDefault();

    /// <summary>The program that Pulumi starts with no build, if the project names one.</summary>
    public string? Binary => Root["runtime"]?["options"]?["binary"]?.Scalar;

    /// <summary>Whether Pulumi refreshes in each run that does not say otherwise.</summary>
    public bool AlwaysRefreshes => Root["options"]?["refresh"]?.Scalar == "always";

    /// <summary>Null where <c>Pulumi.yaml</c> cannot be read. Loading one of its stacks reports why.</summary>
    public static PulumiProject? TryRead(ProjectFiles files) =>
        Failure.AsDefault(() => new PulumiProject(files, new()));

    public static bool IsAt(string folder) =>
        Array.Exists(Extensions, extension => File.Exists(Path.Combine(folder, "Pulumi" + extension)));

    /// <summary>Whether a stack is ours. That of another program may have a <c>vpc</c> or <c>tags</c> too.</summary>
    public bool HasOurSettings(StackSpec stack)
    {
        var runtime = Root["runtime"]?["name"] ?? Root["runtime"];
        bool isUnread =
            stack.Loaded.Written.Count == 0 && stack.Loaded.Problems.Any(problem => problem.Code != Codes.UnseenCode);
        return stack.Loaded.Written.Keys.Any(IsInOwnNamespace)
            || (
                runtime?.Scalar is null or "dotnet"
                && (
                    isUnread
                    || stack.Loaded.Written.Keys.Any(key =>
                        key.Split(':') is [var owner, "ruleFiles" or "groups" or "adopted" or "defaultGroup"]
                        && owner == Name
                    )
                )
            );
    }

    public string StackFile(string stack) => Existing(prefix + stack);

    /// <summary>The values under <c>config</c> in the project and then the stack, by full key.</summary>
    public Dictionary<string, Entry> Values(Setting stackFile, DiagnosticBag diagnostics)
    {
        string FullKey(Entry entry) => entry.Key.Contains(':') ? entry.Key : $"{Name}:{entry.Key}";
        var values = new Dictionary<string, Entry>();
        foreach (var entry in stackFile["config"]?.Map() ?? [])
        {
            if (!values.TryAdd(FullKey(entry), entry))
            {
                diagnostics.Error(Codes.Setting, entry.Location, $"'{FullKey(entry)}' is given twice: keep one");
            }
        }

        // A stack's value replaces the project's whole value.
        foreach (var entry in Root["config"]?.Entries ?? [])
        {
            var value = entry.Value.Entries is null ? entry.Value : entry.Value["value"] ?? entry.Value["default"];
            if (values.TryGetValue(FullKey(entry), out var own))
            {
                WarnOfDropped(entry with { Value = value ?? new Setting(entry.Location) }, own, diagnostics);
            }
            else if (value is not null)
            {
                values[FullKey(entry)] = entry with { Value = value };
            }
            else if (entry.Value.Map().Exists(key => key.Key is not ("type" or "description" or "secret" or "items")))
            {
                diagnostics.Error(
                    Codes.Setting,
                    entry.Location,
                    "in Pulumi.yaml a map must be under 'value:': indent it below that key"
                );
            }
            else if (stackFile["environment"] is null)
            {
                diagnostics.Error(
                    Codes.Setting,
                    entry.Location,
                    $"{Wording.Quote(entry.Key)} has no default, so Pulumi requires it: set it in the stack"
                );
            }
        }

        return values;
    }

    /// <summary>What stands before the colon in the keys of our settings.</summary>
    public string NamespaceOf(Dictionary<string, Entry> values) =>
        values.Keys.Any(IsInOwnNamespace) ? OwnNamespace : Name;

    private static bool IsInOwnNamespace(string key) => key.StartsWith(OwnNamespace + ":", StringComparison.Ordinal);

    private static void WarnOfDropped(Entry shared, Entry own, DiagnosticBag diagnostics)
    {
        var dropped = shared.Value.Entries?.FindAll(variable => own.Value[variable.Key] is null);
        if (shared.Key.Split(':')[^1] == "variables" && dropped is [_, ..])
        {
            diagnostics.Warn(
                Codes.Variable,
                own.Location,
                $"the stack's 'variables' replace all of those at {shared.Location}, so it does not get "
                    + $"{Wording.List(dropped.Select(variable => $"${{{variable.Key}}}"))}: keep shared values in a "
                    + "file under 'variableFiles'"
            );
        }
    }

    private string Existing(string stem) =>
        stem + (Array.Find(Extensions, extension => files.Exists(stem + extension)) ?? Extensions[0]);
}
