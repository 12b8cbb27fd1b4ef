using Infra.Core.PrefixLists;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>The answer to a look-up.</summary>
/// <param name="Query">The question that it answers.</param>
/// <param name="Values">Sorted.</param>
internal sealed record LockedValues(string Query, List<string> Values)
{
    /// <summary>For another stack's group, the key of each ID. Readers that do not know this field ignore it.</summary>
    public IReadOnlyList<string>? Keys { get; init; }
}

/// <summary>What <c>sgctl lock</c> found for a stack. Users commit it, so it has a version.</summary>
internal sealed class LockFile
{
    public const int Version = 1;

    public string? Region { get; set; }

    public SortedDictionary<string, LockedValues> Lookups { get; } = new(StringComparer.Ordinal);

    /// <summary>Those of them that are other stacks' groups. No variable has a colon in its name.</summary>
    public IEnumerable<KeyValuePair<string, LockedValues>> Peers => Lookups.Where(lookup => lookup.Key.Contains(':'));

    /// <summary>What the prefix lists among the values take from the quota, by ID.</summary>
    public SortedDictionary<string, PrefixListSpec> Lists { get; } = new(StringComparer.Ordinal);

    /// <summary>It stands beside the stack file.</summary>
    public static string PathOf(StackSpec spec) => Beside(spec.Loaded.Places.File!);

    public void AddList(string id, int weight, bool isV6) =>
        Lists[id] = new(id, [])
        {
            Id = id,
            MaxEntries = weight,
            IsIpv6 = isV6,
        };

    public static LockFile Read(ProjectFiles files, string path, StackDraft? draft = null) =>
        JsonFile.Read(files.Read(path, Limits.JsonBytes), path, "the file that 'sgctl lock' writes", root =>
        {
            if (root.Number("version") != Version)
            {
                draft?.Loaded = draft.Loaded with { HasNewerLock = true };
                throw new InputException(
                    Codes.Lock,
                    $"this is not a lock file of version {Version}: upgrade if a newer sgctl wrote it, or delete it "
                        + "and run 'sgctl lock'"
                );
            }

            var file = new LockFile { Region = root.Text("region") };
            foreach (var lookup in root.GetProperty("lookups").EnumerateObject())
            {
                List<string> values =
                [
                    .. lookup.Value.Items("values").Select(value => value.GetString() ?? throw new FormatException()),
                ];
                List<string> keys = [.. lookup.Value.Items("keys").Select(key => key.ToString())];
                file.Lookups[lookup.Name] =
                    values.Count > 0 && !file.Lookups.ContainsKey(lookup.Name)
                        ? new(lookup.Value.RequiredText("query"), values) { Keys = keys.Count > 0 ? keys : null }
                        : throw new FormatException();
            }

            foreach (var list in root.Properties("prefixLists"))
            {
                file.AddList(
                    list.Name,
                    list.Value.Number("weight") is > 0 and int weight ? weight : throw new FormatException(),
                    list.Value.Flag("ipv6")
                );
            }

            return file;
        });

    /// <summary>Null where the file is missing or damaged.</summary>
    public static LockFile? TryRead(ProjectFiles files, string path, StackDraft? draft = null) =>
        files.Exists(path) ? Failure.AsDefault(() => Read(files, path, draft)) : null;

    /// <summary>
    /// Gives the stack's look-ups their values. Whatever is lacking is an error, since deploying without it would
    /// delete rules.
    /// </summary>
    public static void Apply(StackDraft draft, DiagnosticBag problems)
    {
        var spec = draft.Spec;
        string path = Beside(draft.File!),
            fix = $"run 'sgctl lock --stack {spec.Stack}', and commit the file";
        int errors = problems.ErrorCount;
        var file = spec.Files.Exists(path) ? problems.Try(null, () => Read(spec.Files, path, draft)) : null;
        if (!spec.Files.Exists(path))
        {
            problems.Error(
                Codes.Lock,
                new Location(path),
                $"the stack has look-ups, and this file with their values is missing: {fix}"
            );
        }
        else if (file?.Region is { } region && region != (draft.Loaded.Provider.Region ?? region))
        {
            problems.Error(
                Codes.Lock,
                new Location(path),
                $"these values are for {region}, and the stack is in {draft.Loaded.Provider.Region}: {fix}"
            );
        }

        foreach (var lookup in file is null ? [] : draft.Lookups)
        {
            if (file!.Lookups.GetValueOrDefault(lookup.Name) is { } locked && locked.Query == lookup.Query)
            {
                spec.Variables[lookup.Name] = locked.Values;
            }
            else
            {
                problems.Error(
                    Codes.Lock,
                    lookup.Location,
                    $"the look-up {Wording.Quote(lookup.Name)} is new or changed, and {path} has no values for it: "
                        + $"{fix}"
                );
            }
        }

        draft.Loaded = draft.Loaded with
        {
            LockedLists = [.. file?.Lists.Values.AsEnumerable() ?? []],
            LacksValues = problems.ErrorCount > errors,
        };
    }

    /// <summary>Gives the stack the IDs of other stacks' groups. Planning reports those that it then lacks.</summary>
    public static void ApplyPeers(StackDraft draft)
    {
        var spec = draft.Spec;
        string path = Beside(draft.File!);
        var file = TryRead(spec.Files, path, draft);
        if (file is null || (file.Region is { } region && region != (draft.Loaded.Provider.Region ?? region)))
        {
            return;
        }

        foreach (var (name, locked) in file.Peers)
        {
            spec.PeerIds[name] = new GroupIds(locked.Values) { Keys = locked.Keys, IsLocked = true };
        }
    }

    private static string Beside(Location stackFile) => Path.ChangeExtension(stackFile.File, "lock.json");
}
