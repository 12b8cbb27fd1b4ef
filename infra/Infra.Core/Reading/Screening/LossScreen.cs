using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// Finds peers and ports in columns that are not read, such as <c>10.1.0.0/16</c> under "backup range". The rule would
/// allow less than its author meant, which is a warning. Under a header such as "except" it would allow more, which is
/// an error.
/// </summary>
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

    /// <summary>Whether a cell only says again what another says of the rule's group or traffic.</summary>
    public static bool RepeatsReadCell(Row row, Cell cell) =>
        row.Cells.Exists(other =>
            !other.Field.IsLabel() && other.Text.Equals(cell.Text, StringComparison.OrdinalIgnoreCase)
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

            if (i > 0 && ContinuesList(row.Cells[i - 1], cell))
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
            bool IsGroups(string text) => Array.TrueForAll(Words.Split(text.ToLowerInvariant()), isGroup);
            if (column.Places.Keys.FirstOrDefault(IsGroups) is { } keys)
            {
                Report(label, "peer", keys, column.Places[keys], isError: false);
            }
        }
    }

    // In 'web,10.0.0.0/8,10.1.0.0/16' a list of peers has a comma and no quotes, and runs on into the description.
    private static bool ContinuesList(Cell before, Cell cell) =>
        cell is { Field: Field.Name or Field.Description, Label: not "" }
        && before.Field.IsPeer()
        && (Words.IsPeerList(cell.Text) || (IsNumbers(before.Text) && IsNumbers(cell.Text)))
        && !before.Text.Contains(cell.Text, StringComparison.Ordinal);

    private static bool HasOtherNumbers(Row row, Cell cell)
    {
        static string[] Items(Cell ports) => ports.Text.Split(' ', ',', ';', '-', '/');
        var own = row.Cells.Where(other => other.Field.IsPort()).SelectMany(Items);
        return Items(cell).Except(own).Any(item => item is [>= '0' and <= '9', ..]);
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

        if (hasPeers || (hasPorts && HasOtherNumbers(row, cell)))
        {
            // A row with no other peer is refused anyway, and this is why.
            bool isOnlyPeer = hasPeers && row.Context.Sources.Count == 0 && !row.Cells.Exists(c => c.Field.IsPeer());
            Report(label, hasPeers ? "peer" : "ports", text, row.Location, isError: isOnlyPeer);
        }
        else if (
            text.Any(char.IsAsciiLetter)
            && !text.Equals(row.Context.Group, StringComparison.OrdinalIgnoreCase)
            && !RepeatsReadCell(row, cell)
        )
        {
            // It may be the key of another group. That can be told only once all files are read.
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
