using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Layouts;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Add.Proposals;

/// <summary>
/// The entry that a file seems to need. No guess takes effect before the user has confirmed it. For <c>web.csv</c> with
/// the header <c>Way,Dienst,source,Ticket</c>, it goes like this:
/// <list type="number">
/// <item><see cref="DetailProposals"/> looks for the name, description and VPC of the group.</item>
/// <item><see cref="FieldProposals"/> gives a field to each column that has its shape: Way holds directions, and Dienst
/// ports.</item>
/// <item><see cref="RowDoubts"/> and the screens say what must be asked.</item>
/// <item>A column that raises no doubt is ignored, as Ticket is. Guesses such as the group go under <c>set</c>.</item>
/// </list>
/// Each step reads the file again under the entry so far. Such a reading is a <see cref="Proposals.Survey"/>.
/// </summary>
/// <param name="Entry">The answers so far, and the guesses. With no doubt left, it can be strict.</param>
/// <param name="Survey">What the guesses were made from.</param>
/// <param name="Doubts">What must be asked.</param>
internal sealed record Proposal(RuleSource Entry, Survey Survey, IReadOnlyList<Doubt> Doubts)
{
    /// <param name="spec">The stack.</param>
    /// <param name="answered">The entry with the user's answers.</param>
    /// <param name="groups">The keys of the stack's groups.</param>
    /// <param name="isTaken">Whether a group has rules from another file.</param>
    public static Proposal For(
        StackSpec spec,
        RuleSource answered,
        IEnumerable<string> groups,
        Predicate<string> isTaken
    )
    {
        var survey = Survey.Of(spec, answered);
        var details = new DetailProposals(spec, survey);
        var detailed = WithDeclaredKey(details.Propose(answered), survey);
        var asked = survey.Doubts.OfType<ColumnDoubt>().Select(doubt => doubt.Label);
        var doubts = details.Doubts().ExceptBy(asked, doubt => doubt.Label).ToList();

        // A group that the stack has already would be replaced for another key, name, description or VPC.
        if ((detailed != answered || doubts.Count > 0) && !IsRead(answered, spec))
        {
            var proposal = From(detailed, Survey.Of(spec, detailed), spec, groups, isTaken);
            if (!Survey.Of(spec, proposal.Entry).Rows.SelectMany(RowGroups.Of).Intersect(groups).Any())
            {
                var unsettled = doubts.Aggregate(proposal.Entry, (entry, doubt) => entry.Without(doubt.Label));
                return new(unsettled, proposal.Survey, [.. doubts, .. proposal.Doubts]);
            }
        }

        return From(answered, survey, spec, groups, isTaken);
    }

    private static bool IsRead(RuleSource entry, StackSpec spec) =>
        spec.AllSources.Any(one => one.Select == entry.Select && spec.Files.Match(one.Path).Contains(entry.Path));

    // The end of a path such as 'tasks[0].ec2_group' names a kind of thing. That of 'groups.web' names the group.
    private static RuleSource WithDeclaredKey(RuleSource entry, Survey survey)
    {
        bool hasGroup = entry.Set.Keys.Any(key => Fields.Find(key) == Field.Group);
        if (entry.Select is null || hasGroup || survey.Described is not [{ Name: { } name } only])
        {
            return entry;
        }

        bool isMapKey = SelectPath.Steps(entry.Select) is [.., var parent, _] && Numbers.Whole(parent) is null;
        bool isPathEnd = entry.Select.EndsWith(only.Key, StringComparison.OrdinalIgnoreCase);
        return isPathEnd && !isMapKey && !IsLikeId(name) ? entry.WithSet("group", Key.From(name)) : entry;
    }

    private static Proposal From(
        RuleSource given,
        Survey survey,
        StackSpec spec,
        IEnumerable<string> groups,
        Predicate<string> isTaken
    )
    {
        var entry = new FieldProposals(given, survey).Propose();
        survey = entry == given ? survey : Survey.Of(spec, entry);
        List<Doubt> doubts = [.. survey.Doubts, .. new RowDoubts(survey, groups).Find()];
        if (doubts.OfType<FieldDoubt>().Any())
        {
            return new(entry, survey, doubts);
        }

        var doubted = doubts.OfType<ColumnDoubt>().Select(doubt => doubt.Label).ToHashSet();
        entry = survey.Columns.Values.Where(column => !doubted.Contains(column.Label)).Aggregate(entry, Settled);
        entry = WithKeys(entry, survey.Columns.Values, groups);
        foreach (var guess in survey.Guesses.Where(guess => guess.Key != Field.Ports && doubted.Count == 0))
        {
            if (guess.ToList() is [var only])
            {
                string value = guess.Key == Field.Group ? GroupOf(entry, only, survey, isTaken) : only;
                if (guess.Key == Field.Group && IsLikeId(value) && !spec.Groups.Any(group => group.Key == value))
                {
                    doubts.Add(new FieldDoubt(Field.Group));
                    continue;
                }

                entry = entry.WithSet(guess.Key.Name(), value);
            }
        }

        return new(entry, survey, doubts);
    }

    /// <summary>Whether a cell can be read as a field with no entry under <c>values</c>.</summary>
    public static bool Understands(Field field, string text) =>
        text.Contains('$')
        || field switch
        {
            Field.Type or Field.Direction => Words.FindDirection(text) is not null || Words.IsBothDirections(text),
            Field.Protocol => IsProtocols(text),
            Field.Group => Array.TrueForAll(Words.SplitGroups(text.ToLowerInvariant()), Key.IsValid)
                || AwsId.Is("sg", text),
            _ => true,
        };

    private static bool IsProtocols(string text) => Failure.AsDefault(() => ProtocolCell.Split(text)) is not null;

    // A group's name starts with its key, and EC2 refuses one that starts like an ID.
    private static bool IsLikeId(string key) => $"{key}-".StartsWith("sg-", StringComparison.OrdinalIgnoreCase);

    // A row that is added later with another status, or for another place, must not be deployed unseen.
    private static RuleSource Settled(RuleSource entry, Column column)
    {
        if (
            column.Field != Field.Unknown
            || column.Variable?.Holds == Variable.GivesDetail
            || entry.Columns.Keys.Any(key => FileEntry.Same(key, column.Label))
            || (column.Variable is { Holds: not null } one && new FileEntry(entry).RoleOf(one.Entry.Key) is not null)
        )
        {
            return entry;
        }

        return RowDoubts.PicksRows(column)
            ? entry.WithWhere(column.Label, column.Values)
            : entry.WithColumn(column.Label, column.Variable?.Holds ?? "ignore");
    }

    // Names such as 'Web servers' and 'sg-web' become keys, also as peers, if that keeps them apart.
    private static RuleSource WithKeys(RuleSource entry, ICollection<Column> columns, IEnumerable<string> groups)
    {
        if (
            columns.Any(column => column.Field == Field.GroupId)
            || columns.FirstOrDefault(column => column.Field == Field.Group) is not { } names
            || entry.Values.ContainsKey(names.Label)
            || names.Values.Select(KeyOf).Distinct(StringComparer.OrdinalIgnoreCase).Count()
                < names.Values.Distinct(StringComparer.OrdinalIgnoreCase).Count()
        )
        {
            return entry;
        }

        var changed = names.Values.Where(text => KeyOf(text) != text).Except(groups, StringComparer.OrdinalIgnoreCase);
        foreach (var column in columns.Where(column => column == names || column.Field.IsPeer()))
        {
            foreach (string text in column.Values.Intersect(changed, StringComparer.OrdinalIgnoreCase))
            {
                bool isAnswered = entry.Values.GetValueOrDefault(column.Label)?.ContainsKey(text) == true;
                entry = isAnswered ? entry : entry.WithValue(column.Label, text, KeyOf(text));
            }
        }

        return entry;
    }

    private static string KeyOf(string name)
    {
        if (!Understands(Field.Group, name))
        {
            return Key.From(name);
        }

        bool hasIdPrefix = name.Length > "sg-".Length && IsLikeId(name) && Key.IsValid(name.ToLowerInvariant());
        return hasIdPrefix ? name["sg-".Length..] : name;
    }

    // A name that the file declares comes first. Its folder tells it from another file of the same name.
    private static string GroupOf(RuleSource entry, string fileName, Survey survey, Predicate<string> isTaken)
    {
        static bool IsName(Column column) =>
            column.Variable is { Holds: null or Variable.GivesDetail, Entry: { Value.Scalar: { } text, Key: var key } }
            && !text.Contains(' ')
            && Names.IsNameOfGroup(key);
        var names = survey.Columns.Values.Where(IsName).ToList();

        // 'sg_name' is surer than 'name'. Of 'web_sg_name' and 'db_sg_name', neither is.
        var sure = names.FindAll(column => Fields.Find(column.Variable!.Entry.Key) != Field.Name);
        string? declared = (sure.Count > 0 ? sure : names) is [var only] ? only.Values[0] : null;
        string folder = Path.GetFileName(Path.GetDirectoryName(entry.Path)) ?? "";
        bool needsFolder = fileName == "terraform" || isTaken(Key.From(fileName));
        return Key.From(declared ?? (needsFolder && folder is not ("" or "..") ? folder : fileName));
    }
}
