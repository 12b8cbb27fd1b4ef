using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>Reads one group of the settings or of a file of variables, in any mix of layouts.</summary>
internal sealed class GroupSettings(
    RuleSettings rules,
    IReadOnlyDictionary<string, Setting> profiles,
    SettingProblems problems,
    bool isStack = false
)
{
    public const string Keys =
        "name description tags vpcId renamedFrom exclusive sources ports profile ingress egress rules "
        + "cidr_rules source_group_rules";

    // In a file of variables, such keys are somebody's notes.
    public const string StackKeys = Keys + " id protect successor retired";
    private static readonly string[] RuleKeys = ["ingress", "egress", "rules", "cidr_rules", "source_group_rules"];

    public static bool IsKey(string key) => Array.Exists(Keys.Split(' '), known => Spelling.Same(known, key));

    /// <summary>Gives the group's own settings. Its rules become rows.</summary>
    public GroupSpec Read(Entry entry)
    {
        string key = Key.Parse(entry.Key);
        var group = new Section(entry.Value, problems, isStack ? StackKeys : Keys);
        var spec = new GroupSpec(key, entry.Location)
        {
            Id = group.Text("id"),
            Protect = group.Get<bool?>("protect", value => value.Flag()),
            Successor = group.Get("successor", value => value.Parse(Key.Parse)),
            Retired = group.Get("retired", value => value.Flag()),
            Name = group.Text("name"),
            Description = group.Text("description"),
            VpcId = group.Text("vpcId"),
            Tags = group.Tags(),
            Exclusive = group.Get<bool?>("exclusive", value => value.Flag()),
            RenamedFrom = group.Get("renamedFrom", value => value.Texts()) ?? [],
        };
        if ((group["sources"] is null ? [] : group.Get("sources", value => value.Texts())) is { } sources)
        {
            ReadRules(
                group,
                new RowContext
                {
                    Group = key,
                    Sources = sources,
                    NameDescribes = true,
                }
            );
        }

        return spec;
    }

    private void ReadRules(Section group, RowContext context)
    {
        var ingress = context with { Direction = Direction.Ingress };
        int before = rules.Written.Count;
        group.With("ports", ports => rules.AddAll(ports, ingress));
        group.With("profile", names =>
            names.List().ForEach(name => rules.AddAll(Profile(name), ingress, name.Location))
        );
        foreach (string name in RuleKeys)
        {
            group.With(name, list => rules.AddAll(list, context with { Direction = Words.FindDirection(name) }));
        }

        if (context.Sources.Count > 0 && rules.Written.Count == before)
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
}
