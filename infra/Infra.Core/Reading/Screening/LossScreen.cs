using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>Finds peers and ports that are not read, in rows that have their own.</summary>
internal sealed class LossScreen(FileReading file)
{
    private readonly OrderedDictionary<string, ColumnValues> names = [];
    private readonly HashSet<string> reported = [];

    public static bool HoldsOtherPeers(Row row, Cell cell) =>
        Words.IsPeerList(cell.Text)
        && !row.Cells.Exists(other => other.Field != Field.Unknown && other.Text == cell.Text);

    /// <summary>A number alone may be anything, so here it takes a header that speaks of ports.</summary>
    public static bool HoldsPorts(Cell cell) =>
        ColumnValues.IsPorts(
            cell.Text,
            Words.NameHas(cell.Label, "port ports dport icmp")
                || Spelling.Fold(cell.Label) is "icmptypes" or "puerto" or "puertos" or "porta"
                || (Spelling.Fold(cell.Label) is "service" or "svc" && !cell.Text.Any(char.IsLetter))
        );

    public bool Accepts(Row row)
    {
        for (int i = 0; i < row.Cells.Count; i++)
        {
            var cell = row.Cells[i];
            if (cell.Field == Field.Unknown && !Accepts(row, cell))
            {
                return false;
            }

            // A list of peers with commas and no quotes runs on into the next column.
            if (
                i > 0
                && cell is { Field: Field.Name or Field.Description, Label: not "" }
                && row.Cells[i - 1] is var before
                && before.Field.IsPeer()
                && (Words.IsPeerList(cell.Text) || (IsNumbers(before.Text) && IsNumbers(cell.Text)))
                && !before.Text.Contains(cell.Text, StringComparison.Ordinal)
            )
            {
                file.Diagnostics.Warn(
                    Codes.AllowsLess,
                    row.Location,
                    $"the {cell.Label} is {Wording.Quote(cell.Text)}, which is not allowed by this row: if it is a "
                        + $"{(file.HasFixedColumns ? "value" : "peer")}, put the whole list in double quotes"
                );
            }
        }

        return true;
    }

    public void Finish(Predicate<string> isGroup)
    {
        foreach (var (label, column) in names)
        {
            if (
                column.Places.FirstOrDefault(value =>
                    Array.TrueForAll(Words.Split(value.Key.ToLowerInvariant()), isGroup)
                ) is
                { Key: { } key, Value: var place }
            )
            {
                Report(label, "peer", key, place, isError: false);
            }
        }
    }

    // A variable's value may be ports.
    private static bool IsNumbers(string text) => text is [>= '0' and <= '9', ..] && ColumnValues.IsPorts(text);

    private bool Accepts(Row row, Cell cell)
    {
        var (_, label, text) = cell;
        bool hasPeers = HoldsOtherPeers(row, cell),
            hasPorts = HoldsPorts(cell);
        if (
            (hasPeers || hasPorts)
            && Words.NameHas(label, "except exceptions exclude excluded exclusions excluding not deny blocked")
        )
        {
            file.Doubt(
                label,
                Severity.Error,
                row.Location,
                new Message(
                    Codes.AllowsMore,
                    $"{Wording.Quote(label)} takes {Wording.Quote(text)} out of the rule, and a rule can only allow"
                ),
                "list what is left"
            );
            return false;
        }

        static string[] Items(string ports) => ports.Split(' ', ',', ';', '-', '/');
        if (
            hasPeers
            || (
                hasPorts
                && Items(text)
                    .Except(row.Cells.Where(other => other.Field.IsPort()).SelectMany(other => Items(other.Text)))
                    .Any(item => item is [>= '0' and <= '9', ..])
            )
        )
        {
            // A row with no other peer is refused anyway, and this is why.
            bool isOnlyPeer = hasPeers && row.Context.Sources.Count == 0 && !row.Cells.Exists(c => c.Field.IsPeer());
            Report(label, hasPeers ? "peer" : "ports", text, row.Location, isError: isOnlyPeer);
        }
        // The row's own group or peer, said again, is no news.
        else if (
            text.Any(char.IsAsciiLetter)
            && !text.Equals(row.Context.Group, StringComparison.OrdinalIgnoreCase)
            && !row.Cells.Exists(other =>
                !other.Field.IsLabel() && other.Text.Equals(text, StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            names.TryAdd(label, new());
            names[label].Add(text, row.Location);
        }

        return true;
    }

    private void Report(string label, string what, string text, Location place, bool isError)
    {
        if (reported.Add(label))
        {
            file.Doubt(
                label,
                isError ? Severity.Error : Severity.Warning,
                place,
                new Message(
                    Codes.AllowsLess,
                    $"{Wording.Quote(label)} is not read, and holds the {what} {Wording.Quote(text)}"
                )
            );
        }
    }
}
