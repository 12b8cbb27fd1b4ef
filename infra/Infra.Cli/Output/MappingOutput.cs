using Infra.Add.Proposals;
using Infra.Add.Questions;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Cli.Output;

/// <summary>Shows how <c>sgctl add</c> reads a file, and what it has to ask.</summary>
internal sealed class MappingOutput(Examination look, bool takesGuesses)
{
    private const int MostIgnored = 4;

    private List<(string Text, string Options)> Open =>
        [
            .. look.Questions.Select(question => (question.Text, question.Options)),
            .. look.Guesses.Count > 0 && !takesGuesses
                ? [("Are the guesses above right?", "--yes, or correct them with --column, --set, --where and --value")]
                : new List<(string, string)>(),
        ];

    public int OpenCount => Open.Count;

    public void WriteMapping(TextWriter text)
    {
        var entry = look.Proposed;
        string Guess(bool isAnswered) => isAnswered ? "" : " (a guess)";

        // Many of these would bury the guess that matters. The entry names each.
        var ignored = look.Survey.Columns.Values.Where(one => IsGuessed(one.Label) && TakenFor(one) == "ignore");
        List<Column> folded = ignored.Count() > MostIgnored ? [.. ignored] : [];
        if (look.Survey.Columns.Count > 0)
        {
            new Terminal(text).Table(
                ["In the file", "Values", "Taken for"],
                [
                    .. look.Survey.Columns.Values.Except(folded).Select(column =>
                        new[]
                        {
                            column.Label,
                            Wording.Shorten(Wording.List(column.Values, 3), 50),
                            TakenFor(column) + Guess(!IsGuessed(column.Label)),
                        }
                    ),
                    .. folded.Take(1).Select(_ =>
                        new[] { Wording.List(folded.Select(column => column.Label)), "", "ignore (a guess)" }
                    ),
                    .. entry.Values.SelectMany(column =>
                        column.Value.Select(cell =>
                            new[]
                            {
                                column.Key,
                                cell.Key,
                                cell.Value
                                    + Guess(
                                        look.Answered.Values.GetValueOrDefault(column.Key)?.ContainsKey(cell.Key)
                                            == true
                                    ),
                            }
                        )
                    ),
                    .. entry.Set.Select(field =>
                        new[] { "(nothing)", field.Value, field.Key + Guess(look.Answered.Set.ContainsKey(field.Key)) }
                    ),
                ]
            );
        }
    }

    public void WriteQuestions(TextWriter text)
    {
        text.WriteSection(
            "Open questions:",
            Open.SelectMany(question => new[] { $"  {question.Text}", $"    Answer with {question.Options}" })
        );
        text.WriteLine("Nothing was written. Run this again with the answers, or at a terminal.");
    }

    public AddJson Json =>
        new(
            from column in look.Survey.Columns.Values
            select new ColumnJson(column.Label, column.Values.Take(3), TakenFor(column), IsGuessed(column.Label)),
            Open.Select(question => new QuestionJson(question.Text, question.Options))
        );

    private bool IsGuessed(string label) =>
        (look.Proposed.Columns.ContainsKey(label) && !look.Answered.Columns.ContainsKey(label))
        || (look.Proposed.Where.ContainsKey(label) && !look.Answered.Where.ContainsKey(label));

    private string TakenFor(Column column) =>
        look.Proposed.Where.FirstOrDefault(picks => FileEntry.Same(picks.Key, column.Label)).Value is { } values
        && column.Field is Field.Unknown or Field.Ignored
            ? $"where {string.Join(';', values)}"
            : look.Proposed.Columns.GetValueOrDefault(column.Label)
                ?? (column.Field == Field.Unknown ? "?" : column.Field.Name());
}
