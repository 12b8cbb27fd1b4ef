using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>A list or map of rules, with what they take from where they stand.</summary>
internal sealed record RuleList(Entry Rules, RowContext Context);

/// <summary>A part of a file of variables.</summary>
/// <param name="Group">The key and the settings of a group, if it is one.</param>
/// <param name="Lists">Its rules, but for those under a group's own keys.</param>
internal sealed record Part(Entry? Group, IReadOnlyList<RuleList> Lists)
{
    /// <summary>The keys of the group that <c>where</c> goes by.</summary>
    public List<Entry> Picks { get; init; } = [];
}

/// <summary>What the parts of a file of variables give.</summary>
/// <param name="Rows">The rules that are kept, and can be read.</param>
/// <param name="Groups">The groups that it describes.</param>
/// <param name="Written">The keys of every rule.</param>
internal sealed record ValueRows(List<Row> Rows, List<GroupSpec> Groups, IReadOnlyList<List<Entry>> Written)
{
    /// <summary>Applies an entry to the parts.</summary>
    public static ValueRows Read(
        IReadOnlyList<Part> parts,
        IReadOnlyDictionary<string, Setting> profiles,
        FileReading file
    )
    {
        var (problems, rows, groups) = (new SettingProblems(), new List<Row>(), new List<GroupSpec>());
        var rules = new RuleSettings(problems, rows, file);
        var settings = new GroupSettings(rules, profiles, problems);
        bool picksGroups = parts.Any(part => part.Picks.Count > 0);
        foreach (var part in parts)
        {
            var (rowsBefore, groupsBefore) = (rows.Count, groups.Count);
            rules.Picks = part.Picks;
            if (part.Group is { } group)
            {
                problems.Attempt(group.Location, () => groups.Add(OfFile(settings.Read(group))));
            }

            foreach (var (list, context) in part.Lists)
            {
                problems.Attempt(list.Location, () => rules.AddAll(list.Value, context));
            }

            // A group that is left out must not be created empty.
            if (picksGroups && rows.Count == rowsBefore && !file.Entry.Keeps(RuleSettings.TextIn(part.Picks)))
            {
                groups.RemoveRange(groupsBefore, groups.Count - groupsBefore);
            }
        }

        file.Diagnostics.AddAll(problems);
        return new(rows.ConvertAll(file.Whole), groups, rules.Written);
    }

    private static GroupSpec OfFile(GroupSpec group) =>
        group is { RenamedFrom.Count: 0, Exclusive: null }
            ? group
            : throw new InputException(
                Codes.Setting,
                $"'renamedFrom' and 'exclusive' can only be set by the stack: set them for '{group.Key}' under 'groups'"
            );
}
