using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>The field of each column of a table, by its header and the file's entry.</summary>
internal sealed class TableHeader
{
    private readonly bool hasKnownPeer;

    public TableHeader(PlainTable table, FileReading file)
    {
        (Table, File) = (table, file);
        // Generic code over an enum is compiled at run time, which shows in a short run. So these are plain loops.
        Columns = new Field[Labels.Length];
        for (int i = 0; i < Labels.Length; i++)
        {
            Columns[i] = file.Entry.Unread.Contains(Labels[i]) ? Field.Unknown : file.Entry.FieldOf(Labels[i]);
        }

        bool hasPorts = Has(Field.Ports) || Has(Field.FromPort);
        hasKnownPeer = HasAny(Fields.IsPeer);
        for (int i = 0; i < Labels.Length; i++)
        {
            // Beside a port, 'service' is somebody's label. So is a header such as 'dst_net' beside a known peer.
            Columns[i] = Columns[i] switch
            {
                Field.Service when hasPorts && !file.Entry.Names(Labels[i]) => Field.Unknown,
                Field.Unknown when !hasKnownPeer => Fields.EndOf(Labels[i]),
                var field => field,
            };
        }
    }

    public PlainTable Table { get; }

    public FileReading File { get; }

    public string[] Labels => Table.Labels;

    public Field[] Columns { get; }

    public List<string> Unknown => [.. Labels.Where((label, i) => Columns[i] == Field.Unknown && label != "")];

    public bool LacksGroup => !HasGroup && !IsFlow;

    public bool LacksDirection => !HasAny(Fields.IsDirection) && !IsFlow;

    private bool HasGroup => Has(Field.Group) || Has(Field.GroupId);

    private bool HasBothEnds => Has(Field.Source) && Has(Field.Destination);

    private bool IsFlow => HasBothEnds && !HasAny(Fields.IsDirection);

    public bool IsRepeatedBy(string[] cells) =>
        cells.Length > 1
        && Labels.Length > 1
        && Spelling.Same(cells[1], Labels[1])
        && Spelling.Same(cells[0], Labels[0])
        && cells.Zip(Labels).All(pair => Spelling.Same(pair.First, pair.Second));

    public int IndexOf(string label) => Array.FindIndex(Labels, own => FileEntry.Same(own, label));

    public bool Has(Field field) => HasAny(other => other == field);

    /// <summary>Whether a column or <c>set</c> gives one of these fields.</summary>
    public bool HasAny(Func<Field, bool> isWanted)
    {
        foreach (var column in Columns)
        {
            if (isWanted(column))
            {
                return true;
            }
        }

        return File.Entry.Set(isWanted) is not null;
    }

    /// <summary>Checks the columns, and says what the rows below take from them and from the entry.</summary>
    public RowContext Context()
    {
        CheckColumns();
        CheckLacks();
        if (!Unknown.TrueForAll(File.Entry.Unread.Contains))
        {
            throw Bad("the entry is strict, and does not name every column");
        }

        return new RowContext
        {
            Group = LacksGroup ? File.Entry.Group : null,
            Direction = LacksDirection ? File.Entry.Direction : null,
            NameDescribes = !Has(Field.Description),
            HasBothEnds = HasBothEnds,
            IsFlow = IsFlow,
            OtherColumns = [.. Labels.Where((_, i) => Columns[i] is Field.Unknown or Field.Enabled)],
            Lacks =
                (hasKnownPeer ? 0 : Lacks.Peer)
                | (LacksDirection ? Lacks.Direction : 0)
                | (LacksGroup ? Lacks.Group : 0)
                | (HasAny(Fields.IsPort) ? 0 : Lacks.Ports)
                | (Has(Field.Protocol) ? 0 : Lacks.Protocol),
        };
    }

    /// <summary>An error of the header as a whole, with what would settle it.</summary>
    public InputException Bad(string problem, Doubt? doubt = null)
    {
        string unknown =
            Unknown.Count == 0 ? "" : $" Unknown columns: {Wording.List(Unknown.Select(Wording.Quote), 30)}.";
        return new(
            new Message(Codes.Header, $"{problem}.{unknown} Name the columns as the manual does, or {File.Ask}", doubt),
            Table.Place
        );
    }

    private void CheckLacks()
    {
        // A flow has two ends and nothing else, so a group or a third peer asks for a direction.
        bool isNoFlow = HasGroup || HasAny(field => field.IsPeer() && field is not (Field.Source or Field.Destination));
        bool lacksPeer = !HasAny(Fields.IsPeer),
            lacksPorts = !HasAny(Fields.IsPort) && !Has(Field.Protocol),
            lacksDirection = IsFlow ? isNoFlow : LacksDirection && File.Entry.Direction is null,
            lacksProtocol = !File.Entry.TakesTcp && !Has(Field.Protocol) && HasBarePorts();
        if (lacksPeer || lacksPorts || lacksDirection || lacksProtocol)
        {
            Field?[] all =
            [
                lacksPeer ? Field.Peer : null,
                lacksPorts ? Field.Ports : null,
                lacksDirection ? Field.Type : null,
                lacksProtocol ? Field.Protocol : null,
            ];
            Field[] lacking = [.. all.OfType<Field>()];
            string nouns = string.Join(" or the ", lacking.Select(Fields.Noun));
            throw Bad($"the header has no column for the {nouns}", new FieldDoubt(lacking));
        }
    }

    private bool HasBarePorts() =>
        Enumerable
            .Range(0, Columns.Length)
            .Any(i => Columns[i].IsPort() && Table.Values(i).Exists(ports => !ports.Any(char.IsLetter)));

    private void CheckColumns()
    {
        if (Table.Place.Sheet is null && IndexOf("InboundRulesCount") >= 0 && !HasAny(Fields.IsPeer))
        {
            throw new InputException(
                Codes.Header,
                "this lists groups, and not their rules: in the console, choose the action that exports the "
                    + "inbound/outbound rules to CSV",
                Table.Place
            );
        }

        foreach (string key in File.Source.Where.Keys.Where(key => IndexOf(key) < 0))
        {
            string fix = Suggestion.Fix(key, Labels, $"use one of {Wording.List(Labels.Select(Wording.Quote), 30)}");
            throw new InputException(
                Codes.Header,
                $"'where' names {Wording.Quote(key)}, and there is no such column: {fix}",
                Table.Place
            );
        }

        for (int i = 0; i < Columns.Length; i++)
        {
            var field = Columns[i];
            if (field is Field.Unknown or Field.Ignored)
            {
                continue;
            }

            if (!field.IsPeer() && Array.IndexOf(Columns, field) is var first && first < i)
            {
                string same =
                    $"the columns {Wording.Quote(Labels[first])} and {Wording.Quote(Labels[i])} mean the same";
                throw Bad(same, new ColumnDoubt(Labels[i], same));
            }

            // A protocol may be left out in some rows.
            if (field != Field.Protocol && File.Entry.Set(other => Fields.Overlap(other, field)) is { } set)
            {
                throw new InputException(
                    Codes.Header,
                    $"'set' gives {Wording.Quote(set.Label)}, and so does the column {Wording.Quote(Labels[i])}: take "
                        + "it out of 'set'",
                    Table.Place
                );
            }
        }
    }
}
