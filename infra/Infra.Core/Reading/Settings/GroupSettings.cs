using Infra.Core.Files;
using Infra.Core.Rows;
using Infra.Core.Spec;
using Infra.Core.Tables;

namespace Infra.Core.Settings;

/// <summary>Reads <c>profiles</c> and <c>groups</c>. Their rules become rows, like those of a file.</summary>
internal sealed class GroupSettings(StackSpec spec, SettingProblems problems)
{
    private const string Keys =
        "name description tags vpcId renamedFrom exclusive sources ports profile ingress egress rules "
        + "cidr_rules source_group_rules";

    private static readonly (string Key, Direction? Direction)[] RuleKeys =
    [
        ("ingress", Direction.Ingress),
        ("egress", Direction.Egress),
        ("rules", null),
        ("cidr_rules", null),
        ("source_group_rules", null),
    ];

    private readonly Dictionary<string, Setting> profiles = [];

    public void ReadProfile(Entry entry) => profiles[entry.Key] = entry.Value;

    public void ReadGroup(Entry entry)
    {
        string key = Key.Parse(entry.Key);
        var group = new Section(entry.Value, problems, Keys);
        spec.Groups.Add(
            new GroupSpec(key, entry.Location)
            {
                Name = group.Text("name"),
                Description = group.Text("description"),
                VpcId = group.Text("vpcId"),
                Tags = group.Tags(),
                Exclusive = group.Get<bool?>("exclusive", value => value.Flag()),
                RenamedFrom = group.Get("renamedFrom", value => value.Texts()) ?? [],
            }
        );

        var sources = group["sources"] is null ? [] : group.Get("sources", value => value.Texts());
        if (sources is null)
        {
            return;
        }

        var context = new RowContext
        {
            Group = key,
            Sources = sources,
            NameDescribes = true,
        };
        var ingress = context with { Direction = Direction.Ingress };
        int before = spec.Rows.Count;
        group.With("ports", ports => AddRules(ports, ingress));
        group.With("profile", names => names.List().ForEach(name => AddRules(Profile(name), ingress, name.Location)));
        foreach (var (name, direction) in RuleKeys)
        {
            group.With(name, rules => AddRules(rules, context with { Direction = direction }));
        }

        if (sources.Count > 0 && spec.Rows.Count == before)
        {
            problems.Warn(
                Codes.NoRules,
                group["sources"]!.Location,
                "'sources' gives no rule by itself: add 'ports', a 'profile' or 'ingress' to the group"
            );
        }
    }

    private Setting Profile(Setting name) =>
        profiles.GetValueOrDefault(name.Text())
        ?? throw new InputException(
            Codes.Setting,
            $"there is no profile {Wording.Quote(name.Text())}: "
                + Suggestion.Fix(name.Text(), profiles.Keys, "define it under 'profiles'"),
            name.Location
        );

    private void AddRules(Setting rules, RowContext context, Location? usedAt = null)
    {
        // Read as a map of named rules, {port: 80, protocol: udp} would be rules named 'port' and 'protocol'.
        static bool IsTraffic(Field field) => field.IsPeer() || field is >= Field.Protocol and <= Field.Ports;
        if (rules.Entries?.Find(entry => entry.Value.Entries is null && IsTraffic(Fields.Find(entry.Key))) is { } field)
        {
            throw new InputException(
                Codes.Setting,
                $"{Wording.Quote(field.Key)} is a field of one rule, where a list or "
                    + "map of rules belongs: put '- ' before the rule",
                field.Location
            );
        }

        foreach (var (name, rule) in rules.Members())
        {
            problems.Attempt(rule.Location, () => AddRule(name, rule, context, usedAt ?? rule.Location));
        }
    }

    private void AddRule(string? name, Setting rule, RowContext context, Location place)
    {
        var entries = rule.Entries ?? [new Entry("port", rule.Location, rule)];
        int errors = problems.ErrorCount;
        var cells = new List<Cell>();
        var seen = new HashSet<Field>();
        foreach (var (key, line, value) in entries)
        {
            var field = Fields.Find(key);
            if (field is Field.Unknown or Field.Group or Field.GroupId)
            {
                problems.Error(
                    Codes.UnknownKey,
                    line,
                    $"{Wording.Quote(key)} is not a field of a rule here: "
                        + Suggestion.Fix(
                            key,
                            Fields.Spellings.Where(known => Fields.Find(known) > Field.GroupId),
                            "use port, protocol, source, destination, description and the like"
                        )
                );
            }
            else if (!seen.Add(field) && !field.IsPeer())
            {
                problems.Error(Codes.Setting, line, $"{Wording.Quote(key)} repeats another key: keep one");
            }
            else
            {
                cells.AddRange(Values(field, value).Select(text => new Cell(field, key, text)));
            }
        }

        if (name is not null && !seen.Contains(Field.Name))
        {
            cells.Add(new Cell(Field.Name, "name", name));
        }

        if (problems.ErrorCount == errors)
        {
            spec.Rows.Add(
                new Row(
                    place,
                    cells,
                    context with
                    {
                        HasBothEnds = seen.Contains(Field.Source) && seen.Contains(Field.Destination),
                        // 'cidr_blocks: []' says that the rule has no peers; it does not ask for the group's sources.
                        Sources = entries.Exists(entry => Fields.Find(entry.Key).IsPeer() && entry.Value.Items is [])
                            ? []
                            : context.Sources,
                    }
                )
            );
        }
    }

    private static IEnumerable<string> Values(Field field, Setting value)
    {
        if (field is Field.Tags or Field.Waive && value.Entries is not null)
        {
            return field == Field.Tags
                ? [value.TextMap().ToJson().ToJsonString()]
                : [string.Join("; ", value.TextMap().Select(waiver => $"{waiver.Key}: {waiver.Value}"))];
        }

        var texts =
            value.IsNull ? []
            : field.IsPeer() || field is Field.Ports or Field.Service or Field.Protocol ? value.Texts()
            : [value.Text()];
        return field.IsLabel()
            ? texts.Select(text => text.TrimEnd('\n')).Where(text => text != "")
            : texts.Select(CellText.Trim).Where(text => !Words.IsNull(text));
    }
}
