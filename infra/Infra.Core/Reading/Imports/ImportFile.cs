using System.Text.Json;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Imports;

/// <summary>A live rule that waits to be imported, with the labels that the import must not change.</summary>
internal sealed record AdoptedRule(string Id, string? Description, IReadOnlyDictionary<string, string> Tags)
{
    /// <summary>Whether EC2 spells the rule's range otherwise than we do.</summary>
    public bool HasOtherSpellingInEc2 { get; init; }
}

/// <summary>A group that was taken over, as it was in EC2 then.</summary>
internal sealed record AdoptedGroup(string Id, string Name, string Description, string VpcId)
{
    public IReadOnlyDictionary<string, string> Tags { get; init; } = TagSet.Empty;

    /// <summary>Whether it had no rules, so that no row declares it.</summary>
    public bool IsEmpty { get; init; }

    /// <summary>The rules to import by resource name, or null once the cutover is finished.</summary>
    public SortedDictionary<string, AdoptedRule>? Pending { get; init; }

    public bool IsDefault => Name == "default";
}

/// <summary>The file that <c>sgctl adopt</c> keeps for a stack. Users store it, so it has a version.</summary>
internal sealed class ImportFile(string path)
{
    public const int Version = 1;

    public string Path { get; } = path;

    public Location Location => new(Path);

    /// <summary>The rule files that adoption wrote, relative to this file.</summary>
    public List<string> RuleFiles { get; } = [];

    /// <summary>
    /// The most rules that an adopted group had, where that shows the account's quota to be above 60.
    /// </summary>
    public int RulesPerGroup { get; set; }

    /// <summary>Whether the groups came from several VPCs, and the stack had none in the default VPC.</summary>
    public bool NeedsVpc { get; set; }

    public SortedDictionary<string, AdoptedGroup> Groups { get; } = new(StringComparer.Ordinal);

    /// <summary>
    /// The findings that rules had when they were adopted, by resource name. An edit of the rule ends the waiver.
    /// </summary>
    public SortedDictionary<string, List<Finding>> Waived { get; } = new(StringComparer.Ordinal);

    public IEnumerable<string> RulePaths => RuleFiles.Select(Beside);

    public string Beside(string name) => Path[..(Path.Replace('\\', '/').LastIndexOf('/') + 1)] + name;

    /// <summary>The groups under the keys that they have after <c>renamedFrom</c>.</summary>
    public Dictionary<string, AdoptedGroup> ByCurrentKey(IEnumerable<GroupSpec> specs)
    {
        Dictionary<string, AdoptedGroup> current = Groups.Count == 0 ? [] : new(Groups);
        foreach (var spec in specs)
        {
            foreach (string former in spec.RenamedFrom.Select(key => key.ToLowerInvariant()))
            {
                if (!current.ContainsKey(spec.Key) && current.Remove(former, out var group))
                {
                    current[spec.Key] = group;
                }
            }
        }

        return current;
    }

    public static ImportFile Read(ProjectFiles files, string path, DiagnosticBag diagnostics) =>
        JsonFile.Read(
            TextFile.ToUtf8(files.Read(path, Limits.JsonBytes), path, diagnostics),
            path,
            "the import file that 'sgctl adopt' wrote",
            root =>
            {
                if (root.Number("version") != Version)
                {
                    throw new InputException(
                        Codes.Syntax,
                        $"this is not an import file of version {Version}: restore it, or upgrade if a newer sgctl "
                            + "wrote it"
                    );
                }

                var file = new ImportFile(path)
                {
                    RulesPerGroup = root.Number("rulesPerGroup") ?? 0,
                    NeedsVpc = root.Flag("needsVpc"),
                };
                file.RuleFiles.AddRange(
                    root.Items("ruleFiles").Select(name => name.GetString() ?? throw new FormatException())
                );
                foreach (var rule in root.Properties("waived"))
                {
                    file.Waived[rule.Name] =
                    [
                        .. rule.Value.EnumerateArray().Select(name => Findings.Parse(name.ToString())),
                    ];
                }

                var ids = new HashSet<string>();
                foreach (var group in root.GetProperty("groups").EnumerateObject())
                {
                    Add(file.Groups, Key.Parse(group.Name), ReadGroup(group.Value, ids));
                }

                return file;
            }
        );

    private static AdoptedGroup ReadGroup(JsonElement group, HashSet<string> ids)
    {
        // Two resources may hold one ID, and deleting either deletes it.
        string Id(string prefix, JsonElement owner) =>
            AwsId.Require(prefix, owner.RequiredText("id"), Codes.ImportConflict) is var id && ids.Add(id)
                ? id
                : throw new InputException(
                    Codes.ImportConflict,
                    $"{id} is imported twice: restore the file from version control"
                );

        var pending = group.Child("pending") is null
            ? null
            : new SortedDictionary<string, AdoptedRule>(StringComparer.Ordinal);
        foreach (var rule in group.Properties("pending"))
        {
            Add(
                pending!,
                rule.Name,
                new AdoptedRule(Id("sgr", rule.Value), rule.Value.Text("description"), rule.Value.TextMap("tags"))
                {
                    HasOtherSpellingInEc2 = rule.Value.Flag("respelt"),
                }
            );
        }

        return new AdoptedGroup(
            Id("sg", group),
            group.RequiredText("name"),
            group.Text("description") ?? "",
            AwsId.Require("vpc", group.RequiredText("vpcId"), Codes.ImportConflict)
        )
        {
            Tags = group.TextMap("tags"),
            IsEmpty = group.Flag("empty"),
            Pending = pending,
        };
    }

    private static void Add<T>(SortedDictionary<string, T> map, string key, T value) =>
        map[key] = !map.ContainsKey(key) ? value : throw new InputException(
            Codes.ImportConflict,
            $"{Wording.Quote(key)} is listed twice: restore the file from version control"
        );
}
