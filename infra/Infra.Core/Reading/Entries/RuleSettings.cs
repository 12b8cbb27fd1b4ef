using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>Turns lists and maps of rules into rows, like those of a table.</summary>
/// <param name="problems">Takes the problems of single rules.</param>
/// <param name="rows">Takes the rows.</param>
/// <param name="file">The file of variables that they stand in, or null for the stack's settings.</param>
internal sealed class RuleSettings(SettingProblems problems, List<Row> rows, FileReading? file = null)
{
    private readonly List<List<Entry>> written = [];

    /// <summary>The keys of each rule so far, whether or not it gave a row.</summary>
    public IReadOnlyList<List<Entry>> Written => written;

    /// <summary>The keys of the current group that <c>where</c> goes by. They count for each of its rules.</summary>
    public IReadOnlyList<Entry> Picks { get; set; } = [];

    /// <summary>The text under each key of a rule, for <c>where</c>.</summary>
    public static Func<string, string?> TextIn(List<Entry> rule) =>
        label => rule.Find(entry => FileEntry.Same(entry.Key, label))?.Value.Scalar?.Trim();

    private Field FieldOf(string key) => file?.Entry.FieldOf(key) ?? Fields.Find(key);

    public void AddAll(Setting rules, RowContext context, Location? usedAt = null)
    {
        // Read as a map of named rules, {port: 80, protocol: udp} would be rules named 'port' and 'protocol'.
        static bool IsTraffic(Field field) => field.IsPeer() || field is >= Field.Protocol and <= Field.Ports;
        if (rules.Entries?.Find(entry => entry.Value.Entries is null && IsTraffic(FieldOf(entry.Key))) is { } field)
        {
            throw new InputException(
                Codes.Setting,
                $"{Wording.Quote(field.Key)} is a field of one rule, where a list or map of rules belongs: put the "
                    + "rule in a list, which in YAML takes '- ' before it",
                field.Location
            );
        }

        foreach (var (name, rule) in rules.Members())
        {
            problems.Attempt(rule.Location, () => Add(name, rule, context, usedAt ?? rule.Location));
        }
    }

    private void Add(string? name, Setting rule, RowContext context, Location place)
    {
        if (rule.Items?.Exists(item => item.Items is not null || Words.IsPeerList(item.Scalar ?? "")) == true)
        {
            throw new InputException(
                Codes.Setting,
                "this rule is a list, which does not say what each value is: give it keys, such as port and source. "
                    + "If Terraform has deployed it, take the groups over with 'sgctl adopt --terraform-dir DIR'"
            );
        }

        var entries = rule.Entries ?? [new Entry("port", rule.Location, rule)];
        foreach (var plain in file is null ? [entries] : PeerMaps.Split(entries, FieldOf))
        {
            written.Add(Picks.Count == 0 ? plain : [.. plain, .. Picks]);
            if (file?.Use.Keeps(TextIn(written[^1])) != false && !IsAllIgnored(plain, context, place))
            {
                Add(name, plain, context, place);
            }
        }
    }

    // Such as a counter that stands beside the rules. With no peer from elsewhere, it could never be a rule.
    private bool IsAllIgnored(List<Entry> entries, RowContext context, Location place)
    {
        bool isIgnored =
            entries.Count > 0
            && entries.TrueForAll(entry => FieldOf(entry.Key) == Field.Ignored)
            && context.Sources.Count == 0
            && file?.Entry.Set(Fields.IsPeer) is null;
        if (isIgnored)
        {
            problems.Warn(Codes.Ignored, place, "the entry ignores every key of this item, so it gives no rule");
        }

        return isIgnored;
    }

    private void Add(string? name, List<Entry> entries, RowContext context, Location place)
    {
        int errors = problems.ErrorCount;
        var cells = new List<Cell>();
        var seen = new HashSet<Field>();
        foreach (var (key, line, value) in entries)
        {
            var field = FieldOf(key);
            if (IsRefused(key, field, context))
            {
                string reason = $"{Wording.Quote(key)} is not a field of a rule here";
                string fix = Suggestion.Fix(
                    key,
                    Fields.Spellings.Where(known => Fields.Find(known) > Field.GroupId),
                    "use port, protocol, source, destination, description and the like"
                );
                string text = $"{reason}: {fix}{(file is null ? "" : $" Or {file.Ask}")}";
                problems.Error(line, new Message(Codes.UnknownKey, text, new ColumnDoubt(key, reason)));
            }
            else if (!seen.Add(field) && !field.IsPeer() && field is not (Field.Unknown or Field.Ignored))
            {
                problems.Error(Codes.Setting, line, $"{Wording.Quote(key)} repeats another key: keep one");
            }
            else
            {
                cells.AddRange(
                    Values(field, value)
                        .Select(text => file is null ? new Cell(field, key, text) : file.Cell(field, key, text, line))
                        .OfType<Cell>()
                );
            }
        }

        CheckMergedPeers(entries);
        if (name is not null && !seen.Contains(Field.Name))
        {
            cells.Add(new Cell(Field.Name, "", name));
        }

        // A peer that is there and empty says that the rule has none. It does not ask for a default.
        bool namesPeers = seen.Any(field => field.IsPeer() && field != Field.Self);
        if (context.Protocol is { } protocol && !cells.Exists(cell => cell.Field == Field.Protocol))
        {
            cells.Add(new Cell(Field.Protocol, "", protocol));
        }

        bool IsGiven(Field field)
        {
            if (field.IsPeer())
            {
                return namesPeers
                    || cells.Exists(cell => cell.Field == Field.Self && Words.FindFlag(cell.Text) == true);
            }

            if (field == Field.Protocol)
            {
                return cells.Exists(cell => cell.Field == field);
            }

            return (field.IsDirection() && context.Direction is not null)
                || (field == Field.Group && context.Group is not null)
                || seen.Any(own => Fields.Overlap(own, field));
        }

        file?.Entry.Fill(cells, IsGiven);
        var row = new Row(
            place,
            cells,
            context with
            {
                HasBothEnds = seen.Contains(Field.Source) && seen.Contains(Field.Destination),
                Sources = namesPeers ? [] : context.Sources,
            }
        );
        if (problems.ErrorCount == errors)
        {
            rows.Add(file is null ? row : Completed(row, seen, file.Entry));
        }
    }

    // A group's own rule cannot name another group, and a slip in a key that decides traffic must not be dropped.
    private bool IsRefused(string key, Field field, RowContext context) =>
        field is Field.Group or Field.GroupId
            ? context.Group is not null
            : field == Field.Unknown && file?.Entry.Unread.Contains(key) != true;

    /// <summary>A row of a flat list takes what a table's row would: its group, and a flow's two ends.</summary>
    private static Row Completed(Row row, HashSet<Field> seen, FileEntry entry)
    {
        bool Has(Func<Field, bool> isWanted) => seen.Any(isWanted) || row.Cells.Exists(cell => isWanted(cell.Field));
        var context = row.Context;
        bool lacksGroup = context.Group is null && !Has(field => field is Field.Group or Field.GroupId),
            lacksDirection = context.Direction is null && !Has(Fields.IsDirection);
        var lacks = (seen.Any(Fields.IsPort) ? 0 : Lacks.Ports) | (seen.Contains(Field.Protocol) ? 0 : Lacks.Protocol);
        if (lacksGroup && lacksDirection && context.HasBothEnds)
        {
            return row with { Context = context with { IsFlow = true } };
        }

        // The key 'source' says of its rule that it is ingress.
        var ends = row.Cells.Where(cell => cell.Field.IsPeer() && cell.Field != Field.Self)
            .Select(cell => cell.Field is Field.Source or Field.Destination ? cell.Field : Fields.EndOf(cell.Label));
        return row with
        {
            Context = context with
            {
                Group = lacksGroup ? entry.Group : context.Group,
                Direction = lacksDirection ? Fields.DirectionOf(ends) : context.Direction,
                Lacks = lacks | (lacksGroup ? Lacks.Group : 0) | (lacksDirection ? Lacks.Direction : 0),
            },
        };
    }

    // YAML replaces a merged key only in the same spelling, so both peers would be allowed.
    private void CheckMergedPeers(List<Entry> entries)
    {
        static bool MayReplace(Field left, Field right) =>
            left.IsPeer()
            && right.IsPeer()
            && left != Field.Self
            && right != Field.Self
            && Fields.Overlap(left, right)
            && (
                left == right
                || left >= Field.Source
                || right >= Field.Source
                || (left, right) is (Field.Range, Field.Ipv4) or (Field.Ipv4, Field.Range)
            );
        foreach (
            var merged in entries.Where(entry => entry.IsMerged && entry.Value is { IsNull: false, Items: not [] })
        )
        {
            if (entries.Find(own => !own.IsMerged && MayReplace(FieldOf(own.Key), FieldOf(merged.Key))) is { } own)
            {
                problems.Error(
                    Codes.AllowsMore,
                    own.Location,
                    $"{Wording.Quote(own.Key)} would add to the merged {Wording.Quote(merged.Key)}, and not replace "
                        + $"it: write all of the rule's peers under {Wording.Quote(merged.Key)}"
                );
            }
        }
    }

    /// <summary>The texts of the cells that a key gives.</summary>
    public static IEnumerable<string> Values(Field field, Setting value)
    {
        if (field is Field.Unknown or Field.Ignored)
        {
            return string.Join(' ', Leaves(value)).Trim() is var all && !Words.IsNull(all) ? [all] : [];
        }

        if (field is Field.Tags or Field.Waive && value.Entries is not null)
        {
            return field == Field.Tags
                ? [value.TextMap().ToJson().ToJsonString()]
                : [string.Join("; ", value.TextMap().Select(waiver => $"{waiver.Key}: {waiver.Value}"))];
        }

        // With no ports, an ICMP rule allows all of ICMP.
        if (field.IsPort() && value.Items is [])
        {
            throw new InputException(
                Codes.Ports,
                "the list of ports is empty: give one, or remove the rule",
                value.Location
            );
        }

        var texts =
            value.IsNull ? []
            : field == Field.Group ? [string.Join(';', value.Texts())]
            : field.IsPeer() || field is Field.Ports or Field.Service or Field.Protocol ? value.Texts()
            : [value.Text()];
        return field.IsLabel()
            ? texts.Select(text => text.TrimEnd('\n')).Where(text => text != "")
            : texts.Select(CellText.Trim).Where(text => !Words.IsNull(text));
    }

    private static IEnumerable<string> Leaves(Setting value) =>
        value.Scalar is { } text ? [text] : value.Children().SelectMany(Leaves);
}
