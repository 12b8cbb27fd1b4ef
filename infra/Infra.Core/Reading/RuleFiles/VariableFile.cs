using Infra.Core.Rows;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Core.Tables;

namespace Infra.Core.RuleFiles;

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
    private IReadOnlyList<string> sources = [];

    public VariableFile(FileReading file, IReadOnlyDictionary<string, Setting> profiles, List<GroupSpec> groups)
    {
        (this.file, this.profiles, this.groups) = (file, new(profiles), groups);
        (rules, shapes) = (new RuleSettings(problems, rows, file), new Shapes(file.Map));
    }

    private string? SetGroup => file.Map.Set.Find(cell => cell.Field == Field.Group)?.Text;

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
        foreach (var profile in root["profiles"]?.Entries ?? [])
        {
            profiles[profile.Key] = profile.Value;
        }

        if (file.Source.Select is { } path)
        {
            var value = Select(root, path);
            ReadValue(new Entry(path, value.Location, value), shapes.Of(path, value, isChosen: true));
        }
        else if (root.Items is not null)
        {
            ReadValue(new Entry("", root.Location, root), shapes.Of("", root, isChosen: true));
        }
        else if (root.Entries is not null)
        {
            ReadVariables(root);
        }
    }

    private static Setting Select(Setting root, string path)
    {
        var value = root;
        foreach (string step in path.Split('.'))
        {
            value = value[step]
                ?? (Numbers.Whole(step) is int index ? value.Items?.ElementAtOrDefault(index) : null)
                ?? throw new InputException(
                    Codes.Setting,
                    $"'select' names {Wording.Quote(step)}, which is not here: "
                        + Suggestion.Fix(
                            step,
                            value.Entries?.Select(entry => entry.Key) ?? [],
                            $"use one of {Wording.List(value.Entries?.Select(entry => entry.Key) ?? [], 30)}"
                        ),
                    value.Location
                );
        }

        return value;
    }

    private void ReadVariables(Setting root)
    {
        // The file may be one group, in the form that 'groups' takes.
        var entries = root.Entries!.FindAll(entry =>
            entry.Key != "profiles" && file.Map.Find(entry.Key) != Field.Ignored
        );
        if (entries.Exists(entry => entry.Key is "ports" or "profile") && root["sources"] is not null)
        {
            var own = entries.FindAll(entry => entry.Key is "sources" or "ports" or "profile");
            ReadGroup(new Entry(SetGroup ?? file.OwnGroup, own[0].Location, root with { Entries = own }));
            entries = [.. entries.Except(own)];
        }

        sources = root["sources"]?.Texts() ?? [];
        var byShape = entries
            .Where(entry => entry.Key != "sources")
            .ToLookup(entry => shapes.Of(entry.Key, entry.Value));
        CheckOneOwner([.. byShape[Shape.Rules], .. byShape[Shape.Rule]]);
        foreach (var shape in byShape.Where(shape => shape.Key != Shape.Other))
        {
            foreach (var entry in shape)
            {
                problems.Attempt(entry.Location, () => ReadVariable(entry, shape.Key));
            }
        }

        NameTheRest([.. byShape[Shape.Other]]);
    }

    private void ReadVariable(Entry entry, Shape shape)
    {
        if (
            shape is Shape.Rule or Shape.Rules
            && (Withdrawal.IsNameOf(entry.Key) || Words.NameHas(entry.Key, "acl acls nacl nacls"))
        )
        {
            throw new InputException(
                Codes.AllowsMore,
                $"by its name, {Wording.Quote(entry.Key)} holds no rules that a security group should allow: "
                    + $"drop it with {new EntryAdvice(file.Source) { Columns = { [entry.Key] = "ignore" } }}, "
                    + "or 'select' it"
            );
        }

        ReadValue(entry, shape);
    }

    // 'web_ingress' and 'db_ingress' in one group would open each to the other's peers.
    private void CheckOneOwner(List<Entry> variables)
    {
        bool NamesGroups(Entry entry) =>
            entry
                .Value.Members()
                .All(rule =>
                    rule.Value.Entries?.Exists(field => rules.FieldOf(field.Key) is Field.Group or Field.GroupId)
                    == true
                );
        var owned = variables
            .Where(entry => Shapes.OwnerIn(entry.Key) != "" && !Withdrawal.IsNameOf(entry.Key) && !NamesGroups(entry))
            .DistinctBy(entry => Shapes.OwnerIn(entry.Key))
            .ToList();
        if (owned.Count > 1 && SetGroup is null)
        {
            var advice = new EntryAdvice(file.Source)
            {
                Select = owned[0].Key,
                Set = { ["group"] = Key.From(Shapes.OwnerIn(owned[0].Key)) },
            };
            throw new InputException(
                Codes.AllowsMore,
                $"{Wording.List(owned.Select(entry => Wording.Quote(entry.Key)))} seem to be the rules of "
                    + $"different groups, and would all go to {Wording.Quote(file.OwnGroup)}: give each an "
                    + $"entry such as {advice}. If they are one group's, name it under 'set'",
                owned[1].Location
            );
        }
    }

    private void NameTheRest(List<Entry> rest)
    {
        var paths = rest.SelectMany(entry => shapes.PathsIn(entry.Key, entry.Value)).Take(30).ToList();
        bool isEmpty = rules.Count == 0 && groups.Count == 0 && !problems.HasErrors;
        if (paths.Count > 0)
        {
            problems.Add(
                new Diagnostic(
                    Codes.AllowsLess,
                    isEmpty ? Severity.Error : Severity.Warning,
                    $"rules seem to stand at {Wording.List(paths)}, which is too deep to be read unasked: write "
                        + $"{new EntryAdvice(file.Source) { Select = paths[0] }}",
                    new Location(file.Path)
                )
            );
        }

        foreach (
            var entry in rest.Where(entry =>
                Words.DirectionIn(entry.Key) is not null
                && entry.Value.Items is [{ Scalar: { } first }, ..]
                && Words.IsPeerList(first)
            )
        )
        {
            problems.Warn(
                Codes.AllowsLess,
                entry.Location,
                $"{Wording.Quote(entry.Key)} holds peers and no ports, and is not read: give them to the rules "
                    + $"with 'set: {{peer: …}}', or in the rules themselves"
            );
        }

        if (rest.Count > 0)
        {
            problems.Warn(
                Codes.Ignored,
                rest[0].Location,
                $"ignored, since they are no rules or groups: "
                    + $"{Wording.List(rest.Select(entry => Wording.Quote(entry.Key)), 30)}"
            );
        }
    }

    private void ReadValue(Entry entry, Shape shape)
    {
        var (name, place, value) = entry;
        string last = name.Split('.')[^1];
        var direction = name.Split('.').Select(Words.DirectionIn).LastOrDefault(found => found is not null);
        switch (shape)
        {
            case Shape.Rule or Shape.Rules:
                var context = new RowContext
                {
                    Group = file.OwnGroup,
                    Direction = direction,
                    Sources = sources,
                    NameDescribes = true,
                    Guessed = Guesses.GroupFromFileName,
                };
                rules.AddAll(shape == Shape.Rule ? new Setting(place) { Items = [value] } : value, context);
                break;
            case Shape.Group:
                ReadGroup(entry with { Key = SetGroup ?? (Shapes.OwnerIn(last) == "" ? file.OwnGroup : last) });
                break;
            case Shape.Groups when SetGroup is null:
                foreach (var (key, group) in value.Members())
                {
                    var body = group.Items is null
                        ? group
                        : group with
                        {
                            Items = null,
                            Entries = [new Entry(direction?.Name() ?? "rules", group.Location, group)],
                        };
                    problems.Attempt(group.Location, () =>
                        ReadGroup(new Entry(key ?? KeyOf(group), group.Location, body))
                    );
                }

                break;
            case Shape.Groups:
                throw new InputException(
                    Codes.Setting,
                    "this holds several groups, so 'set' cannot give one: 'select' one of them",
                    place
                );
            default:
                string hint = shapes.PathsIn(name, value).FirstOrDefault() is { } path ? $", but {path} seems to" : "";
                throw new InputException(
                    Codes.Setting,
                    $"this holds no rules or groups{hint}: check 'select', and name its keys with 'columns'",
                    place
                );
        }
    }

    private Entry Respelt(Entry entry) =>
        file.Map.Find(entry.Key) switch
        {
            Field.Group or Field.Name => entry with { Key = "name" },
            Field.Description => entry with { Key = "description" },
            _ => entry,
        };

    private string KeyOf(Setting group) =>
        Key.From(
            (group["key"] ?? group.Entries?.Find(entry => Respelt(entry).Key == "name")?.Value)?.Text()
                ?? throw new InputException(Codes.Key, "a group in a list needs a 'name': add one")
        );

    private void ReadGroup(Entry entry)
    {
        // Modules spell a group's lists in many ways, such as 'ingress_rules' and 'egress_with_cidr_blocks'.
        var keys = entry
            .Value.Map()
            .FindAll(key => key.Key != "key" && file.Map.Find(key.Key) != Field.Ignored)
            .ConvertAll(Respelt);
        var lists = keys.FindAll(key => !GroupSettings.IsKey(key.Key));
        foreach (var unknown in lists.Where(key => !Shapes.NamesRules(key.Key) || key.Value.Scalar is not null))
        {
            string fix = Suggestion.Fix(
                unknown.Key,
                GroupSettings.Keys.Split(' '),
                "use name, description, tags, ingress, egress and the like."
            );
            var advice = new EntryAdvice(file.Source) { Columns = { [unknown.Key] = "ignore" } };
            throw new InputException(
                Codes.UnknownKey,
                $"{Wording.Quote(unknown.Key)} is not a key of a group: {fix} To drop it, write {advice}",
                unknown.Location
            );
        }
        var group = new GroupSettings(rules, profiles, problems).Read(
            entry with
            {
                Value = entry.Value with { Entries = [.. keys.Except(lists)] },
            }
        );
        foreach (var list in lists)
        {
            var context = new RowContext
            {
                Group = group.Key,
                Direction = Words.DirectionIn(list.Key),
                Sources = entry.Value["sources"]?.Texts() ?? [],
                NameDescribes = true,
            };
            problems.Attempt(list.Location, () => rules.AddAll(list.Value, context));
        }

        groups.Add(
            group is { RenamedFrom.Count: 0, Exclusive: null }
                ? group
                : throw new InputException(
                    Codes.Setting,
                    $"'renamedFrom' and 'exclusive' are the stack's to say: set them for '{group.Key}' under 'groups'"
                )
        );
    }
}
