using Infra.Add.Proposals;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Declaring;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Add.Questions;

/// <summary>One look at a file with the answers so far: how it is read, what is guessed, and what is open.</summary>
internal sealed class Examination
{
    private readonly Declarations before;

    // The groups that only other files give rules to, each with one of those files.
    private readonly Dictionary<string, string> ofOtherFiles;

    /// <param name="stack">Loads the stack anew.</param>
    /// <param name="before">What the stack declares, and will go on to.</param>
    /// <param name="answered">The entry with the user's answers.</param>
    public Examination(Func<StackSpec> stack, Declarations before, RuleSource answered)
    {
        this.before = before;
        ofOtherFiles = before
            .Rules.GroupBy(row => row.Rule.Group, row => row.Location.File)
            .Where(files => !files.Contains(answered.Path))
            .ToDictionary(files => files.Key, files => files.First());
        var proposal = Proposal.For(before.Spec, answered, before.Groups.Keys, ofOtherFiles.ContainsKey);
        (Answered, Proposed, Survey) = (answered, proposal.Entry, proposal.Survey);
        Questions = [.. About(proposal.Doubts), .. AboutCells(), .. AboutPorts(), .. AboutEnds()];

        // These turn on the groups, which any other answer may change.
        if (Questions.Count == 0)
        {
            var rows = Survey.Of(before.Spec, Proposed).Rows;
            Questions.AddRange([.. AboutNamedRanges(rows, GroupsOfFile(stack())), .. AboutJoining(rows)]);
        }

        Guesses =
        [
            .. Proposed
                .Columns.ExceptBy(answered.Columns.Keys, column => column.Key)
                .Select(column => (AboutColumn(column.Key), column.Value)),
            .. Proposed
                .Where.ExceptBy(answered.Where.Keys, column => column.Key)
                .Select(column => (AboutColumn(column.Key), $"where {string.Join(';', column.Value)}")),
            .. Proposed
                .Set.ExceptBy(answered.Set.Keys, field => field.Key)
                .Select(field => (Question.AboutField(Fields.Find(field.Key)), field.Value)),
            .. Proposed.Values.SelectMany(column =>
                column
                    .Value.Where(cell => answered.Values.GetValueOrDefault(column.Key)?.ContainsKey(cell.Key) != true)
                    .Select(cell => (Question.AboutCell(column.Key, cell.Key), cell.Value))
            ),
        ];
    }

    public RuleSource Answered { get; }

    /// <summary>The same with the guesses.</summary>
    public RuleSource Proposed { get; }

    public Survey Survey { get; }

    /// <summary>What sgctl has no guess for.</summary>
    public List<Question> Questions { get; }

    /// <summary>The other questions, each with the answer that sgctl would guess.</summary>
    public List<(Question Question, string Answer)> Guesses { get; }

    private IEnumerable<string> GroupsOfFile(StackSpec spec) =>
        DeclarationReader.Read(spec.WithOnly(Proposed with { Strict = false })).Groups.Keys;

    private Question AboutColumn(string label, string? reason = null) =>
        Question.AboutColumn(label, Survey.Columns.GetValueOrDefault(label)?.Variable, reason);

    private List<Question> About(IReadOnlyList<Doubt> doubts)
    {
        var lacking = doubts.OfType<FieldDoubt>().SelectMany(doubt => doubt.Lacking).Distinct().Order();

        // Of two doubts about one column, the one that knows its answers is asked.
        var columns = doubts
            .OfType<ColumnDoubt>()
            .GroupBy(doubt => doubt.Label)
            .Select(same => same.FirstOrDefault(doubt => doubt.Answers is not null) ?? same.First());
        var nameKeys = doubts.OfType<NameDoubt>().SelectMany(doubt => doubt.Keys).Distinct().ToList();
        return
        [
            .. lacking.Select(field => Question.AboutField(field)),
            .. doubts.OfType<PathDoubt>().Take(1).Select(doubt => Question.AboutPath(doubt.Paths)),
            .. nameKeys.Take(1).Select(_ => Question.AboutNameKey(nameKeys)),
            .. from same in columns.GroupBy(doubt => doubt.Shared ?? doubt.Label)
            select same.ToList() is [var only] ? About(only) : Question.AboutAll([.. same]),
        ];
    }

    private Question About(ColumnDoubt doubt) =>
        doubt.Answers is { } answers ? Question.AboutChoice(doubt, answers) : AboutColumn(doubt.Label, doubt.Reason);

    private IEnumerable<Question> AboutEnds()
    {
        static Cell? Near(Row row) =>
            Words.FindDirection(row[Field.Direction] ?? row[Field.Type] ?? "") is { } direction
                ? row.Cells.Find(one => one.Field == (direction == Direction.Egress ? Field.Source : Field.Destination))
                : null;
        var named = Survey.Rows.FindAll(row =>
            row.Context.HasBothEnds
            && row[Field.Group] is null
            && Near(row)?.Text.ToLowerInvariant() is { } key
            && Key.IsValid(key)
            && key != row.Context.Group
        );
        if (named is [var first, ..])
        {
            var labels = Survey.Rows.Select(row => Near(row)?.Label).Distinct().ToList();
            string direction = first.Cells.Find(cell => cell.Field.IsDirection())!.Label;
            yield return Question.AboutEnds(direction, labels is [var only] ? only : null);
        }
    }

    // A peer that is no address, no variable and no group is a name for a range.
    private IEnumerable<Question> AboutNamedRanges(List<Row> rows, IEnumerable<string> ofFile)
    {
        HashSet<string> groups = [.. before.Groups.Keys, .. ofFile];
        bool IsName(string word) =>
            Key.IsValid(word)
            && !groups.Contains(word)
            && !before.Spec.Variables.ContainsKey(word + Core.Model.VariableNames.GroupSuffix);
        var names = rows.SelectMany(row => row.Cells)
            .Where(cell => cell.Field.IsPeer() && cell.Field != Field.Self)
            .Where(cell => Array.Exists(Words.Split(cell.Text.ToLowerInvariant()), IsName));
        return About(names, "ranges, a group's key or ID, or a ${variable}");
    }

    private IEnumerable<Question> AboutPorts()
    {
        // A port that its protocol does not take is a mistake of the row, and no other spelling.
        static bool IsNoPort(string protocol, string text)
        {
            var problems = new DiagnosticBag();
            problems.Try(null, () => ProtocolCell.Find(protocol) is { } known ? PortCell.List(known, text) : null);
            return problems.Sorted().Exists(problem => problem.Code == Codes.Ports);
        }

        // An end of a range may be -1 or an ICMP code. With no protocol, a word may be a service of any.
        static bool IsStrange(string? protocol, Cell cell)
        {
            bool isList = cell.Field is Field.Ports or Field.Service,
                isWord = cell.Field.IsPort() && cell.Text.Any(char.IsLetter);
            string[] protocols = protocol is null ? ["tcp", "udp", "icmp"] : [protocol];
            return (isList || isWord) && !cell.Text.Contains('$') && protocols.All(one => IsNoPort(one, cell.Text));
        }

        var strange = Survey
            .Rows.SelectMany(row => row.Cells.Select(cell => (Protocol: row[Field.Protocol], Cell: cell)))
            .Where(one => one.Cell.Field.IsPort())
            .Distinct()
            .Where(one => IsStrange(one.Protocol, one.Cell))
            .Select(one => one.Cell);
        return About(strange, "ports or ranges, such as 443 or 8080-8090");
    }

    // A cell that an answer has given is not asked about again.
    private IEnumerable<Question> About(IEnumerable<Cell> cells, string choices) =>
        cells
            .Where(cell => !cell.IsSet)
            .Where(cell => Answered.Values.GetValueOrDefault(cell.Label)?.Values.Contains(cell.Text) != true)
            .DistinctBy(cell => (cell.Label, cell.Text))
            .Take(20)
            .Select(cell => Question.AboutCell(cell.Label, cell.Text, choices));

    private IEnumerable<Question> AboutJoining(List<Row> rows)
    {
        // Naming the group in an answer says that it is meant.
        var chosen = Answered.Set.Values.Concat(Answered.Values.Values.SelectMany(cells => cells.Values))
            .Concat(Answered.Columns.Values.Select(role => VariableRole.Parse(role)?.Group));
        var joined = rows.SelectMany(RowGroups.Of).Intersect(ofOtherFiles.Keys);
        List<string> keys = [.. joined.Except(chosen.OfType<string>())];
        if (keys.Count > 0 && !Answered.MayJoin)
        {
            var row = rows.Find(row => RowGroups.Of(row).Contains(keys[0]))!;
            var cell = row.Cells.Find(cell => cell.Field == Field.Group);
            string? label = cell is { IsSet: false } ? cell.Label : null;
            yield return Question.AboutJoining(keys, ofOtherFiles[keys[0]], label, canRename: cell is not null);
        }
    }

    // Beside a column for the direction, 'type' is a label.
    private IEnumerable<Question> AboutCells() =>
        from column in Survey.Columns.Values
        where
            column.Field != Field.Group
            && !(
                column.Field == Field.Type
                && Survey.Columns.Values.Any(other => other.Field is Field.Direction or Field.IsEgress)
            )
        let known = Proposed.Values.FirstOrDefault(values => FileEntry.Same(values.Key, column.Label)).Value
        from text in column.Values.Distinct(StringComparer.OrdinalIgnoreCase).Take(20)
        where
            known is null
                ? !Proposal.Understands(column.Field, text)
                : !known.Keys.Contains(text, StringComparer.OrdinalIgnoreCase)
                    && !Proposal.Understands(column.Field, text)
        select Question.AboutCell(column.Label, text);
}
