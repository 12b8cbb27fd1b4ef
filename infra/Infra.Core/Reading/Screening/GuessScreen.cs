using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// Refuses a guess that an unread column could contradict. Where a file lacks a field, sgctl guesses: the group is the
/// file's name, the protocol is tcp, and so on. Take this file, whose third header is unknown:
/// <code>
/// port,source,Transportweg
/// 53,10.0.0.0/8,UDP
/// 443,10.0.0.0/8,TCP
/// </code>
/// Guessing tcp would open the wrong port, so the file is refused, and <c>sgctl add</c> asks about that column. There
/// are two tests. <see cref="Accepts"/> finds one cell that plainly gives a field, as <c>UDP</c> does.
/// <see cref="Finish"/> finds a "suspect": a whole column whose values have the shape of a guessed field, in any
/// language.
/// </summary>
internal sealed class GuessScreen(FileReading file)
{
    private readonly OrderedDictionary<string, Suspect> suspects = [];

    // For each field, how many rows have it by a guess.
    private readonly Dictionary<Field, int> guessedRows = [];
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
        foreach (var suspect in suspects.Values.Where(suspect => CouldGiveField(suspect) && !NumbersRows(suspect)))
        {
            var places = suspect.Values.Places;
            Report(suspect.Label, suspect.Field, places.Values.First(), [.. places.Keys], suspect.IsName);
        }
    }

    private bool CouldGiveField(Suspect suspect) =>
        suspect.Field switch
        {
            Field.Group => CouldGiveGroup(suspect),
            Field.Type => CouldGiveDirection(suspect.Values),
            Field.Protocol => CouldGiveProtocol(suspect),
            _ => suspect.Values.CouldBePorts(),
        };

    private bool CouldGiveGroup(Suspect suspect)
    {
        var (values, texts) = (suspect.Values, suspect.Values.Places.Keys);
        if (suspect.IsName)
        {
            // The names of rules differ. Names that repeat are more likely those of groups.
            return values.Repeats && texts.Count > 1 && texts.All(text => Key.IsValid(text.ToLowerInvariant()));
        }

        bool headerSpeaksOfGroups = Words.NameHas(suspect.Label, "group sg server host app application tier target");

        // With neither group nor direction, addresses may be the other end of flows.
        bool couldBeFlows = guessedRows.ContainsKey(Field.Type) && texts.Count > 1 && texts.All(Words.IsPeerList);
        return values.CouldBeGroups(mayHaveNumbers: headerSpeaksOfGroups) || couldBeFlows;
    }

    // Words that we know as directions have been compared with the guess, cell by cell.
    private bool CouldGiveDirection(ColumnValues values) =>
        values.CouldBeChoice(guessedRows[Field.Type], least: 1) && !values.Places.Keys.All(IsDirection);

    private bool CouldGiveProtocol(Suspect suspect)
    {
        var texts = suspect.Values.Places.Keys;
        bool agreesWithTcp = texts.All(text => text.ToLowerInvariant() is "tcp" or "6" || IsDirection(text));

        // A column with just one value is suspect only if that is a short code, or its header speaks of protocols.
        bool isOneValueEnough =
            texts.All(text => text.Length <= 2) || Words.NameHas(suspect.Label, "udp proto protocol transport");
        return !agreesWithTcp && suspect.Values.CouldBeChoice(guessedRows[Field.Protocol], isOneValueEnough ? 1 : 2);
    }

    // A column that says 1, 2, 3.
    private bool NumbersRows(Suspect suspect)
    {
        var texts = suspect.Values.Places.Keys;
        return texts.Count == guessedRows[suspect.Field]
            && texts.Index().All(text => Numbers.Whole(text.Item) == text.Index + 1);
    }

    private static bool IsDirection(string text) => Words.FindDirection(text) is not null;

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

    /// <summary>Collects the unread cells of a row that has this field by a guess.</summary>
    private void Watch(Row row, Field field)
    {
        guessedRows[field] = guessedRows.GetValueOrDefault(field) + 1;

        // Beside a column for the protocol, no other is likely to give it.
        bool byShape = field != Field.Protocol || row.Context.Lacks.HasFlag(Lacks.Protocol);
        foreach (var cell in byShape ? row.Cells : [])
        {
            bool isName = field == Field.Group && cell is { Field: Field.Name, Label: not "" };
            string slot = $"{field} {cell.Label}";

            // A column that gives the group has a value in the first row.
            bool isLate = field == Field.Group && guessedRows[field] > 1 && !suspects.ContainsKey(slot) && !isName;
            bool isVariable = cell.Label.StartsWith("var.", StringComparison.Ordinal);
            bool isUnread = cell.Field == Field.Unknown || isName;
            if (isUnread && !isLate && !isVariable && !LossScreen.RepeatsReadCell(row, cell))
            {
                suspects.TryAdd(slot, new(field, cell.Label, isName, new()));
                suspects[slot].Values.Add(cell.Text, row.Location);
            }
        }
    }

    /// <summary>
    /// The field for which one unread cell plainly gives another value than the row would get. Null if there is none.
    /// </summary>
    private static Field? PlainlyGives(Row row, Cell cell, bool hasProtocol)
    {
        if (GivesOtherDirection(row, cell))
        {
            return Field.Type;
        }

        if (!hasProtocol && GivesOtherProtocol(row, cell))
        {
            return Field.Protocol;
        }

        if (row.Context.Lacks.HasFlag(Lacks.Peer) && LossScreen.HoldsOtherPeers(row, cell))
        {
            return Field.Peer;
        }

        return LossScreen.HoldsPorts(cell) && AllowsEveryPort(row) ? Field.Ports : null;
    }

    // The cell says 'outbound', or it is a tick under a header such as 'Is outbound'.
    private static bool GivesOtherDirection(Row row, Cell cell)
    {
        var ofHeader = Words.FindFlag(cell.Text) == true ? Names.DirectionIn(cell.Label) : null;
        return (Words.FindDirection(cell.Text) ?? ofHeader) is { } said
            && AssumedDirection(row) is { } assumed
            && said != assumed;
    }

    private static bool GivesOtherProtocol(Row row, Cell cell)
    {
        const string UdpNumber = "17";
        bool isShortName =
            cell.Text.Length <= 20
            && Words.OfName(cell.Text) is { Length: <= 3 } words
            && Array.Exists(words, word => word is "udp" or "icmp" or "icmpv6")
            && !ColumnValues.IsPorts(cell.Text, takesNumbers: false);
        bool isUdpByNumber =
            cell.Text == UdpNumber
            && !row.Context.IsFlow
            && row.Context.Lacks.HasFlag(Lacks.Protocol)
            && Words.NameHas(cell.Label, "ip proto protocol transport");
        return isShortName || isUdpByNumber;
    }

    // "1" is the start of the range 1 to 65535.
    private static bool AllowsEveryPort(Row row) =>
        row
            .Cells.Where(cell => cell.Field.IsPort() || cell.Field == Field.IcmpType)
            .All(cell => Words.IsEveryPort(cell.Text) || cell.Text == "1");

    // A column of names is read, though only as labels. So it gets a warning, and not an error.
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
