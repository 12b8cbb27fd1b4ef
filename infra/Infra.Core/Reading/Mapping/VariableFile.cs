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
                new Location(file.Path),
                MappingMessages.IgnoredKeys(Wording.List(unknown.Select(Wording.Quote), 30))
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
                                entry.Key == path.Split('.')[0]
                                || entry
                                    .Value.Children()
                                    .TrueForAll(item => item.Entries is null && Words.IsPeerList(item.Scalar ?? ""))
                            ),
                            file
                        ),
                    },
                path
            );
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
            ValueLimits.RefuseRepeats(value, isDeep: false);
            value = value[step]
                ?? (Numbers.Whole(step) is int index ? value.Items?.ElementAtOrDefault(index) : null)
                ?? throw new InputException(
                    MappingMessages.NoSuchPath(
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

    private void ReadVariables(Setting root)
    {
        var entries = ModuleVariables.Expand(
            root.Entries!.FindAll(entry => entry.Key != "profiles" && !IsIgnored("var", entry)),
            file
        );
        entries.ForEach(RefuseSwitchedOff);

        // The file may be one group, in the form that 'groups' takes.
        if (entries.Exists(entry => entry.Key is "ports" or "profile") && root["sources"] is not null)
        {
            var own = entries.FindAll(entry => entry.Key is "sources" or "ports" or "profile");
            ReadGroup(new Entry(SetGroup ?? file.OwnGroup, own[0].Location, root with { Entries = own }));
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
            ReadValue(new Entry("", root.Location, rule), Shape.Rule);
            return;
        }

        sources = root["sources"]?.Texts() ?? [];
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
        CheckNames([
            .. entries
                .Intersect(byShape[Shape.Rules].Concat(byShape[Shape.Rule]))
                .Where(entry => entry.Value.Children().Count > 0),
        ]);
        foreach (var shape in byShape.Where(shape => shape.Key != Shape.Other))
        {
            foreach (var entry in shape)
            {
                Note("var", entry, shape.Key == Shape.Groups ? "groups" : "rules");
                problems.Attempt(entry.Location, () => ReadValue(entry, shape.Key, file.Map.RoleOf(entry.Key)));
            }
        }

        NameTheRest([.. byShape[Shape.Other]]);
    }

    private bool IsIgnored(string level, Entry entry)
    {
        bool isIgnored = file.Map.IgnoresAbove(level, entry.Key);
        if (isIgnored)
        {
            Note(level, entry, null, Field.Ignored);
        }

        return isIgnored;
    }

    /// <summary>Notes a variable or a key of a group, and gives the name by which an entry settles it.</summary>
    private string Note(string level, Entry entry, string? holds, Field field = Field.Unknown)
    {
        string label = Fields.Find(entry.Key) == Field.Unknown ? entry.Key : $"{level}.{entry.Key}";
        file.Map.Mapping?.Note(
            new(label, field) { IsVariable = true, Holds = holds },
            entry.Value.Scalar ?? Wording.Count(entry.Value.Children().Count, "item")
        );
        if (file.Source.Strict && field == Field.Unknown && (holds is null || file.Map.RoleOf(entry.Key) is null))
        {
            file.Doubt(label, Severity.Error, entry.Location, MappingMessages.StrictEntryLacksVariable(entry.Key));
        }

        return label;
    }

    private static void RefuseSwitchedOff(Entry entry)
    {
        if (
            entry.Value.Scalar is { } text
            && Words.FindFlag(text) is bool flag
            && (
                Vocabulary.AsksForTick(entry.Key) || entry.Key == "create_sg"
                    ? !flag
                    : flag && Vocabulary.Withdraws(entry.Key, text) && Words.OfName(entry.Key).Length == 1
            )
        )
        {
            throw new InputException(MappingMessages.GroupSwitchedOff(entry.Key, text), entry.Location);
        }
    }

    // 'web_ingress' and 'db_ingress' in one group would open each to the other's peers.
    private void CheckNames(List<Entry> variables)
    {
        foreach (
            var entry in variables.FindAll(entry =>
                file.Map.RoleOf(entry.Key) is null
                && (Vocabulary.NamesWithdrawn(entry.Key) || Words.NameHas(entry.Key, "acl acls nacl nacls"))
            )
        )
        {
            file.Doubt(
                Note("var", entry, "rules"),
                Severity.Error,
                entry.Location,
                MappingMessages.VariableNotForGroups(entry.Key)
            );
            variables.Remove(entry);
        }

        bool NamesGroups(Entry entry) =>
            entry
                .Value.Children()
                .TrueForAll(rule =>
                    rule.Entries?.Exists(field => rules.FieldOf(field.Key) is Field.Group or Field.GroupId) == true
                );
        string Owner(Entry entry) =>
            Shapes.OwnerIn(entry.Key) is var owner && owner == Shapes.OwnerIn(file.OwnGroup) ? "" : owner;
        var open = variables.FindAll(entry => file.Map.RoleOf(entry.Key)?.Group is null && !NamesGroups(entry));
        if (SetGroup is null && open.DistinctBy(Owner).Skip(1).FirstOrDefault() is { } second)
        {
            string reason =
                $"{Wording.List(open.DistinctBy(Owner).Select(entry => Wording.Quote(entry.Key)))} seem to be the "
                + $"rules of different groups, and would all go to {Wording.Quote(file.OwnGroup)}";
            foreach (var entry in open.Where(entry => Owner(entry) != ""))
            {
                file.Doubt(Note("var", entry, "rules"), Severity.Error, second.Location, new(Codes.AllowsMore, reason));
            }
        }
    }

    private void NameTheRest(List<Entry> rest)
    {
        bool isEmpty = rules.Count == 0 && groups.Count == 0 && !problems.HasErrors;
        foreach (var entry in rest)
        {
            string label = Note("var", entry, null);
            if (shapes.PathsIn(entry.Key, entry.Value).Take(30).ToList() is [_, ..] paths)
            {
                string reason = $"rules seem to stand at {Wording.List(paths)}, which is too deep to be read unasked";
                file.Map.Mapping?.Doubts.TryAdd(label, reason);
                problems.Add(
                    new(
                        isEmpty ? Severity.Error : Severity.Warning,
                        MappingMessages.NeedsSelect(reason, paths[0]),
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
                    MappingMessages.PeersWithoutPorts(entry.Key),
                    "give them to the rules themselves"
                );
            }
        }

        if (rest.Count > 0)
        {
            problems.Warn(
                rest[0].Location,
                MappingMessages.IgnoredVariables(Wording.List(rest.Select(entry => Wording.Quote(entry.Key)), 30))
            );
        }
    }

    private void ReadValue(Entry entry, Shape shape, VariableRole? role = null)
    {
        var (name, place, value) = entry;
        ValueLimits.RefuseRepeats(value);
        string last = name.Split('.')[^1];
        var direction = Words.FindDirection(role?.Kind ?? "")
            ?? name.Split('.').Select(Words.DirectionIn).LastOrDefault(found => found is not null);
        switch (shape)
        {
            case Shape.Rule or Shape.Rules:
                var context = new RowContext
                {
                    Group = role?.Group ?? file.OwnGroup,
                    Direction = direction,
                    Protocol = Shapes.ProtocolIn(last),
                    Sources = sources,
                    NameDescribes = true,
                    Guessed = role?.Group is null ? Guesses.GroupFromFileName : Guesses.None,
                };
                rules.AddAll(shape == Shape.Rule ? new Setting(place) { Items = [value] } : value, context);
                break;
            case Shape.Group:
                ReadGroup(
                    entry with
                    {
                        Key = role?.Group ?? SetGroup ?? (Shapes.OwnerIn(last) == "" ? file.OwnGroup : last),
                    }
                );
                break;
            case Shape.Groups when SetGroup is null || role?.Kind == "groups":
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
                throw new InputException(MappingMessages.SetOnSeveralGroups(), place);
            default:
                string hint = shapes.PathsIn(name, value).FirstOrDefault() is { } path ? $", but {path} seems to" : "";
                throw new InputException(MappingMessages.NothingSelected(hint), place);
        }
    }

    private Entry WithUsualKey(Entry entry) =>
        file.Map.Find(entry.Key) switch
        {
            Field.Group or Field.Name => entry with { Key = "name" },
            Field.Description => entry with { Key = "description" },
            _ => entry,
        };

    private string KeyOf(Setting group) =>
        Key.From(
            (group["key"] ?? group.Entries?.Find(entry => WithUsualKey(entry).Key == "name")?.Value)?.Text()
                ?? throw new InputException(MappingMessages.GroupWithoutName())
        );

    private void ReadGroup(Entry entry)
    {
        // Modules spell a group's lists in many ways, such as 'ingress_rules' and 'egress_with_cidr_blocks'.
        var keys = ModuleVariables
            .Expand(entry.Value.Map().FindAll(key => key.Key != "key" && !IsIgnored("group", key)), file)
            .ConvertAll(WithUsualKey);
        keys.ForEach(RefuseSwitchedOff);
        keys.RemoveAll(key => Vocabulary.AsksForTick(key.Key) && Words.FindFlag(key.Value.Scalar ?? "") == true);
        foreach (
            var unknown in keys.FindAll(key =>
                !GroupSettings.IsKey(key.Key) && (!Shapes.NamesRules(key.Key) || key.Value.Scalar is not null)
            )
        )
        {
            string near = Suggestion.Nearest(unknown.Key, GroupSettings.Keys.Split(' ')) is { } known
                ? $"write '{known}'"
                : "remove it";
            file.Doubt(
                Note("group", unknown, null),
                Severity.Error,
                unknown.Location,
                MappingMessages.NotAGroupKey(unknown.Key),
                near
            );
            keys.Remove(unknown);
        }

        var lists = keys.FindAll(key => !GroupSettings.IsKey(key.Key));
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
                Protocol = Shapes.ProtocolIn(list.Key),
                Sources = entry.Value["sources"]?.Texts() ?? [],
                NameDescribes = true,
            };
            problems.Attempt(list.Location, () => rules.AddAll(list.Value, context));
        }

        groups.Add(
            group is { RenamedFrom.Count: 0, Exclusive: null }
                ? group
                : throw new InputException(MappingMessages.StackKeyInFile(group.Key))
        );
    }
}
