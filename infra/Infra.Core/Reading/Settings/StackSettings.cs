using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Reads the top-level settings into a spec.</summary>
internal static class StackSettings
{
    public const string Names =
        "vpc ruleFiles variables variableFiles secrets profiles groups defaultGroup tags protectGroups rulesPerGroup "
        + "exclusive foreignRules adopted failOn prefixLists roles instances lookups policy maxClosed";

    public static void Read(Setting settings, StackDraft draft, SettingProblems problems)
    {
        var spec = draft.Spec;
        var section = new Section(settings, problems, Names);
        foreach (var (key, place, value) in settings.Map())
        {
            string name = Array.Find(Names.Split(' '), known => Spelling.Same(known, key)) ?? key;
            draft.Places[name] = place;
            if (name is not ("variables" or "secrets") && FirstSecret(value) is { } secret)
            {
                problems.Warn(
                    Codes.HiddenValue,
                    secret.Location,
                    "this secret is used as plain text, and may show in resource names: only a peer under 'secrets' "
                        + "stays secret"
                );
            }
        }

        new RepositorySettings(draft, problems).Read();
        section.With("vpc", value =>
        {
            var vpc = new Section(value, problems, "id cidr name ranges");
            spec.Vpc = Vpc(vpc);
            draft.Loaded = draft.Loaded with { VpcName = vpc.Text("name"), VpcRanges = VpcRanges(vpc) };
        });
        section.With("ruleFiles", value => value
                .List()
                .ForEach(file => problems.Attempt(file.Location, () =>
                    {
                        if (file.Entries is not null)
                        {
                            spec.RuleSources.Add(
                                Source(new Section(file, problems, "path strict columns values set where select"))
                            );
                            return;
                        }

                        spec.RuleFiles.Add(file.Text());
                        draft.Places[$"ruleFiles/{file.Text()}"] = file.Location;
                    })));
        new VariableSettings(draft, problems).Read(section);
        section.Each("lookups", entry =>
            draft.Lookups.Add(
                spec.Variables.ContainsKey(entry.Key) || spec.DeferredVariables.ContainsKey(entry.Key)
                    ? throw new InputException(Codes.Variable, $"${{{entry.Key}}} is defined twice: keep one")
                    : LookupSettings.Read(entry, problems)
            )
        );
        if (draft.Lookups.Count > 0)
        {
            LockFile.Apply(draft, problems);
        }

        LockFile.ApplyPeers(draft);
        var own = section.Get("variableFiles", list => list.List().ConvertAll(Listed)) ?? [];
        new VariableFiles(draft, problems).Read([.. draft.Loaded.Shared.VariableFiles, .. own]);
        section.With("policy", value => value.Texts().ForEach(spec.Policy.Add));
        section.With("exclusive", value => spec.Exclusive = value.Flag());
        section.With("foreignRules", value =>
            value
                .List()
                .ForEach(item =>
                    spec.ForeignRules.Add(ForeignRule(new Section(item, problems, "group description tag")))
                )
        );
        section.Each("tags", tag => spec.Tags[tag.Key] = tag.Value.IsNull ? "" : tag.Value.Text());
        section.With("protectGroups", value => spec.ProtectGroups = value.Flag());
        section.With("rulesPerGroup", value => spec.RulesPerGroup = value.Number(1, Limits.Rules));
        section.With("maxClosed", value => LowerMaxClosed(value, draft));
        section.With("adopted", value => spec.Adopted = value.Text());
        section.With("failOn", value => spec.FailOn.UnionWith(FailOn(value)));
        section.With("defaultGroup", value =>
        {
            var group = new Section(value, problems, "manageIngress manageEgress");
            spec.DefaultGroup = new(
                group.Get("manageIngress", v => v.Flag()),
                group.Get("manageEgress", v => v.Flag())
            );
        });

        var groups = new GroupSettings(
            new RuleSettings(problems, draft.Rows),
            draft.Profiles,
            problems,
            isStack: true
        );
        section.Each("profiles", entry => draft.Profiles[entry.Key] = entry.Value);
        section.Each("groups", entry => spec.Groups.Add(groups.Read(entry)));
        section.Each("prefixLists", entry => spec.PrefixLists.Add(PrefixListSettings.Read(entry, problems)));
        section.Each("roles", entry => spec.Roles.Add(RoleSettings.Read(entry, problems)));
        section.Each("instances", entry => spec.Instances.Add(InstanceSettings.Read(entry, problems)));
    }

    public static IEnumerable<Finding> FailOn(Setting list) =>
        list.List().SelectMany(item => item.Text() == "all" ? Findings.All : [item.Parse(Findings.Parse)]);

    /// <summary>Of the stack's limit and the repository's, the lower holds.</summary>
    public static void LowerMaxClosed(Setting limit, StackDraft draft)
    {
        int most = limit.Number(0, Limits.Rules);
        if (draft.Loaded.MaxClosed is not { } other || most < other)
        {
            draft.Loaded = draft.Loaded with { MaxClosed = most };
            draft.Places["maxClosed"] = limit.Location;
        }
    }

    private static ListedPath Listed(Setting item) => new(item.Text(), item.Location);

    private static List<Cidr> VpcRanges(Section vpc)
    {
        var ranges = vpc["ranges"]?.List().ConvertAll(range => range.Parse(Cidr.Parse)) ?? [];
        if (vpc["ranges"] is { } given && (vpc["id"] is null || ranges.TrueForAll(range => range.IsV6)))
        {
            throw new InputException(
                Codes.Setting,
                "'ranges' lists all ranges of a VPC that is given by 'id': give both, with an IPv4 range among them",
                given.Location
            );
        }

        return ranges;
    }

    private static VpcSpec Vpc(Section vpc) =>
        (vpc["id"], vpc["cidr"]) switch
        {
            ({ } id, null) => id.Parse(VpcSpec.Existing),
            (null, { } cidr) => cidr.Parse(VpcSpec.Create),
            _ => throw new InputException(
                Codes.Setting,
                "'vpc' needs either 'id', to use a VPC, or 'cidr', to create one: give exactly one, or remove 'vpc' "
                    + "for the default VPC. The ranges of a VPC that exists go under 'ranges'",
                vpc.Location
            ),
        };

    private static RuleSource Source(Section entry) =>
        new(entry.Required("path", "rules.csv").Text())
        {
            Columns = entry["columns"]?.TextMap() ?? TagSet.Empty,
            Set = entry["set"]?.Map().ToDictionary(field => field.Key, field => string.Join(';', field.Value.Texts()))
                ?? TagSet.Empty,
            Where = (entry["where"]?.Map() ?? []).ToDictionary(
                column => column.Key,
                column => (IReadOnlyList<string>)column.Value.Texts()
            ),
            Select = entry["select"]?.Text(),
            Values = (entry["values"]?.Map() ?? []).ToDictionary(
                column => column.Key,
                column => (IReadOnlyDictionary<string, string>)column.Value.TextMap()
            ),
            Strict = entry["strict"]?.Flag() == true,
            Location = entry.Location,
        };

    private static ForeignRuleSpec ForeignRule(Section pattern) =>
        new()
        {
            Group = pattern.Text("group"),
            Description = pattern.Text("description"),
            Tag = pattern.Get("tag", tag => tag.Entries is [var only] ? $"{only.Key}={only.Value.Text()}" : tag.Text()),
            Location = pattern.Location,
        };

    private static Setting? FirstSecret(Setting value) =>
        value.IsSecret ? value : value.Children().Select(FirstSecret).FirstOrDefault(secret => secret is not null);
}
