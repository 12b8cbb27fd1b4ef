using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Add.Proposals;

/// <summary>
/// Finds what would be a guess about who may reach what. It goes by all rows and the shape of their cells, so that the
/// language of the file does not matter.
/// </summary>
/// <param name="survey">Has the rows.</param>
/// <param name="groups">The keys of the stack's groups.</param>
internal sealed class RowDoubts(Survey survey, IEnumerable<string> groups)
{
    // What a file lists beside its rules may be groups too.
    private readonly HashSet<string> declared =
    [
        .. groups,
        .. from column in survey.Columns.Values
        where column.Variable is { Level: "var", Holds: null }
        from item in column.Variable!.Entry.Value.Children()
        where item["name"]?.Scalar is not null
        select Key.From(item["name"]!.Text()),
    ];

    /// <summary>Whether a column says of each row if it is wanted, or where.</summary>
    public static bool PicksRows(Column column) =>
        column is { Variable: null, Values.Count: > 0 }
        && (
            Vocabulary.AsksForTick(column.Label)
            || (Vocabulary.NamesStatus(column.Label) && column.Values.TrueForAll(Vocabulary.IsWanted))
            || (Vocabulary.NamesPlace(column.Label) && column.Values.Count == 1)
        );

    public IEnumerable<Doubt> Find()
    {
        foreach (var column in survey.Columns.Values.Where(one => one is { Field: Field.Unknown, Variable: null }))
        {
            if (AboutUnread(column) is { } reason)
            {
                yield return new ColumnDoubt(column.Label, $"{Wording.Quote(column.Label)} {reason}");
            }
        }

        foreach (var column in survey.Columns.Values.Where(one => one.Variable is { Holds: null }))
        {
            if (AboutGoneGroup(column) is { } doubt)
            {
                yield return doubt;
            }
        }

        foreach (var column in survey.Columns.Values.Where(IsPortList))
        {
            string reason = $"{Wording.Quote(column.Label)} lists ports, and is not read";
            yield return new ColumnDoubt(column.Label, reason, "list ports, and are not read");
        }

        // A file of variables has no header to lack a column.
        var rules = survey.Rows.FindAll(row => !row.Context.IsFlow);
        if (rules.Exists(row => row.Context.Direction is null && !row.Cells.Exists(cell => cell.Field.IsDirection())))
        {
            yield return new FieldDoubt(Field.Type);
        }

        static bool LacksPeer(Row row) =>
            row.Context is { Sources.Count: 0, OtherColumns: null }
            && !row.Cells.Exists(cell => cell.Field.IsPeer() || Words.IsPeerList(cell.Text));
        if (rules.Count > 0 && rules.TrueForAll(LacksPeer) && !survey.Columns.Values.Any(one => one.Field.IsPeer()))
        {
            yield return new FieldDoubt(Field.Peer);
        }

        static bool LacksTraffic(Row row) =>
            !row.Cells.Exists(cell => cell.Field.IsPort() || cell.Field is Field.Protocol or Field.IcmpType);
        if (rules.Count > 0 && rules.TrueForAll(LacksTraffic))
        {
            yield return new FieldDoubt(Field.Ports);
        }
    }

    private static ColumnDoubt? AboutGoneGroup(Column column)
    {
        var isGone = column.Values.ToLookup(text => Vocabulary.SaysGone(column.Variable!.Entry.Key, text));
        if (isGone[true].FirstOrDefault() is not { } gone)
        {
            return null;
        }

        string reason = $"{Wording.Quote(column.Label)} says {Wording.Quote(gone)}, but every group is deployed";
        List<string> wanted = [.. isGone[false], .. column.MayBeAbsent ? [""] : Array.Empty<string>()];
        return wanted.Count > 0
            ? new(column.Label, reason) { Answers = [$"where {string.Join(';', wanted)}"] }
            : new(column.Label, $"{reason}: do not add a file whose groups are not wanted") { Answers = ["ignore"] };
    }

    private static bool IsPortList(Column column) =>
        column.Variable is { Level: "var", Holds: null, Entry: { Key: var name, Value.Items: [_, ..] items } }
        && Words.NameHas(name, "port ports")
        && items.TrueForAll(item => Numbers.Whole(item.Scalar ?? "") is not null);

    private string? AboutUnread(Column column)
    {
        var cells = survey.Rows.ConvertAll(row => row.Cells.Find(cell => cell.Label == column.Label)?.Text ?? "");
        var values = cells.Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        string shown = Wording.List(values.Select(text => text == "" ? "nothing" : Wording.Quote(text)), 3);
        if (PicksRows(column))
        {
            return values.Contains("") ? $"says {shown}, so some rows may not be meant" : null;
        }

        bool NamesOtherGroup(string text, Row row) =>
            Words.SplitGroups(text).Select(Key.From).Except(RowGroups.Of(row)).Any(declared.Contains)
            && !row.Cells.Exists(cell => cell.Field.IsPeer() && cell.Text == text);
        if (cells.Zip(survey.Rows).Any(one => NamesOtherGroup(one.First, one.Second)))
        {
            return $"names a group: {shown}";
        }

        static bool IsUnread(Row row) =>
            row.Cells.TrueForAll(cell => cell.Field == Field.Unknown || cell.IsSet || cell.Label == "");
        if (cells.Zip(survey.Rows).Any(one => one.First != "" && IsUnread(one.Second)))
        {
            return "belongs to an item that has no known keys, so that item would give no rule";
        }

        return Splits(values, cells.Count) ? $"splits the rows into {shown}, and all of them would be deployed" : null;
    }

    // A mark is short. Where no value repeats, one with digits is a number of the row, such as a ticket.
    private static bool Splits(List<string> values, int rows) =>
        (values.Count == 2 || (values.Count == 3 && rows > 3))
        && values.TrueForAll(text => text.Length <= 20 && Words.Split(text).Length <= 2)
        && (rows > values.Count || values.TrueForAll(text => text.Length == 1 || !text.Any(char.IsDigit)));
}
