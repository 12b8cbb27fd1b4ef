using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Infer;

/// <summary>The entry that a file seems to need. No guess takes effect before the user has confirmed it.</summary>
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
        var entry = new FieldProposals(answered, Survey.Of(spec, answered)).Propose();
        var survey = Survey.Of(spec, entry);
        List<Doubt> doubts = [.. survey.Doubts, .. new RowDoubts(survey, groups).Find()];
        if (doubts.OfType<FieldDoubt>().Any())
        {
            return new(entry, survey, doubts);
        }

        var doubted = doubts.OfType<ColumnDoubt>().Select(doubt => doubt.Label).ToHashSet();
        foreach (var column in survey.Columns.Values)
        {
            entry = doubted.Contains(column.Label) ? entry : Settled(entry, column);
            entry = survey.Columns.Values.Any(other => other.Field == Field.GroupId) ? entry : WithKeys(entry, column);
        }

        foreach (var guess in survey.Guesses.Where(guess => guess.Key != Field.Ports && doubted.Count == 0))
        {
            if (guess.ToList() is [var only])
            {
                string value = guess.Key == Field.Group ? GroupOf(entry, only, survey, isTaken) : only;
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
            Field.Protocol => new DiagnosticBag().Try(null, () => ProtocolCell.Split(text)) is not null,
            Field.Group => Array.TrueForAll(Words.SplitGroups(text.ToLowerInvariant()), Key.IsValid)
                || AwsId.Is("sg", text),
            _ => true,
        };

    // A row that is added later with another status, or for another place, must not be deployed unseen.
    private static RuleSource Settled(RuleSource entry, Column column) =>
        column.Field != Field.Unknown || entry.Columns.Keys.Any(key => FileEntry.Same(key, column.Label)) ? entry
        : RowDoubts.PicksRows(column) ? entry.WithWhere(column.Label, column.Values)
        : entry.WithColumn(column.Label, column.Variable?.Holds ?? "ignore");

    // Names such as 'Web servers' become keys, if that keeps them apart.
    private static RuleSource WithKeys(RuleSource entry, Column column) =>
        column.Field == Field.Group
        && !column.Values.TrueForAll(text => Understands(Field.Group, text))
        && !entry.Values.ContainsKey(column.Label)
        && column.Values.DistinctBy(Key.From).Count() == column.Values.Count
            ? column.Values.Aggregate(entry, (all, text) =>
                all.WithValue(column.Label, text, Understands(Field.Group, text) ? text : Key.From(text))
            )
            : entry;

    // A name that the file declares comes first. Its folder tells it from another file of the same name.
    private static string GroupOf(RuleSource entry, string fileName, Survey survey, Predicate<string> isTaken)
    {
        static bool IsName(Column column) =>
            column is { Variable.Holds: null }
            && Names.OwnerIn(column.Label) is "name" or "var-name"
            && !column.Values[0].Contains(' ');
        string folder = Path.GetFileName(Path.GetDirectoryName(entry.Path)) ?? "";
        bool needsFolder = fileName == "terraform" || isTaken(Key.From(fileName));
        return Key.From(
            survey.Columns.Values.FirstOrDefault(IsName)?.Values[0]
                ?? (needsFolder && folder is not ("" or "..") ? folder : fileName)
        );
    }
}
