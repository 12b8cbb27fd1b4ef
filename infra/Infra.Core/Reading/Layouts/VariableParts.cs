using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>Cuts the values of variables into lists of rules, and groups.</summary>
internal sealed class VariableParts(FileReading file, SettingProblems problems)
{
    private readonly Dictionary<string, string> writtenAs = [];

    public List<Part> Parts { get; } = [];

    public List<Variable> Variables { get; } = [];

    /// <summary>
    /// The variables, or the keys of a group, that the entry does not drop. <c>var.NAME</c> and <c>group.NAME</c> leave
    /// the rules' key of that name alone.
    /// </summary>
    public List<Entry> Wanted(string level, List<Entry> all)
    {
        bool IsIgnored(string label) => file.Entry.FieldOf(label) == Field.Ignored;
        var isIgnored = all.ToLookup(entry => IsIgnored(entry.Key) || IsIgnored($"{level}.{entry.Key}"));
        Variables.AddRange(isIgnored[true].Select(entry => new Variable(level, entry, Variable.Ignored)));
        isIgnored[true].ToList().ForEach(new VariableDoubts(file).AboutIgnored);
        bool GivesDetail(Entry entry) => new Variable(level, entry).DetailIn(file.Entry) is not null;
        var details = isIgnored[false].Where(GivesDetail).ToList();
        Variables.AddRange(details.Select(entry => new Variable(level, entry, Variable.GivesDetail)));
        var wanted = ModuleVariables.Expand([.. isIgnored[false].Except(details)], file);
        wanted.ForEach(VariableDoubts.RefuseSwitchedOff);
        return wanted;
    }

    /// <param name="entry">A variable, or a path and its value.</param>
    /// <param name="shape">What it holds.</param>
    /// <param name="role">What the file's entry says of it.</param>
    /// <param name="sources">The peers of its ingress rules that name none.</param>
    public void Add(Entry entry, Shape shape, VariableRole? role = null, List<string>? sources = null)
    {
        var (name, place, value) = entry;
        ValueLimits.RefuseRepeats(value);
        string last = name.Split('.')[^1];
        var direction = Words.FindDirection(role?.Kind ?? "")
            ?? name.Split('.').Select(Names.DirectionIn).LastOrDefault(found => found is not null);
        switch (shape)
        {
            case Shape.Rule or Shape.Rules:
                var rules = shape == Shape.Rule ? new Setting(place) { Items = [value] } : value;
                Parts.Add(new(null, [List(new Entry(last, place, rules), role?.Group, direction, sources)]));
                break;
            case Shape.Group:
                string own = Names.OwnerIn(last) == "" ? file.Name : last;
                AddGroup(entry with { Key = role?.Group ?? file.Entry.SetGroup ?? KeyOf(own, value) });
                break;
            case Shape.Groups when file.Entry.SetGroup is null || role?.Kind == "groups":
                foreach (var (key, group) in value.Members())
                {
                    var list = new Entry(direction?.Name() ?? "rules", group.Location, group);
                    var body = group.Items is null ? group : new Setting(group.Location) { Entries = [list] };
                    problems.Attempt(group.Location, () => AddGroup(new(KeyOf(key, body), group.Location, body)));
                }

                break;
            case Shape.Groups:
                throw new InputException(
                    Codes.Setting,
                    "this holds several groups, so 'set' cannot give one: 'select' one of them",
                    place
                );
            default:
                var paths = new Shapes(file.Entry).PathsIn(name, value).Take(Limits.PathsShown).ToList();
                string hint = paths is [var first, ..] ? $", but {first} seems to" : "";
                string text = $"this holds no rules or groups{hint}: check 'select', and name its keys with 'columns'";
                throw new InputException(new(Codes.Setting, text, hint == "" ? null : new PathDoubt(paths)), place);
        }
    }

    public void AddGroup(Entry entry)
    {
        var keys = Wanted("group", entry.Value.Map().FindAll(key => key.Key != "key")).ConvertAll(WithUsualKey);
        keys.RemoveAll(key => Vocabulary.AsksForTick(key.Key) && Words.FindFlag(key.Value.Scalar ?? "") == true);
        var own = keys.FindAll(key => GroupSettings.IsKey(key.Key));

        // Modules spell a group's lists in many ways, such as 'ingress_rules' and 'egress_with_cidr_blocks'.
        var isList = keys.Except(own).ToLookup(key => Names.IsOfRules(key.Key) && key.Value.Scalar is null);
        foreach (var unknown in isList[false].Select(key => new Variable("group", key)))
        {
            Variables.Add(unknown);
            new VariableDoubts(file).AboutKeyOfGroup(unknown);
        }

        string group = Key.Parse(entry.Key);
        var lists = isList[true]
            .Select(list => List(list, group, Names.DirectionIn(list.Key), entry.Value["sources"]?.Texts()));
        bool IsPick(Entry key) =>
            key.Value.Scalar is not null && file.Entry.FieldOf(key.Key) == Field.Ignored && file.Entry.PicksBy(key.Key);
        var settings = entry with { Value = entry.Value with { Entries = own } };
        Parts.Add(new(settings, [.. lists]) { Picks = entry.Value.Map().FindAll(IsPick) });
    }

    private static RuleList List(Entry rules, string? group, Direction? direction, List<string>? sources) =>
        new(
            rules,
            new RowContext
            {
                Group = group,
                Direction = direction,
                Protocol = Names.ProtocolIn(rules.Key),
                Sources = sources ?? [],
                NameDescribes = true,
            }
        );

    private Entry WithUsualKey(Entry entry) =>
        file.Entry.FieldOf(entry.Key) switch
        {
            Field.Group or Field.Name => entry with { Key = "name" },
            Field.Description => entry with { Key = "description" },
            _ => entry,
        };

    // A group in a list, or under a number, goes by its name.
    private string KeyOf(string? written, Setting group)
    {
        if (written is not null && Key.IsValid(written.ToLowerInvariant()))
        {
            return written;
        }

        var name = group["key"] ?? group.Entries?.Find(entry => WithUsualKey(entry).Key == "name")?.Value;
        if (written is not null)
        {
            string key = Key.From(name?.Text() ?? written);
            return writtenAs.TryAdd(key, written)
                ? key
                : throw new InputException(
                    Codes.Key,
                    $"{Wording.Quote(written)} and {Wording.Quote(writtenAs[key])} would be one group, '{key}': give "
                        + "them different names"
                );
        }

        if (name is not null)
        {
            return Key.From(name.Text());
        }

        var keys = (group.Entries ?? []).FindAll(one => one.Value.Scalar is not null).ConvertAll(one => one.Key);
        string text = $"a group in a list needs a 'name': add one, or {file.Ask}";
        throw new InputException(new Message(Codes.Key, text, keys.Count == 0 ? null : new NameDoubt(keys)));
    }
}
