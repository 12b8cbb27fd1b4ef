using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

/// <summary>Reads the value of one variable as rules, a group or groups.</summary>
internal sealed class VariableValues(
    FileReading file,
    RuleSettings rules,
    SettingProblems problems,
    Dictionary<string, Setting> profiles,
    List<GroupSpec> groups
)
{
    private readonly VariableNames names = new(file, rules);
    private readonly Shapes shapes = new(file.Map);

    /// <summary>The peers of the ingress rules that name none.</summary>
    public IReadOnlyList<string> Sources { get; set; } = [];

    public void Read(Entry entry, Shape shape, VariableRole? role = null)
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
                    Sources = Sources,
                    NameDescribes = true,
                    Guessed = role?.Group is null ? Guesses.GroupFromFileName : Guesses.None,
                };
                rules.AddAll(shape == Shape.Rule ? new Setting(place) { Items = [value] } : value, context);
                break;
            case Shape.Group:
                ReadGroup(
                    entry with
                    {
                        Key = role?.Group ?? file.SetGroup ?? (Shapes.OwnerIn(last) == "" ? file.OwnGroup : last),
                    }
                );
                break;
            case Shape.Groups when file.SetGroup is null || role?.Kind == "groups":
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
                List<string> paths = [.. shapes.PathsIn(name, value).Take(30)];
                file.Map.Mapping?.Paths.AddRange(paths);
                string hint = paths is [var first, ..] ? $", but {first} seems to" : "";
                throw new InputException(
                    Codes.Setting,
                    $"this holds no rules or groups{hint}: check 'select', and name its keys with 'columns'",
                    place
                );
        }
    }

    private Entry WithUsualKey(Entry entry) =>
        file.Map.Find(entry.Key) switch
        {
            Field.Group or Field.Name => entry with { Key = "name" },
            Field.Description => entry with { Key = "description" },
            _ => entry,
        };

    private string KeyOf(Setting group)
    {
        if ((group["key"] ?? group.Entries?.Find(entry => WithUsualKey(entry).Key == "name")?.Value) is { } name)
        {
            return Key.From(name.Text());
        }

        var texts = (group.Entries ?? []).Where(entry => entry.Value.Scalar is not null);
        file.Map.Mapping?.NameKeys.UnionWith(texts.Select(entry => entry.Key));
        throw new InputException(Codes.Key, $"a group in a list needs a 'name': add one, or {file.Ask}");
    }

    public void ReadGroup(Entry entry)
    {
        // Modules spell a group's lists in many ways, such as 'ingress_rules' and 'egress_with_cidr_blocks'.
        var keys = ModuleVariables
            .Expand(entry.Value.Map().FindAll(key => key.Key != "key" && !names.IsIgnored("group", key)), file)
            .ConvertAll(WithUsualKey);
        keys.ForEach(VariableNames.RefuseSwitchedOff);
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
                names.Note("group", unknown, null),
                Severity.Error,
                unknown.Location,
                new Message(Codes.UnknownKey, $"{Wording.Quote(unknown.Key)} is not a key of a group"),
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
                : throw new InputException(
                    Codes.Setting,
                    $"'renamedFrom' and 'exclusive' are the stack's to say: set them for '{group.Key}' under 'groups'"
                )
        );
    }
}
