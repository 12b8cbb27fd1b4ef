using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// Refuses a row that is not meant to allow anything: one that says <c>deny</c> or <c>rejected</c>, or that has no tick
/// under "Approved" where other rows have one.
/// </summary>
internal sealed class WithdrawalScreen(FileReading file)
{
    private readonly OrderedDictionary<string, Marks> statuses = [],
        ticks = [];
    private IReadOnlyList<string>? columns;
    private List<string> tickColumns = [];

    public bool Accepts(Row row)
    {
        NoteTicks(row);
        foreach (var (field, label, text) in row.Cells)
        {
            if (field is Field.Unknown or Field.Type or Field.Direction or Field.Action && Vocabulary.IsDeny(text))
            {
                string reason = $"{Wording.Quote(label)} says {Wording.Quote(text)}",
                    message =
                        $"{reason}, but security groups can only allow, and cannot deny: remove the row, since what no "
                        + "rule allows is denied";
                file.Diagnostics.Error(row.Location, new(Codes.Deny, message, new ColumnDoubt(label, reason)));
                return false;
            }

            if (Withdraws(field, label, text))
            {
                file.Doubt(
                    label,
                    Severity.Error,
                    row.Location,
                    new Message(
                        Codes.Deny,
                        $"{Wording.Quote(label)} says {Wording.Quote(text)}, but every row is deployed"
                    ),
                    "remove the row, start it with '# '"
                );
                return false;
            }

            if (field == Field.Unknown && Vocabulary.NamesStatus(label))
            {
                Note(statuses, label, Vocabulary.IsWanted(text), new(text, row.Location));
            }
        }

        return true;
    }

    public void Finish()
    {
        foreach (var (label, column) in ticks.Where(column => column.Value.HasWanted))
        {
            column.Others.ForEach(blank =>
                file.Doubt(
                    label,
                    Severity.Error,
                    blank.Location,
                    new Message(
                        Codes.AllowsMore,
                        $"other rows are ticked under {Wording.Quote(label)}, and this one is not, but every row is "
                            + "deployed"
                    ),
                    "tick or remove it"
                )
            );
        }

        foreach (
            var (label, column) in statuses.Where(column => column.Value is { HasWanted: true, Others.Count: > 0 })
        )
        {
            file.Doubt(
                label,
                Severity.Warning,
                column.Others[0].Location,
                new Message(
                    Codes.AllowsMore,
                    $"{Wording.Quote(label)} says {Wording.Quote(column.Others[0].Text)}, and the row is deployed"
                )
            );
        }
    }

    private static bool Withdraws(Field field, string label, string text) =>
        field switch
        {
            Field.Enabled => Words.FindFlag(text) != true,

            // As a status, 'closed' is a ticket that is done. As an action, it closes the port.
            Field.Action => !Vocabulary.IsWanted(text) || Words.OfName(text)[0] == "closed",
            Field.Unknown => Vocabulary.Withdraws(label, text),
            _ => false,
        };

    private void NoteTicks(Row row)
    {
        if (!ReferenceEquals(columns, row.Context.OtherColumns))
        {
            columns = row.Context.OtherColumns;
            tickColumns =
            [
                .. (columns ?? []).Where(label =>
                    file.Entry.FieldOf(label) == Field.Enabled || Vocabulary.AsksForTick(label)
                ),
            ];
        }

        foreach (string label in tickColumns)
        {
            if (
                row.Cells.Find(cell => cell.Label == label)?.Text is var text
                && (text is null || Vocabulary.IsTick(text))
            )
            {
                Note(ticks, label, text is not null, new("", row.Location));
            }
        }
    }

    private static void Note(OrderedDictionary<string, Marks> all, string label, bool isWanted, Mark mark)
    {
        all.TryAdd(label, new());
        all[label].HasWanted |= isWanted;
        all[label].Others.AddRange(isWanted ? [] : [mark]);
    }

    private sealed record Mark(string Text, Location Location);

    private sealed class Marks
    {
        public bool HasWanted { get; set; }
        public List<Mark> Others { get; } = [];
    }
}
