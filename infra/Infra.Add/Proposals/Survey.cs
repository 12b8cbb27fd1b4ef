using Infra.Core.Reading.Declaring;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Infer;
using Infra.Core.Reading.Layouts;
using Infra.Core.Reading.Screening;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Add.Proposals;

/// <summary>A column, a key or a variable of a file.</summary>
/// <param name="Label">Its name in an entry.</param>
/// <param name="Field">What it is taken for.</param>
/// <param name="Values">Its first values, as they stand in the file.</param>
/// <param name="Variable">Null for a column or a key of the rules.</param>
internal sealed record Column(string Label, Field Field, List<string> Values, Variable? Variable = null)
{
    /// <summary>For a key of a group, whether some groups lack it.</summary>
    public bool MayBeAbsent { get; init; }
}

/// <summary>All that can be seen of a file under an entry that is not strict.</summary>
/// <param name="Columns">By their labels.</param>
/// <param name="Rows">The rows that the entry keeps, as far as they can be read.</param>
/// <param name="Guesses">The values that fields have by a guess.</param>
/// <param name="Doubts">What speaks against the guesses, and what cannot be guessed.</param>
internal sealed record Survey(
    OrderedDictionary<string, Column> Columns,
    List<Row> Rows,
    ILookup<Field, string> Guesses,
    IReadOnlyList<Doubt> Doubts
)
{
    private const int MostValues = 200;

    /// <summary>The groups that the file describes.</summary>
    public List<GroupSpec> Described { get; init; } = [];

    /// <summary>An error that is no doubt ends the survey of a file, and shows when the stack is planned.</summary>
    public static Survey Of(StackSpec spec, RuleSource source)
    {
        var problems = new SettingProblems();
        var (columns, rows) = (new List<Column>(), new List<Row>());
        var described = new List<GroupSpec>();
        var guesses = new HashSet<(Field Field, string Value)>();
        void Read(FileReading file)
        {
            var content = FileContent.Read(spec.Files, file.Path, source.Select, file.Entry.Score, problems);
            content = content with { Tables = [.. content.Tables.Select(one => one with { Lines = [.. one.Lines] })] };
            var quiet = file with { Diagnostics = new DiagnosticBag() };
            problems.Attempt(null, () => columns.AddRange(ColumnsOf(content, quiet, spec.Loaded.Profiles)));
            var screens = new Screens(file);
            problems.Attempt(null, () =>
            {
                foreach (var row in RuleFile.Rows(content, file, spec.Loaded.Profiles, described))
                {
                    rows.Add(row);
                    screens.Accepts(row);
                    guesses.UnionWith(GuessScreen.Guesses(row, file));
                }
            });
            var groups = spec.Groups.Concat(described).Select(group => group.Key);
            screens.Finish(groups.Concat(rows.SelectMany(RowGroups.Of)).ToHashSet().Contains);
        }

        problems.Attempt(null, () =>
        {
            var entry = new FileEntry(source with { Strict = false });
            foreach (string path in spec.Files.Match(source.Path))
            {
                Read(new(path, entry, problems) { OtherSelections = Unselected.OthersOf(source, spec) });
            }
        });
        var merged = columns
            .GroupBy(column => column.Label)
            .Select(same => same.First() with { Values = First(same.SelectMany(column => column.Values)) });
        return new(
            new(merged.Select(column => KeyValuePair.Create(column.Label, column))),
            rows,
            guesses.ToLookup(guess => guess.Field, guess => guess.Value),
            problems.Doubts
        )
        {
            Described = described,
        };
    }

    private static List<string> First(IEnumerable<string?> values) =>
        [.. values.OfType<string>().Distinct().Take(MostValues)];

    private static IEnumerable<Column> ColumnsOf(
        FileContent content,
        FileReading file,
        IReadOnlyDictionary<string, Setting> profiles
    ) =>
        content.Values is { } root
            ? ColumnsOf(VariableLayout.Of(root, file, profiles), file)
            : RuleFile.Headers(content, file).SelectMany(ColumnsOf);

    private static IEnumerable<Column> ColumnsOf(TableHeader header)
    {
        var rules = header.Table.Lines.Where(line => !line.IsComment && !header.IsRepeatedBy(line.Cells)).ToList();
        var kept = rules.FindAll(line => header.File.Entry.Keeps(label => line.Text(header.IndexOf(label))));
        return header
            .Labels.Select((label, i) => new Column(label, header.Columns[i], First(kept.Select(line => line.Text(i)))))
            .Where(column => column.Label != "");
    }

    private static IEnumerable<Column> ColumnsOf(Layout layout, FileReading file)
    {
        int groups = layout.Parts.Count(part => part.Group is not null);
        var byLabel = layout.Variables.ToLookup(variable => variable.Label);
        foreach (var variable in layout.Variables)
        {
            var value = variable.Entry.Value;
            var field = variable.Holds == Variable.Ignored ? Field.Ignored : Field.Unknown;
            string shown = value.Scalar ?? Wording.Count(value.Children().Count, "item");
            bool someLackIt = variable.Level == "group" && byLabel[variable.Label].Count() < groups;
            yield return new(variable.Label, field, [shown], variable) { MayBeAbsent = someLackIt };
        }

        var guessing = file with { Entry = VariableInference.Complete(layout, file) };
        var rules = ValueRows.Read(layout.Parts, layout.Profiles, guessing).Written;
        foreach (var key in rules.Where(rule => file.Entry.Keeps(RuleSettings.TextIn(rule))).SelectMany(rule => rule))
        {
            var field = file.Entry.FieldOf(key.Key);
            var values = file.Diagnostics.Try(null, () => First(RuleSettings.Values(field, key.Value)));
            yield return new(key.Key, field, values ?? []);
        }
    }
}
