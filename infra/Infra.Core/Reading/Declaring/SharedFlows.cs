using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>
/// A table of flows that names stacks. It is read and screened once, and each stack then takes the rows that may have
/// an end in it. So a row costs, and a bad row stops, only the stacks that it concerns:
/// <code>
/// billing:app,orders:api,tcp,8443   concerns billing and orders
/// ${office},orders:api,tcp,443      concerns orders, and any stack in which ${office} is a group, or is undefined
/// web,db,tcp,5432                   names no stack, and so concerns each one that reads the file
/// </code>
/// </summary>
internal sealed class SharedFlows
{
    private static readonly ConditionalWeakTable<INeighbours, ConcurrentDictionary<string, SharedFlows>> Read = [];

    private readonly List<(Row Row, List<Diagnostic>? Refusal)> rows = [];
    private readonly List<int> anyones = [];
    private readonly Dictionary<string, List<int>> byProject = [],
        byOtherWord = [];
    private readonly Dictionary<RemoteGroup, Location> names = [];
    private readonly DiagnosticBag problems = new();
    private readonly EntryUse use;
    private List<KeyValuePair<RemoteGroup, Location>>? unknown;

    private SharedFlows(FileReading file, List<Row> flows)
    {
        use = file.Use;
        problems.AddAll(file.Diagnostics);
        var found = new DiagnosticBag();
        var screens = new Screens(file with { Diagnostics = found });
        List<Diagnostic> refusal = [];
        foreach (var row in flows)
        {
            Index(row);
            bool isAccepted = screens.Accepts(row);
            var said = found.TakeAll();

            // A screen reports a column once. A later row that it refuses has the same cause.
            refusal = !isAccepted && said.Exists(one => one.Severity == Severity.Error) ? said : refusal;
            rows.Add((row, isAccepted ? null : refusal));
            problems.AddRange(isAccepted ? said : []);
        }

        screens.Finish(byOtherWord.ContainsKey);
        problems.AddAll(found);
    }

    /// <summary>The table, if another stack of the repository has read it in the same way.</summary>
    public static SharedFlows? Known(StackSpec spec, FileReading file) =>
        spec.Neighbours is { } all ? Read.GetOrCreateValue(all).GetValueOrDefault(KeyOf(spec, file)) : null;

    /// <summary>Null for flows that name no stack.</summary>
    /// <param name="spec">The stack that has read them.</param>
    /// <param name="file">Their file, with its own problems so far and no others.</param>
    /// <param name="flows">All of its rows.</param>
    public static SharedFlows? Of(StackSpec spec, FileReading file, List<Row> flows)
    {
        if (!flows.Exists(row => EndsOf(row).Any(word => RemoteGroup.Find(word, "") is not null)))
        {
            return null;
        }

        var table = new SharedFlows(file, flows);
        return spec.Neighbours is { } all ? Read.GetOrCreateValue(all).GetOrAdd(KeyOf(spec, file), table) : table;
    }

    /// <summary>The rows that concern a stack, in their order. It gets their problems, and the file's.</summary>
    public IEnumerable<Row> For(StackSpec spec, FileReading file, PeerReader peers, RowReader reader)
    {
        file.Diagnostics.AddAll(problems);
        file.Use.Add(use);
        foreach (var (name, place) in UnknownStacks(spec))
        {
            peers.OtherNames.TryAdd(name.Stack == "" ? name with { Stack = spec.Stack } : name, place);
        }

        bool IsOtherStacks(int index) =>
            !EndsOf(rows[index].Row).Any(word => RemoteGroup.Find(word, spec.Stack)?.StackName == spec.Name);
        var named = byProject.GetValueOrDefault(spec.Loaded.Project, []).Where(index => !IsOtherStacks(index));
        var maybe = byOtherWord.Where(word => peers.MayBeOwnGroup(word.Key)).SelectMany(word => word.Value);
        foreach (var (row, refusal) in anyones.Concat(named).Concat(maybe).Distinct().Order().Select(i => rows[i]))
        {
            if (refusal is null)
            {
                yield return row;
                continue;
            }

            file.Diagnostics.AddRange(refusal);
            reader.Refuse(row);
        }
    }

    // Messages have the path as the stack writes it.
    private static string KeyOf(StackSpec spec, FileReading file) =>
        $"{spec.Files.FullPath(file.Path)}|{file.Path}|{JsonSerializer.Serialize(file.Source with { Path = "" })}";

    private static IEnumerable<string> EndsOf(Row row) =>
        row.Cells
            .Where(cell => cell.Field is Field.Source or Field.Destination)
            .SelectMany(cell => Words.Split(cell.Text));

    private void Index(Row row)
    {
        void Add(Dictionary<string, List<int>> index, string key)
        {
            index.TryAdd(key, []);
            index[key].Add(rows.Count);
        }

        bool namesStack = false;
        foreach (string word in EndsOf(row))
        {
            if (RemoteGroup.Find(word, ownStack: "") is { } name)
            {
                namesStack = true;
                names.TryAdd(name, row.Location);
                Add(byProject, name.Project);
            }
            else if (word.Contains('$') || Peer.Find(word) is not { Addresses: not null })
            {
                Add(byOtherWord, word);
            }
        }

        if (!namesStack || row[Field.Source] is null || row[Field.Destination] is null)
        {
            anyones.Add(rows.Count);
        }
    }

    // A slip in a project's name takes the row from the stack that was meant, which could be any.
    private List<KeyValuePair<RemoteGroup, Location>> UnknownStacks(StackSpec spec)
    {
        if (unknown is null && spec.Neighbours is { } all)
        {
            var stacks = all.Names.ToHashSet();
            var projects = stacks.Select(stack => stack.Split('/')[0]).ToHashSet();
            bool Exists(RemoteGroup name) =>
                name.Stack == "" ? projects.Contains(name.Project) : stacks.Contains(name.StackName);
            unknown = [.. names.Where(name => !Exists(name.Key))];
        }

        return unknown ?? [];
    }
}
