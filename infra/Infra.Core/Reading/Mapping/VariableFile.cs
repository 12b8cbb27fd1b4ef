using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

/// <summary>Gives the rows of a <c>.tfvars</c>, JSON or YAML file.</summary>
internal sealed class VariableFile
{
    private readonly SettingProblems problems = new();
    private readonly List<Row> rows = [];
    private readonly Dictionary<string, Setting> profiles;
    private readonly FileReading file;
    private readonly List<GroupSpec> groups;
    private readonly RuleSettings rules;
    private readonly Shapes shapes;
    private readonly VariableNames names;
    private readonly VariableValues values;

    public VariableFile(FileReading file, IReadOnlyDictionary<string, Setting> profiles, List<GroupSpec> groups)
    {
        (this.file, this.profiles, this.groups) = (file, new(profiles), groups);
        (rules, shapes) = (new RuleSettings(problems, rows, file), new Shapes(file.Map));
        (names, values) = (new(file, rules), new(file, rules, problems, this.profiles, groups));
    }

    public List<Row> Rows(Setting root)
    {
        int before = groups.Count;
        problems.Attempt(root.Location, () => Read(root));
        file.Diagnostics.AddRange(problems.Sorted());
        var unknown = rows.SelectMany(row => row.Cells)
            .Where(cell => cell.Field == Field.Unknown)
            .Select(cell => cell.Label)
            .Distinct()
            .ToList();
        if (unknown.Count > 0)
        {
            file.Diagnostics.Warn(
                Codes.Ignored,
                new Location(file.Path),
                $"ignored keys: {Wording.List(unknown.Select(Wording.Quote), 30)}"
            );
        }

        return rules.Count + groups.Count > before || problems.HasErrors ? rows : throw file.Empty();
    }

    private void Read(Setting root)
    {
        ValueLimits.RefuseRepeats(root, isDeep: false);
        foreach (var profile in root["profiles"]?.Entries ?? [])
        {
            ValueLimits.RefuseRepeats(root["profiles"]!);
            profiles[profile.Key] = profile.Value;
        }

        if (file.Source.Select is { } path)
        {
            var value = Select(
                root.Entries is null
                    ? root
                    : root with
                    {
                        Entries = ModuleVariables.Expand(
                            root.Entries.FindAll(entry =>
                                path.StartsWith(entry.Key, StringComparison.Ordinal)
                                && path[entry.Key.Length..] is "" or ['.' or '[', ..]
                                || entry
                                    .Value.Children()
                                    .TrueForAll(item => item.Entries is null && Words.IsPeerList(item.Scalar ?? ""))
                            ),
                            file
                        ),
                    },
                path
            );
            values.Read(new Entry(path, value.Location, value), shapes.Of(path, value, isChosen: true));
        }
        else if (root.Items is not null)
        {
            values.Read(new Entry("", root.Location, root), shapes.Of("", root, isChosen: true));
        }
        else if (root.Entries is not null)
        {
            ReadVariables(root);
        }
    }

    private static Setting Select(Setting root, string path)
    {
        var value = root;
        var steps = new Queue<string>(path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries));
        while (steps.TryDequeue(out string? step))
        {
            ValueLimits.RefuseRepeats(value, isDeep: false);

            // A key may have dots of its own.
            bool StartsKey(Entry entry) => entry.Key.StartsWith($"{step}.", StringComparison.Ordinal);
            while (value[step] is null && steps.Count > 0 && value.Entries?.Exists(StartsKey) == true)
            {
                step += $".{steps.Dequeue()}";
            }

            value = value[step]
                ?? (Numbers.Whole(step) is int index ? value.Items?.ElementAtOrDefault(index) : null)
                ?? throw new InputException(
                    NoSuchPath(
                        step,
                        Suggestion.Fix(
                            step,
                            value.Entries?.Select(entry => entry.Key) ?? [],
                            $"use one of {Wording.List(value.Entries?.Select(entry => entry.Key) ?? [], 30)}"
                        )
                    ),
                    value.Location
                );
        }

        return value;
    }

    private static Message NoSuchPath(string step, string fix) =>
        new(Codes.Setting, $"'select' names {Wording.Quote(step)}, which is not here: " + fix);

    private void ReadVariables(Setting root)
    {
        var entries = ModuleVariables.Expand(
            root.Entries!.FindAll(entry => entry.Key != "profiles" && !names.IsIgnored("var", entry)),
            file
        );
        entries.ForEach(VariableNames.RefuseSwitchedOff);

        // The file may be one group, in the form that 'groups' takes.
        if (entries.Exists(entry => entry.Key is "ports" or "profile") && root["sources"] is not null)
        {
            var own = entries.FindAll(entry => entry.Key is "sources" or "ports" or "profile");
            values.ReadGroup(new Entry(file.SetGroup ?? file.OwnGroup, own[0].Location, root with { Entries = own }));
            entries = [.. entries.Except(own)];
        }

        var byShape = entries
            .Where(entry => entry.Key != "sources")
            .ToLookup(entry => shapes.Of(entry.Key, entry.Value, isChosen: file.Map.RoleOf(entry.Key) is not null));

        // Or it is one rule.
        if (
            rules.Count == 0
            && byShape.All(shape => shape.Key == Shape.Other)
            && root with { Entries = entries } is var rule
            && shapes.IsRule(rule, isNamed: false)
        )
        {
            values.Read(new Entry("", root.Location, rule), Shape.Rule);
            return;
        }

        values.Sources = root["sources"]?.Texts() ?? [];
        rules.Beside =
        [
            .. byShape[Shape.Other]
                .Where(entry =>
                    entry.Value.Scalar is not null
                    && rules.FieldOf(entry.Key) is var field
                    && (field.IsDirection() || field == Field.Protocol)
                    && !file.Source.Strict
                )
                .Select(entry => new Cell(Field.Unknown, $"var.{entry.Key}", entry.Value.Scalar!)),
        ];
        List<Entry> lists =
        [
            .. entries
                .Intersect(byShape[Shape.Rules].Concat(byShape[Shape.Rule]))
                .Where(entry => entry.Value.Children().Count > 0),
        ];
        names.CheckSwitches(byShape[Shape.Other], lists);
        names.Check(lists);
        foreach (var shape in byShape.Where(shape => shape.Key != Shape.Other))
        {
            foreach (var entry in shape)
            {
                names.Note("var", entry, shape.Key == Shape.Groups ? "groups" : "rules");
                problems.Attempt(entry.Location, () => values.Read(entry, shape.Key, file.Map.RoleOf(entry.Key)));
            }
        }

        NameTheRest([.. byShape[Shape.Other]]);
    }

    private void NameTheRest(List<Entry> rest)
    {
        bool isEmpty = rules.Count == 0 && groups.Count == 0 && !problems.HasErrors;
        foreach (var entry in rest)
        {
            string label = names.Note("var", entry, null);
            file.Map.Mapping?.Names.UnionWith(
                entry.Value.Children().Select(item => item["name"]?.Scalar).OfType<string>()
            );
            if (shapes.PathsIn(entry.Key, entry.Value).Take(30).ToList() is [_, ..] paths)
            {
                string reason = $"rules seem to stand at {Wording.List(paths)}, which is too deep to be read unasked";
                file.Map.Mapping?.Doubts.TryAdd(label, new(reason));
                problems.Add(
                    new(
                        Codes.AllowsLess,
                        isEmpty ? Severity.Error : Severity.Warning,
                        $"{reason}: give 'sgctl add' the path, as in --select {Shapes.Quoted(paths[0])}",
                        new Location(file.Path)
                    )
                );
            }
            else if (
                Words.DirectionIn(entry.Key) is not null
                && entry.Value.Items is [{ Scalar: { } first }, ..]
                && Words.IsPeerList(first)
            )
            {
                file.Doubt(
                    label,
                    Severity.Warning,
                    entry.Location,
                    new Message(
                        Codes.AllowsLess,
                        $"{Wording.Quote(entry.Key)} holds peers and no ports, and is not read"
                    ),
                    "give them to the rules themselves"
                );
            }
        }

        if (rest.Count > 0)
        {
            problems.Warn(
                rest[0].Location,
                IgnoredVariables(Wording.List(rest.Select(entry => Wording.Quote(entry.Key)), 30))
            );
        }
    }

    private static Message IgnoredVariables(string rest) =>
        new(Codes.Ignored, $"ignored, since they are no rules or groups: {rest}");
}
