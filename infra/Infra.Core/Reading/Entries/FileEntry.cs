using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>
/// What an entry says that a variable holds: <c>rules</c>, <c>ingress</c>, <c>egress</c> or <c>groups</c>, and perhaps
/// <c>of KEY</c>.
/// </summary>
internal sealed record VariableRole(string Kind, string? Group)
{
    public static VariableRole? Parse(string text) =>
        text.Split(' ') is [("rules" or "ingress" or "egress" or "groups") and var kind, .. var rest]
        && rest is [] or ["of", _]
            ? new(kind, rest.LastOrDefault())
            : null;
}

/// <summary>
/// What the columns and rows of a file are. Whatever neither a known header nor the entry settles is an error.
/// </summary>
internal sealed record FileEntry
{
    private readonly List<Cell> set = [];

    /// <exception cref="InputException">The entry names a field that there is not.</exception>
    public FileEntry(RuleSource source)
    {
        Source = source;
        foreach (string target in source.Columns.Values)
        {
            Target(target);
        }

        foreach (var (name, value) in source.Set)
        {
            string text =
                value.Trim() != "" ? value.Trim() : throw new InputException(
                    Codes.Setting,
                    $"'set' gives no value for {Wording.Quote(name)}: write one"
                );
            set.Add(new Cell(Target(name), name, text) { IsSet = true });
        }
    }

    /// <summary>What the stack's settings say.</summary>
    public RuleSource Source { get; }

    /// <summary>Columns that give no field. Unlike ignored ones, they keep their cells, to be doubted.</summary>
    public IReadOnlySet<string> Unread { get; init; } = new HashSet<string>();

    /// <summary>The keys that <c>columns</c> ignores by their bare names, and that stand outside the rules.</summary>
    public IReadOnlyList<string> IgnoredAbove { get; init; } = [];

    /// <summary>The group of rows that name none.</summary>
    public string? Group { get; init; }

    /// <summary>The direction of a table that has no column for it.</summary>
    public Direction? Direction { get; init; }

    /// <summary>Whether a port with no protocol is tcp.</summary>
    public bool TakesTcp { get; init; }

    /// <summary>The group that <c>set</c> gives, if any.</summary>
    public string? SetGroup => Set(one => one == Field.Group)?.Text;

    /// <summary>The cell that <c>set</c> gives for one of these fields, if any.</summary>
    public Cell? Set(Func<Field, bool> isWanted) => set.Count == 0 ? null : set.Find(cell => isWanted(cell.Field));

    /// <summary>Whether two headers are one, whatever their case and spacing.</summary>
    public static bool Same(string left, string right) =>
        Spelling.Fold(left) is { Length: > 0 } folded ? folded == Spelling.Fold(right) : left.Trim() == right.Trim();

    public bool Names(string label) => KeyFor(Source.Columns.Keys, label) is not null;

    /// <summary>Whether <c>where</c> goes by this column or key.</summary>
    public bool PicksBy(string label) => KeyFor(Source.Where.Keys, label) is not null;

    /// <summary>How many of the cells name a field, or 0 where they are not a header.</summary>
    public int Score(string[] cells)
    {
        int known = 0;
        bool hasTraffic = Set(Fields.IsPeer) is not null;
        foreach (string cell in cells)
        {
            if (CellText.Trim(cell) is [>= '0' and <= '9', ..] text && text.Contains('/'))
            {
                return 0;
            }

            var field = FieldOf(cell);
            known += field == Field.Unknown ? 0 : 1;
            hasTraffic |= field.IsPeer() || field.IsPort() || field == Field.Protocol;
        }

        return hasTraffic && known + Math.Min(set.Count, 1) >= 2 ? known : 0;
    }

    /// <summary>A column's field. One that only picks rows is settled, and so ignored.</summary>
    public Field FieldOf(string label)
    {
        if (
            KeyFor(Source.Columns.Keys, label) is { } mapped
            && Target(Source.Columns[mapped]) is not Field.Unknown and var target
        )
        {
            return target;
        }

        var field = Fields.Find(label);
        return field is Field.Unknown or Field.Enabled or Field.Action && PicksBy(label) ? Field.Ignored : field;
    }

    public VariableRole? RoleOf(string variable) =>
        (KeyFor(Source.Columns.Keys, $"var.{variable}") ?? KeyFor(Source.Columns.Keys, variable)) is { } key
            ? VariableRole.Parse(Source.Columns[key])
            : null;

    public Detail? DetailOf(string label) =>
        KeyFor(Source.Columns.Keys, label) is { } key ? Detail.Parse(Source.Columns[key]) : null;

    /// <summary>A cell as the entry has it read, or null where it gives nothing.</summary>
    public Cell? Cell(Field field, string label, string text, Location place)
    {
        if (field == Field.Ignored)
        {
            RefuseToDrop(label, text, place);
            return null;
        }

        // Most entries have no 'values', and this runs for every cell.
        string value = Source.Values.Count == 0 ? text : Translated(label, text);
        return value == "" ? null : new Cell(field, label, value);
    }

    /// <summary>Adds what <c>set</c> gives and the row lacks.</summary>
    public void Fill(List<Cell> cells, Predicate<Field> has)
    {
        static bool HasOwnProtocol(string port) =>
            KnownServices.Find(port)?.Protocol is not null
            || port.Contains('/')
            || Numbers.Whole(port.Split('-')[0]) is not null;
        foreach (var cell in set.Where(cell => !has(cell.Field)))
        {
            // 'add' writes tcp for the bare ports, and that must not turn 'ntp' or 'udp/53' into something else.
            bool yields =
                Source.Strict
                && cell is { Field: Field.Protocol, Text: "tcp" }
                && cells.Find(own => own.Field is Field.Ports or Field.Service) is { } ports
                && Array.TrueForAll(Words.Split(ports.Text), HasOwnProtocol);
            cells.AddRange(yields ? [] : [cell]);
        }
    }

    /// <summary>Whether <c>where</c> keeps a row, given the text under each header.</summary>
    public bool Keeps(Func<string, string?> textOf) =>
        Source.Where.All(wanted =>
            wanted.Value.Any(value => value.Trim().Equals(textOf(wanted.Key) ?? "", StringComparison.OrdinalIgnoreCase))
        );

    /// <summary>What <c>values</c> puts in place of a cell's text, or the text itself.</summary>
    private string Translated(string label, string text)
    {
        if (KeyFor(Source.Values.Keys, label) is not { } column)
        {
            return text;
        }

        var replacement = Source
            .Values[column]
            .FirstOrDefault(value => value.Key.Trim().Equals(text, StringComparison.OrdinalIgnoreCase));
        return replacement.Value ?? text;
    }

    private void RefuseToDrop(string label, string text, Location place)
    {
        var own = Fields.Find(label);
        bool contradicts =
            own.IsDirection()
            && Words.FindDirection(text) is { } direction
            && Set(Fields.IsDirection) is { } given
            && Words.FindDirection(given.Text) != direction;
        bool isTraffic = own.IsDirection() || own.IsPeer() || own.IsPort() || own == Field.Protocol;
        if (contradicts || (isTraffic && IgnoredAbove.Contains(label)))
        {
            throw new InputException(
                Codes.AllowsMore,
                $"the entry ignores {Wording.Quote(label)}, which says {Wording.Quote(text)} for this rule: take it "
                    + $"out of 'columns'. To drop it from a group or from the file's top alone, name it group.{label} "
                    + $"or var.{label}",
                place
            );
        }
    }

    private static string? KeyFor(IEnumerable<string> keys, string label) =>
        keys.Contains(label) ? label : keys.FirstOrDefault(key => Same(key, label));

    /// <summary>The field that an entry names. A variable's role is none.</summary>
    private static Field Target(string name)
    {
        var field = Spelling.Same(name, "ignore") ? Field.Ignored : Detail.Parse(name)?.Field ?? Fields.Find(name);
        if (field != Field.Unknown || VariableRole.Parse(name) is not null)
        {
            return field;
        }

        const string Usual = "use group, type, protocol, port, peer, description and the like, or ignore";
        string fix = Suggestion.Fix(name, Fields.Spellings, Usual);
        throw new InputException(Codes.UnknownKey, $"{Wording.Quote(name)} is not a field: {fix}");
    }
}
