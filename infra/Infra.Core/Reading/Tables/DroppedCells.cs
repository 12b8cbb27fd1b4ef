using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>
/// Looks at the cells of one file that give no part of a rule. Where dropping one could allow more than the file says,
/// that is an error; where it could allow less, a warning.
/// </summary>
internal sealed class DroppedCells(RuleSource source, DiagnosticBag diagnostics)
{
    private const int MostValues = 1000;
    private const string Scopes =
        "vpc vpcid vpcname account accountid accountname accountnumber awsaccount awsaccountid ownerid "
        + "groupownerid env environment stage region awsregion workspace stack";

    private readonly Dictionary<string, Column> columns = [];
    private readonly Dictionary<string, Mention> scopes = [];
    private readonly HashSet<string> reported = [];

    /// <summary>Gives false for a row that must not be read.</summary>
    public bool Accepts(Row row)
    {
        bool accepts = true;
        for (int i = 0; i < row.Cells.Count; i++)
        {
            var cell = row.Cells[i];
            if (cell.Field == Field.Unknown)
            {
                accepts &= Accepts(row, cell);
            }
            else if (cell.Field is Field.Name or Field.Description)
            {
                CheckLabel(row, cell, i > 0 ? row.Cells[i - 1] : null);
            }
        }

        if (
            row.Location.Sheet is { } sheet
            && Words.NameHas(sheet, "dev development prod production staging stage test qa uat")
        )
        {
            accepts &= IsSameScope(row, "the sheet", sheet, new EntryAdvice(source) { Select = sheet });
        }

        return accepts;
    }

    /// <summary>Reports what shows only in a whole column, once the keys of all groups are known.</summary>
    public void Finish(Predicate<string> isGroup)
    {
        foreach (var (label, column) in columns)
        {
            if (
                column.Values.FirstOrDefault(value => Array.TrueForAll(Words.Split(value.Key), isGroup))
                    is { Key: { } key, Value: var place }
                && column.Field == Field.Unknown
            )
            {
                WarnOfPeers(label, key, place);
            }

            if (column.MayBeGroup && column.Repeats && column.Values.Count > 1 && column.Values.Keys.All(Key.IsValid))
            {
                diagnostics.Warn(
                    Codes.AllowsLess,
                    column.Values.First().Value,
                    $"there is no group column, so all rows are in one group, but {Wording.Quote(label)} "
                        + $"repeats as a group's key would: if it is one, write {Advice(label, "group")}. If "
                        + "not, name the group under 'set'"
                );
            }

            if (column.HasWantedRows && column.Doubt is { } doubt)
            {
                diagnostics.Warn(
                    Codes.AllowsMore,
                    doubt.Location,
                    $"{Wording.Quote(label)} says {Wording.Quote(doubt.Key)}, and the row is deployed: to pick "
                        + $"rows, write {Filter(label, column.WantedText!)}"
                );
            }
        }
    }

    private bool Accepts(Row row, Cell cell)
    {
        var (_, label, text) = cell;
        var column = Note(row, cell);
        if (Withdrawal.Says(label, text))
        {
            diagnostics.Error(
                Codes.Deny,
                row.Location,
                $"{Wording.Quote(label)} says {Wording.Quote(text)}, but every row is deployed: remove the row, "
                    + $"or pick the wanted rows with {Filter(label, column.WantedText ?? "VALUE")}"
            );
            return false;
        }

        if (column.IsStatus && Withdrawal.IsWanted(text))
        {
            column.WantedText ??= text;
        }
        else if (column.IsStatus)
        {
            column.Doubt ??= new Mention(text, row.Location);
        }

        if (
            column.IsScope
            || (AwsId.Is("vpc", text) && !Words.NameHas(label, "peer source src destination dst referenced remote"))
        )
        {
            return IsSameScope(row, Wording.Quote(label), text, Filter(label, text));
        }

        bool hasPeers =
            Words.IsPeerList(text) && !row.Cells.Exists(other => other.Field != Field.Unknown && other.Text == text);
        bool hasPorts = HoldsPorts(label, text);
        if (
            (hasPeers || hasPorts)
            && Words.NameHas(label, "except exceptions exclude excluded exclusions excluding not deny blocked")
        )
        {
            return Refuse(
                row,
                $"{Wording.Quote(label)} takes {Wording.Quote(text)} out of the rule, and a rule can only "
                    + $"allow: list what is left, or write {Advice(label, "ignore")}"
            );
        }

        if (
            row.Context.Guessed.HasFlag(Guesses.Direction)
            && Words.FindDirection(text) is { } direction
            && direction != row.Context.Direction
        )
        {
            return Unread(row, cell, "type");
        }

        if (hasPeers && row.Context.Guessed.HasFlag(Guesses.PeerColumn))
        {
            return Unread(row, cell, "peer");
        }

        if (hasPorts && IsWide(row))
        {
            return Unread(row, cell, Words.NameHas(label, "code") ? "icmp_code" : "port");
        }

        if (hasPeers)
        {
            WarnOfPeers(label, text, row.Location);
        }
        else if (
            hasPorts
            && text.Split(' ', ',', ';', '-', '/')
                .Except(
                    row.Cells.Where(other => other.Field.IsPort())
                        .SelectMany(other => other.Text.Split(' ', ',', ';', '-', '/'))
                )
                .Any(item => item is [>= '0' and <= '9', ..])
            && reported.Add(label)
        )
        {
            diagnostics.Warn(
                Codes.AllowsLess,
                row.Location,
                $"{Wording.Quote(label)} is not read, and holds the ports {Wording.Quote(text)}: move them to "
                    + $"the port column, or write {Advice(label, "ignore")}"
            );
        }

        return true;
    }

    private Column Note(Row row, Cell cell)
    {
        if (!columns.TryGetValue(cell.Label, out var column))
        {
            columns[cell.Label] = column = new Column(cell.Field)
            {
                IsStatus = Withdrawal.IsStatusColumn(cell.Label),
                IsScope = Words.IsIn(Spelling.Fold(cell.Label), Scopes),
                MayBeGroup =
                    row.Context.Guessed.HasFlag(Guesses.GroupFromFileName)
                    && Words.NameHas(cell.Label, "name group sg server host app application tier target"),
            };
        }

        // The row's own group or peer, said again, is no news.
        string value = cell.Text.ToLowerInvariant();
        if (
            column.Values.Count < MostValues
            && value.Any(char.IsAsciiLetter)
            && !row.Cells.Exists(other =>
                !other.Field.IsLabel() && other.Text.Equals(value, StringComparison.OrdinalIgnoreCase)
            )
            && value != row.Context.Group
        )
        {
            column.Repeats |= !column.Values.TryAdd(value, row.Location);
        }

        return column;
    }

    // A list of peers with commas and no quotes runs on into the next column.
    private void CheckLabel(Row row, Cell cell, Cell? before)
    {
        if (cell.Field == Field.Name && row.Context.Guessed.HasFlag(Guesses.GroupFromFileName) && cell.Label != "")
        {
            Note(row, cell);
        }

        if (
            cell.Label != ""
            && before?.Field.IsPeer() == true
            && Words.IsPeerList(cell.Text)
            && !before.Text.Contains(cell.Text, StringComparison.Ordinal)
        )
        {
            diagnostics.Warn(
                Codes.AllowsLess,
                row.Location,
                $"the {cell.Label} is {Wording.Quote(cell.Text)}, which is not allowed by this row: if it is a "
                    + "peer, put the whole list in double quotes"
            );
        }
    }

    private bool IsSameScope(Row row, string what, string value, EntryAdvice advice)
    {
        string? group = row[Field.GroupId]
            ?? row[Field.Group]
            ?? row.Context.Group
            ?? new[] { row[Field.Destination], row[Field.Source] }.FirstOrDefault(end =>
                end is not null && Key.IsValid(end.ToLowerInvariant())
            );
        string slot = $"{what}\0{group}".ToLowerInvariant();
        if (
            group is null
            || scopes.TryAdd(slot, new Mention(value, row.Location))
            || scopes[slot].Key.Equals(value, StringComparison.OrdinalIgnoreCase)
        )
        {
            return true;
        }

        return Refuse(
            row,
            $"{what} is {Wording.Quote(value)} here and {Wording.Quote(scopes[slot].Key)} at "
                + $"{scopes[slot].Location}, but all rows of {Wording.Quote(group)} would go to one group: give "
                + $"the groups different keys, or pick this stack's rows with {advice}"
        );
    }

    private static bool HoldsPorts(string label, string text)
    {
        string[] items = Words.Split(text.ToLowerInvariant());
        bool IsNumbers(string item) =>
            item.Split('-', '/') is { Length: <= 2 } parts
            && Array.TrueForAll(parts, part => Numbers.Whole(part) is >= 0 and <= Service.MaxPort);
        bool HasProtocol(string item) =>
            item.Split('/', ':') is [var left, var right]
            && ((left is "tcp" or "udp" && IsNumbers(right)) || (right is "tcp" or "udp" && IsNumbers(left)));
        bool isNamed =
            Words.NameHas(label, "port ports dport icmp")
            || Spelling.Fold(label) is "icmptypes" or "puerto" or "puertos" or "porta";
        if (items.Length == 0 || text is "0" or "0-65535" or "1024-65535" or "65535")
        {
            return false;
        }

        return Array.TrueForAll(items, item =>
            HasProtocol(item)
            || (IsNumbers(item) && (isNamed || Spelling.Fold(label) is "service" or "svc"))
            || (isNamed && (KnownServices.Find(item) is not null || item is "ping" or "echo" or "request"))
        );
    }

    // Only ports could narrow such a row. A row with no ports at all gets its error where they are read.
    private static bool IsWide(Row row)
    {
        var ports = row.Cells.FindAll(cell => cell.Field.IsPort() || cell.Field == Field.IcmpType);
        return ports.TrueForAll(cell =>
            Words.IsAll(cell.Text) || cell.Text is "-1" or "0" or "1" or "65535" or "0-65535" or "1-65535"
        );
    }

    private bool Unread(Row row, Cell cell, string field)
    {
        diagnostics.Error(
            Codes.Header,
            row.Location,
            $"the unknown column {Wording.Quote(cell.Label)} holds {Wording.Quote(cell.Text)}, and without it "
                + $"the row could allow more than it says: write {Advice(cell.Label, field)}, or 'ignore' in "
                + $"place of '{field}'"
        );
        return false;
    }

    private bool Refuse(Row row, string message)
    {
        diagnostics.Error(Codes.AllowsMore, row.Location, message);
        return false;
    }

    private void WarnOfPeers(string label, string text, Location place)
    {
        if (reported.Add(label))
        {
            diagnostics.Warn(
                Codes.AllowsLess,
                place,
                $"{Wording.Quote(label)} is not read, and holds the peer {Wording.Quote(text)}: write "
                    + $"{Advice(label, "peer")}, or 'ignore' in place of 'peer'"
            );
        }
    }

    private EntryAdvice Advice(string label, string field) => new(source) { Columns = { [label] = field } };

    private EntryAdvice Filter(string label, string value) => new(source) { Where = { [label] = [value] } };

    private sealed class Column(Field kind)
    {
        public Field Field => kind;
        public bool IsStatus { get; init; }
        public bool IsScope { get; init; }
        public bool MayBeGroup { get; init; }
        public bool Repeats { get; set; }
        public string? WantedText { get; set; }
        public bool HasWantedRows => WantedText is not null;

        /// <summary>The first status that we do not know.</summary>
        public Mention? Doubt { get; set; }

        /// <summary>The first values, each with its first place.</summary>
        public Dictionary<string, Location> Values { get; } = [];
    }
}
