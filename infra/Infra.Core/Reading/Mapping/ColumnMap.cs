using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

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

/// <summary>What one entry of <c>ruleFiles</c> says about the columns and rows of its files.</summary>
internal sealed class ColumnMap
{
    private readonly HashSet<string> seen = [],
        ignoredAbove = [];

    private int kept,
        leftOut;

    /// <exception cref="InputException">The entry names a field that there is not.</exception>
    public ColumnMap(RuleSource source, FileMapping? mapping = null)
    {
        (Source, Mapping) = (source, mapping);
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
            Set.Add(new Cell(Target(name), name, text) { IsSet = true });
        }
    }

    public RuleSource Source { get; }

    /// <summary>Takes notes of the reading, where someone wants to see them.</summary>
    public FileMapping? Mapping { get; }

    /// <summary>The cells for rows that lack them.</summary>
    public List<Cell> Set { get; } = [];

    /// <summary>Whether two headers are one, whatever their case and spacing.</summary>
    public static bool Same(string left, string right) =>
        Spelling.Fold(left) is { Length: > 0 } folded ? folded == Spelling.Fold(right) : left.Trim() == right.Trim();

    public bool Names(string label) => KeyFor(Source.Columns.Keys, label) is not null;

    /// <summary>How many of the cells name a field, or 0 where they are not a header.</summary>
    public int Score(string[] cells)
    {
        int known = 0;
        bool hasTraffic = Set.Exists(cell => cell.Field.IsPeer());
        foreach (string cell in cells)
        {
            if (CellText.Trim(cell) is [>= '0' and <= '9', ..] text && text.Contains('/'))
            {
                return 0;
            }

            var field = Find(cell);
            known += field == Field.Unknown ? 0 : 1;
            hasTraffic |= field.IsPeer() || field.IsPort() || field == Field.Protocol;
        }

        return hasTraffic && known + Math.Min(Set.Count, 1) >= 2 ? known : 0;
    }

    /// <summary>A column's field. One that only picks rows is settled, and so ignored.</summary>
    public Field Find(string label)
    {
        var field = Fields.Find(label);
        if (Source.IsPlain)
        {
            return field;
        }

        if (
            KeyFor(Source.Columns.Keys, label) is { } mapped
            && Target(Source.Columns[mapped]) is not Field.Unknown and var target
        )
        {
            seen.Add(mapped);
            return target;
        }

        return field is Field.Unknown or Field.Enabled or Field.Action && KeyFor(Source.Where.Keys, label) is not null
            ? Field.Ignored
            : field;
    }

    public VariableRole? RoleOf(string variable)
    {
        string? key = KeyFor(Source.Columns.Keys, $"var.{variable}") ?? KeyFor(Source.Columns.Keys, variable);
        var role = key is null ? null : VariableRole.Parse(Source.Columns[key]);
        seen.UnionWith(role is null ? [] : [key!]);
        return role;
    }

    /// <summary>
    /// Whether the entry drops a variable, or a key of a group. <c>var.NAME</c> and <c>group.NAME</c> leave the rules'
    /// key of that name alone.
    /// </summary>
    public bool IgnoresAbove(string level, string key)
    {
        bool isBare = Find(key) == Field.Ignored;
        ignoredAbove.UnionWith(isBare ? [key] : []);
        return isBare || Find($"{level}.{key}") == Field.Ignored;
    }

    /// <summary>A cell as the entry has it read, or null where it gives nothing.</summary>
    public Cell? Cell(Field field, string label, string text, Location place)
    {
        Mapping?.Note(new(label, field), text);
        if (field == Field.Ignored)
        {
            var own = Fields.Find(label);
            bool contradicts =
                own.IsDirection()
                && Words.FindDirection(text) is { } direction
                && Set.Exists(cell => cell.Field.IsDirection() && Words.FindDirection(cell.Text) != direction);
            return
                contradicts
                || (
                    ignoredAbove.Contains(label)
                    && (own.IsDirection() || own.IsPeer() || own.IsPort() || own == Field.Protocol)
                )
                ? throw new InputException(
                    Codes.AllowsMore,
                    $"the entry ignores {Wording.Quote(label)}, which says {Wording.Quote(text)} for this rule: take "
                        + "it out of 'columns'. To drop it from a group or from the file's top alone, name it "
                        + $"group.{label} or var.{label}",
                    place
                )
                : null;
        }

        if (KeyFor(Source.Values.Keys, label) is { } column)
        {
            seen.Add($"values/{column}");
            text = Source
                .Values[column]
                .FirstOrDefault(value => value.Key.Trim().Equals(text, StringComparison.OrdinalIgnoreCase))
                .Value
                ?? text;
        }

        return text == "" ? null : new Cell(field, label, text);
    }

    /// <summary>Adds what <c>set</c> gives and the row lacks.</summary>
    public void Fill(List<Cell> cells, Predicate<Field> has)
    {
        foreach (var cell in Set.Where(cell => !has(cell.Field)))
        {
            // tcp is what a bare port is anyway, and must not turn 'ntp' or 'udp/53' into something else.
            bool OwnProtocol(string port) =>
                Words
                    .Split(port)
                    .All(item =>
                        KnownServices.Find(item)?.Protocol is not null
                        || item.Contains('/')
                        || Numbers.Whole(item.Split('-')[0]) is not null
                    );
            if (
                !(
                    Source.Strict
                    && cell is { Field: Field.Protocol, Text: "tcp" }
                    && cells.Find(own => own.Field is Field.Ports or Field.Service) is { } ports
                    && OwnProtocol(ports.Text)
                )
            )
            {
                cells.Add(cell);
            }
        }
    }

    /// <summary>Whether <c>where</c> keeps a row, given the text under each header.</summary>
    public bool Keeps(Func<string, string?> textOf, bool counts = true)
    {
        bool keeps = Source.Where.All(wanted =>
            wanted.Value.Any(value => value.Trim().Equals(textOf(wanted.Key) ?? "", StringComparison.OrdinalIgnoreCase))
        );
        if (counts && keeps)
        {
            kept++;
        }
        else if (counts)
        {
            leftOut++;
        }

        return keeps;
    }

    /// <summary>Reports what the entry did, once all of its files are read.</summary>
    public void Finish(Location place, DiagnosticBag diagnostics)
    {
        foreach (
            string key in Source.Columns.Keys.Where(key =>
                !seen.Contains(key) && Target(Source.Columns[key]) != Field.Ignored
            )
        )
        {
            diagnostics.Error(
                place,
                NoSuchMappedColumn(
                    key,
                    Target(Source.Columns[key]) == Field.Unknown ? "variable" : "column"
                )
            );
        }

        foreach (string key in Source.Values.Keys.Where(key => !seen.Contains($"values/{key}")))
        {
            diagnostics.Error(
                Codes.Header,
                place,
                $"'values' names {Wording.Quote(key)}, and no such column has a cell that is read: write its header "
                    + "as it stands in the file"
            );
        }

        if (leftOut > 0 && kept == 0)
        {
            diagnostics.Error(
                Codes.EmptyFile,
                place,
                $"'where' matches none of the {leftOut} rows, and deploying that would delete their rules: check its "
                    + "columns and values"
            );
        }
        else if (leftOut > 0)
        {
            diagnostics.Warn(Codes.LeftOut, place, $"'where' leaves out {leftOut} of {kept + leftOut} rows");
        }
    }

    private static Message NoSuchMappedColumn(string key, string kind) =>
        new(
            Codes.Header,
            $"'columns' names {Wording.Quote(key)}, and the file has no such "
                + $"{kind}: write its name as "
                + "it stands there"
        );

    private static string? KeyFor(IEnumerable<string> keys, string label) =>
        !keys.Any() ? null
        : keys.Contains(label) ? label
        : keys.FirstOrDefault(key => Same(key, label));

    /// <summary>The field that an entry names. A variable's role is none.</summary>
    private static Field Target(string name) =>
        Spelling.Same(name, "ignore") ? Field.Ignored
        : Fields.Find(name) is var field && (field != Field.Unknown || VariableRole.Parse(name) is not null) ? field
        : throw new InputException(
            NotAField(
                name,
                Suggestion.Fix(
                    name,
                    Fields.Spellings,
                    "use group, type, protocol, port, peer, description and the like, or ignore"
                )
            )
        );

    private static Message NotAField(string name, string fix) =>
        new(Codes.UnknownKey, $"{Wording.Quote(name)} is not a field: " + fix);
}
