using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Mapping;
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

    public bool Accepts(Row row)
    {
        var guessed = row.Context.Guessed;
        if (
            !row.Cells.Exists(cell => cell.Field == Field.Unknown)
            && guessed == Guesses.None
            && row[Field.Protocol] is not null
        )
        {
            return true;
        }

        bool hasProtocol = row[Field.Protocol] is not null;
        bool isTcp =
            !hasProtocol
            && !file.Map.Set.Exists(cell => cell.Field == Field.Protocol)
            && row.Cells.Exists(cell =>
                cell.Field.IsPort() && Words.Split(cell.Text).Any(item => !item.Any(char.IsLetter))
            );
        Watch(row, Field.Group, guessed.HasFlag(Guesses.GroupFromFileName) ? row.Context.Group : null);
        Watch(row, Field.Type, guessed.HasFlag(Guesses.Direction) ? row.Context.Direction?.Name() : null);
        Watch(row, Field.Protocol, isTcp ? "tcp" : null, byShape: guessed.HasFlag(Guesses.NoProtocolColumn));
        Watch(row, Field.Ports, guessed.HasFlag(Guesses.NoPortColumn) ? "all" : null);
        bool accepts = !isTcp || row.Context.Protocol is not null || AcceptsAsTcp(row);
        foreach (var cell in row.Cells.Where(cell => cell.Field == Field.Unknown))
        {
            if (PlainlyGives(row, cell, hasProtocol) is { } field)
            {
                Report(cell.Label, field, row.Location, cell.Text);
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
            row.Cells.Find(cell => cell.Field is Field.Name or Field.Description && Shapes.DeniesTcp(cell.Text))
            is not { } label
        )
        {
            return true;
        }

        bool isError = label.Field == Field.Name && !file.IsSettings;
        if (isError)
        {
            file.Map.Mapping?.Lacking.Add(Field.Protocol);
        }

        file.Diagnostics.Add(
            new(
                isError ? Severity.Error : Severity.Warning,
                LabelOfOtherProtocol(label.Text, isError),
                row.Location
            )
        );
        return !isError;
    }

    private static Message LabelOfOtherProtocol(string text, bool isError) =>
        new(
            isError ? Codes.Header : Codes.AllowsLess,
            $"the rule is called {Wording.Quote(text)}, but with no protocol it is tcp: give it its protocol"
        );

    /// <summary>Notes that a row has a field by a guess, and what stands beside it.</summary>
    private void Watch(Row row, Field field, string? guess, bool byShape = true)
    {
        if (guess is null)
        {
            return;
        }

        if (field != Field.Ports)
        {
            file.Map.Mapping?.Guesses.TryAdd(field, []);
            file.Map.Mapping?.Guesses[field].Add(guess);
        }

        // A rule of a file of variables says its own direction with the key 'source'.
        if (
            file.Source.Strict
            && field != Field.Ports
            && (field != Field.Type || row.Context.OtherColumns is not null)
            && reported.Add($"\0{field}")
        )
        {
            file.Diagnostics.Error(
                Codes.Header,
                row.Location,
                $"the entry is strict, and neither it nor the row gives the {field.Noun()}: give it in the file, or "
                    + $"{file.Ask}"
            );
        }

        rows[(int)field]++;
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
        var assumed = Words.AssumedDirection(row);
        var said = Words.FindDirection(text) ?? (Words.FindFlag(text) == true ? Words.DirectionIn(label) : null);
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
                    && row.Context.Guessed.HasFlag(Guesses.NoProtocolColumn)
                    && Words.NameHas(label, "ip proto protocol transport")
                )
            )
                ? Field.Protocol
            : row.Context.Guessed.HasFlag(Guesses.PeerColumn) && LossScreen.HoldsOtherPeers(row, cell) ? Field.Peer
            : LossScreen.HoldsPorts(cell)
            && row.Cells.TrueForAll(other =>
                !(other.Field.IsPort() || other.Field == Field.IcmpType)
                || Words.IsEveryPort(other.Text)
                || other.Text == "1"
            )
                ? Field.Ports
            : null;
    }

    private void Report(string label, Field field, Location place, string text) =>
        Report(label, field, place, [text], isName: false);

    // A name is read, as the rule's label, so there it is a warning.
    private void Report(string label, Field field, Location place, string[] texts, bool isName)
    {
        if (reported.Add(label))
        {
            file.Doubt(
                label,
                isName ? Severity.Warning : Severity.Error,
                place,
                CouldGiveField(
                    label,
                    Wording.List(texts.Select(Wording.Quote), 3),
                    field.Noun(),
                    isName
                ),
                kind: field == Field.Group ? Doubt.OfGroup : null
            );
        }
    }

    private static Message CouldGiveField(string label, string samples, string field, bool isName) =>
        new(
            isName ? Codes.AllowsLess : Codes.Header,
            $"{Wording.Quote(label)} holds {samples}, which could give the {field}, and is not read as that"
        );

    private sealed record Suspect(Field Field, string Label, bool IsName, ColumnValues Values);
}
