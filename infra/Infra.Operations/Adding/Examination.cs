using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Declaring;
using Infra.Core.Reading.Mapping;
using Infra.Core.Spec;
using Infra.Operations.Writing;

namespace Infra.Operations.Adding;

/// <summary>Something that only the file's owner can say.</summary>
/// <param name="Text">The question.</param>
/// <param name="Options">How to answer it on the command line.</param>
/// <param name="Choices">How to answer it at a terminal.</param>
/// <param name="Answer">Puts an answer into an entry.</param>
internal sealed record Question(
    string Text,
    string Options,
    string Choices,
    Func<RuleSource, string, RuleSource> Answer
);

/// <summary>One look at a file with the answers so far: how it is read, what is guessed, and what is open.</summary>
internal sealed class Examination
{
    private const string ColumnChoices =
        "a field such as group, type, protocol, port or peer; ignore; or 'where VALUE;VALUE' to pick rows";

    /// <param name="stack">Loads the stack anew.</param>
    /// <param name="answered">The entry with the user's answers.</param>
    public Examination(Func<StackSpec> stack, RuleSource answered)
    {
        FileMapping Read(RuleSource entry)
        {
            var (spec, mapping) = (stack(), new FileMapping());
            spec.RuleFiles.Clear();
            spec.RuleSources.Clear();
            spec.RuleSources.Add(entry with { Strict = false });
            spec.Loaded.Rows.Clear();
            spec.Adopted = null;
            DeclarationReader.Read(spec, mapping: mapping);
            return mapping;
        }

        Answered = answered;
        Proposed = new FieldProposals(answered, Read(answered)).Propose();
        Mapping = Read(Proposed);
        Proposed = Mapping.Lacking.Count > 0 ? Proposed : Proposals.ForRest(Proposed, Mapping);
        Questions =
        [
            .. Mapping.Lacking.Order().Select(AboutField),
            .. Mapping.Doubts.Select(doubt => AboutColumn(doubt.Key, doubt.Value)),
            .. AboutCells(),
        ];
        Guesses =
        [
            .. Proposed
                .Columns.ExceptBy(answered.Columns.Keys, column => column.Key)
                .Select(column => (AboutColumn(column.Key, null), column.Value)),
            .. Proposed
                .Where.ExceptBy(answered.Where.Keys, column => column.Key)
                .Select(column => (AboutColumn(column.Key, null), $"where {string.Join(';', column.Value)}")),
            .. Proposed
                .Set.ExceptBy(answered.Set.Keys, field => field.Key)
                .Select(field => (AboutField(Fields.Find(field.Key)), field.Value)),
            .. Proposed.Values.SelectMany(column =>
                column
                    .Value.Where(cell => answered.Values.GetValueOrDefault(column.Key)?.ContainsKey(cell.Key) != true)
                    .Select(cell => (AboutCell(column.Key, cell.Key), cell.Value))
            ),
        ];
    }

    public RuleSource Answered { get; }

    /// <summary>The same with the guesses.</summary>
    public RuleSource Proposed { get; }

    public FileMapping Mapping { get; }

    /// <summary>What sgctl has no guess for.</summary>
    public List<Question> Questions { get; }

    /// <summary>The other questions, each with the answer that sgctl would guess.</summary>
    public List<(Question Question, string Answer)> Guesses { get; }

    private static Question AboutField(Field field)
    {
        string name = field.Name();
        return new(
            $"What gives the {field.Noun()}?",
            $"--column HEADER={name}, or for every rule --set {name}=VALUE",
            "a value for every rule, or 'column HEADER'",
            (entry, answer) =>
                answer.StartsWith("column ", StringComparison.Ordinal)
                    ? entry.WithColumn(answer["column ".Length..], name)
                    : entry.WithSet(name, answer)
        );
    }

    private Question AboutColumn(string label, string? reason)
    {
        bool isVariable = Mapping.Columns.GetValueOrDefault(label)?.IsVariable == true;
        string options = isVariable
            ? $"--column {Shell.Quote($"{label}=rules of KEY")}, or =ignore; or --select PATH"
            : $"--column {Shell.Quote($"{label}=FIELD")}, or =ignore; or --where {Shell.Quote($"{label}=VALUE")}";
        return new(
            $"{(reason is null ? "" : $"{reason}. ")}What is {Wording.Quote(label)}?",
            options,
            isVariable ? "'rules of KEY', or ignore" : ColumnChoices,
            (entry, answer) =>
                answer.StartsWith("where ", StringComparison.Ordinal)
                    ? entry.WithWhere(label, answer["where ".Length..].Split(';'))
                    : entry.WithColumn(label, answer)
        );
    }

    private static Question AboutCell(string label, string text) =>
        new(
            $"What does {Wording.Quote(text)} under {Wording.Quote(label)} mean?",
            $"--value {Shell.Quote($"{label}={text}=VALUE")}",
            "the value as the manual spells it",
            (entry, answer) => entry.WithValue(label, text, answer)
        );

    // Beside a column for the direction, 'type' is a label.
    private IEnumerable<Question> AboutCells() =>
        from column in Mapping.Columns.Values
        where
            column.Field != Field.Group
            && !(
                column.Field == Field.Type
                && Mapping.Columns.Values.Any(other => other.Field is Field.Direction or Field.IsEgress)
            )
        let known = Proposed.Values.FirstOrDefault(values => ColumnMap.Same(values.Key, column.Label)).Value
        from text in column.Values.Distinct(StringComparer.OrdinalIgnoreCase).Take(20)
        where
            known is null
                ? !Proposals.Understands(column.Field, text)
                : !known.Keys.Contains(text, StringComparer.OrdinalIgnoreCase)
                    && !Proposals.Understands(column.Field, text)
        select AboutCell(column.Label, text);
}
