using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// Lets a guess stand only if nothing unread could contradict it. It goes by the shape of cells, whatever their header
/// or language.
/// </summary>
internal sealed class GuessScreen(FileReading file)
{
    private readonly OrderedDictionary<string, Suspect> suspects = [];
    private readonly int[] rows = new int[(int)Field.Ignored];
    private readonly HashSet<string> reported = [];

    /// <summary>The fields that a row has by a guess, with their values.</summary>
    public static IEnumerable<(Field Field, string Value)> Guesses(Row row, FileReading file)
    {
        if (row.Context.Lacks.HasFlag(Lacks.Group))
        {
            yield return (Field.Group, row.Context.Group!);
        }

        if (row.Context is { Direction: { } direction } context && context.Lacks.HasFlag(Lacks.Direction))
        {
            yield return (Field.Type, direction.Name());
        }

        if (file.LacksProtocol(row))
        {
            yield return (Field.Protocol, "tcp");
        }

        if (row.Context.Lacks.HasFlag(Lacks.Ports))
        {
            yield return (Field.Ports, "all");
        }
    }

    public bool Accepts(Row row)
    {
        bool hasProtocol = row[Field.Protocol] is not null;
        CheckHeadings(row);
        if (hasProtocol && row.Context.Lacks == Lacks.Nothing && !row.Cells.Exists(cell => cell.Field == Field.Unknown))
        {
            return true;
        }

        foreach (var (field, _) in Guesses(row, file))
        {
            Watch(row, field);
        }

        bool isTcp = file.LacksProtocol(row);
        bool accepts = !isTcp || row.Context.Protocol is not null || AcceptsAsTcp(row);
        foreach (var cell in row.Cells.Where(cell => cell.Field == Field.Unknown))
        {
            if (PlainlyGives(row, cell, hasProtocol) is { } field)
            {
                Report(cell.Label, field, row.Location, [cell.Text]);
                accepts = false;
            }
        }

        return accepts;
    }

    public void Finish()
    {
        foreach (var (field, label, isName, values) in suspects.Values)
        {
            int count = rows[(int)field];
            var texts = values.Places.Keys;
            bool could = field switch
            {
                Field.Group => isName
                    ? values.Repeats
                        && values.Places.Count > 1
                        && texts.All(text => Key.IsValid(text.ToLowerInvariant()))
                    : values.CouldBeGroups(Words.NameHas(label, "group sg server host app application tier target"))
                        // With neither group nor direction, addresses may be the other end of flows.
                        || (rows[(int)Field.Type] > 0 && texts.Count > 1 && texts.All(Words.IsPeerList)),
                Field.Type => values.CouldBeChoice(count, least: 1)
                    && !texts.All(text => Words.FindDirection(text) is not null),
                Field.Protocol => (
                    values.CouldBeChoice(
                        count,
                        least: texts.All(text => text.Length <= 2)
                        || Words.NameHas(label, "udp proto protocol transport")
                            ? 1
                            : 2
                    )
                    && !texts.All(text =>
                        text.ToLowerInvariant() is "tcp" or "6" || Words.FindDirection(text) is not null
                    )
                ),
                _ => values.CouldBePorts(),
            };
            bool countsRows =
                texts.Count == count && texts.Index().All(text => Numbers.Whole(text.Item) == text.Index + 1);
            if (could && !countsRows)
            {
                Report(label, field, values.Places.Values.First(), [.. texts], isName);
            }
        }
    }

    // A description is free text, and in the settings tcp is a stated default. So those only get a warning.
    private bool AcceptsAsTcp(Row row)
    {
        if (
            row.Cells.Find(cell => cell.Field is Field.Name or Field.Description && Names.DeniesTcp(cell.Text))
            is not { } label
        )
        {
            return true;
        }

        bool isError = label.Field == Field.Name && !file.IsSettings;
        file.Diagnostics.Add(
            isError ? Severity.Error : Severity.Warning,
            row.Location,
            new Message(
                isError ? Codes.Header : Codes.AllowsLess,
                $"the rule is called {Wording.Quote(label.Text)}, but with no protocol it is tcp: give it its protocol",
                isError ? new FieldDoubt(Field.Protocol) : null
            )
        );
        return !isError;
    }

    /// <summary>The direction that a row takes from its file or from <c>set</c>. Null where it gives its own.</summary>
    private static Direction? AssumedDirection(Row row) =>
        row.Cells.Find(cell => cell.Field.IsDirection()) switch
        {
            null => row.Context.Direction,
            { IsSet: true } given => Words.FindDirection(given.Text),
            _ => null,
        };

    // A table may be cut into sections by comments, and then has no one direction.
    private void CheckHeadings(Row row)
    {
        if (
            row.Headings.Count > 0
            && row.Headings.LastOrDefault(one => Names.DirectionIn(one.Words) is not null) is { } heading
            && AssumedDirection(row) is { } direction
            && Names.DirectionIn(heading.Words) != direction
        )
        {
            file.Diagnostics.Error(
                Codes.Header,
                row.Location with { Line = heading.Line },
                $"this heading says {Wording.Quote(heading.Words)}, and the rows below it would be {direction.Name()}: "
                    + "give each row its direction, in a column 'type'"
            );
        }
    }

    /// <summary>Notes what stands beside a field that a row has by a guess.</summary>
    private void Watch(Row row, Field field)
    {
        rows[(int)field]++;

        // Beside a column for the protocol, no other is likely to give it.
        bool byShape = field != Field.Protocol || row.Context.Lacks.HasFlag(Lacks.Protocol);
        foreach (var cell in byShape ? row.Cells : [])
        {
            bool isName = field == Field.Group && cell is { Field: Field.Name, Label: not "" };
            string slot = $"{field} {cell.Label}";

            // A group is named in the first row at least. A cell that repeats one which is read is no news.
            bool isLate = field == Field.Group && rows[(int)field] > 1 && !suspects.ContainsKey(slot) && !isName;
            if (
                (cell.Field == Field.Unknown || isName)
                && !isLate
                && !cell.Label.StartsWith("var.", StringComparison.Ordinal)
                && !row.Cells.Exists(other =>
                    !other.Field.IsLabel() && other.Text.Equals(cell.Text, StringComparison.OrdinalIgnoreCase)
                )
            )
            {
                suspects.TryAdd(slot, new(field, cell.Label, isName, new()));
                suspects[slot].Values.Add(cell.Text, row.Location);
            }
        }
    }

    /// <summary>
    /// The field that one cell alone gives otherwise than a guess, a variable's name or <c>set</c> does.
    /// </summary>
    private static Field? PlainlyGives(Row row, Cell cell, bool hasProtocol)
    {
        var (_, label, text) = cell;
        var assumed = AssumedDirection(row);
        var said = Words.FindDirection(text) ?? (Words.FindFlag(text) == true ? Names.DirectionIn(label) : null);
        bool namesProtocol =
            text.Length <= 20
            && Words.OfName(text) is { Length: <= 3 } words
            && Array.Exists(words, word => word is "udp" or "icmp" or "icmpv6")
            && !ColumnValues.IsPorts(text, takesNumbers: false);
        return assumed is not null && said is not null && said != assumed ? Field.Type
            : !hasProtocol
            && (
                namesProtocol
                || (
                    text == "17"
                    && !row.Context.IsFlow
                    && row.Context.Lacks.HasFlag(Lacks.Protocol)
                    && Words.NameHas(label, "ip proto protocol transport")
                )
            )
                ? Field.Protocol
            : row.Context.Lacks.HasFlag(Lacks.Peer) && LossScreen.HoldsOtherPeers(row, cell) ? Field.Peer
            : LossScreen.HoldsPorts(cell)
            && row.Cells.TrueForAll(other =>
                !(other.Field.IsPort() || other.Field == Field.IcmpType)
                || Words.IsEveryPort(other.Text)
                || other.Text == "1"
            )
                ? Field.Ports
            : null;
    }

    // A name is read, as the rule's label, so there it is a warning.
    private void Report(string label, Field field, Location place, string[] texts, bool isName = false)
    {
        if (reported.Add(label))
        {
            string reason =
                $"{Wording.Quote(label)} holds {Wording.List(texts.Select(Wording.Quote), 3)}, which could give the "
                + $"{field.Noun()}, and is not read as that";
            file.Doubt(
                label,
                isName ? Severity.Warning : Severity.Error,
                place,
                new(isName ? Codes.AllowsLess : Codes.Header, reason),
                shared: field == Field.Group ? ColumnDoubt.OfGroup : null
            );
        }
    }

    private sealed record Suspect(Field Field, string Label, bool IsName, ColumnValues Values);
}
