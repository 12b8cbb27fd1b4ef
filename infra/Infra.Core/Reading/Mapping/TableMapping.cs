using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

/// <summary>What each column of a table is, and what its rows take by a guess.</summary>
internal sealed class TableMapping
{
    private readonly PlainTable table;
    private readonly FileReading file;
    private readonly Guesses peerGuess;

    public TableMapping(PlainTable table, FileReading file)
    {
        (this.table, this.file) = (table, file);
        // Generic code over an enum is compiled at run time, which shows in a short run. So these are plain loops.
        Columns = new Field[Labels.Length];
        for (int i = 0; i < Labels.Length; i++)
        {
            Columns[i] = file.Map.Find(Labels[i]);
        }

        // Beside a port column, 'service' is somebody's label.
        if (Has(Field.Ports) || Has(Field.FromPort))
        {
            Forget(Field.Service);
        }

        // The console's table has the service under 'Type'.
        if (
            Labels.Any(label => Spelling.Same(label, "Port range"))
            && !Columns.Contains(Field.Direction)
            && Has(Field.Protocol)
            && IsConsoleType(Array.IndexOf(Columns, Field.Type))
        )
        {
            Forget(Field.Type);
        }

        // Only a file with no known peer is read by these: in any other, they were always somebody's notes.
        peerGuess = HasPeer ? Guesses.None : Guesses.PeerColumn;
        for (int i = 0; i < Labels.Length && peerGuess != Guesses.None; i++)
        {
            Columns[i] = Columns[i] == Field.Unknown ? Fields.EndOf(Labels[i]) : Columns[i];
        }
    }

    public string[] Labels => table.Labels;

    public Field[] Columns { get; }

    public bool HasPeer => HasAny(Fields.IsPeer);

    public bool HasKnownHeader => file.Map.Score(Labels) > 0;

    private List<string> Unknown => [.. Labels.Where((label, i) => Columns[i] == Field.Unknown && label != "")];

    // The file's name, the sheet's and a title may all say what the rules are.
    private string Names => $"{file.OwnGroup} {table.Place.Sheet} {table.Title}";

    public bool IsRepeatedBy(string[] cells) =>
        cells.Length > 1
        && Labels.Length > 1
        && Spelling.Same(cells[1], Labels[1])
        && Spelling.Same(cells[0], Labels[0])
        && cells.Zip(Labels).All(pair => Spelling.Same(pair.First, pair.Second));

    public int IndexOf(string label) => Array.FindIndex(Labels, own => ColumnMap.Same(own, label));

    /// <summary>Checks the columns, and says what the rows below take from them.</summary>
    public RowContext Context()
    {
        Note();
        CheckColumns();
        bool hasGroup = Has(Field.Group) || Has(Field.GroupId),
            hasBothEnds = Has(Field.Source) && Has(Field.Destination);
        bool hasDirection = HasAny(Fields.IsDirection),
            isFlow = hasBothEnds && !hasDirection,
            hasPorts = HasAny(Fields.IsPort);
        var implied = hasDirection || isFlow ? null : ImpliedDirection();
        bool lacksPorts = !hasPorts && !Has(Field.Protocol);
        bool lacksDirection =
            !hasDirection
            && implied is null
            && (
                !isFlow
                || hasGroup
                || HasAny(field => field.IsPeer() && field is not (Field.Source or Field.Destination))
            );
        bool lacksProtocol = !Has(Field.Protocol) && Shapes.DeniesTcp(Names) && HasBarePorts();
        if (!HasPeer || lacksPorts || lacksDirection || lacksProtocol)
        {
            throw Lacks(
                (Field.Peer, !HasPeer),
                (Field.Ports, lacksPorts),
                (Field.Type, lacksDirection),
                (Field.Protocol, lacksProtocol)
            );
        }

        Unknown.ForEach(CheckNotMisspelt);
        bool ownsGroup = !hasGroup && !isFlow;
        if (Unknown.Count > 0)
        {
            file.Diagnostics.Warn(
                Codes.Ignored,
                table.Place,
                file.Source.Strict
                    ? throw Bad("the entry is strict, and does not name every column")
                    : $"ignored columns: {Wording.List(Unknown.Select(Wording.Quote), 30)}"
                        + (
                            ownsGroup
                                ? $". With no 'group' column, every row belongs to {Wording.Quote(file.OwnGroup)}"
                                : ""
                        )
            );
        }

        return new RowContext
        {
            Group = ownsGroup ? OwnKey() : null,
            Direction = implied,
            NameDescribes = !Has(Field.Description),
            HasBothEnds = hasBothEnds,
            IsFlow = isFlow,
            OtherColumns = [.. Labels.Where((_, i) => Columns[i] is Field.Unknown or Field.Enabled)],
            Guessed =
                peerGuess
                | (implied is null ? 0 : Guesses.Direction)
                | (ownsGroup ? Guesses.GroupFromFileName : 0)
                | (hasPorts ? 0 : Guesses.NoPortColumn)
                | (Has(Field.Protocol) ? 0 : Guesses.NoProtocolColumn),
        };
    }

    private InputException Lacks(params (Field Field, bool IsLacking)[] needed)
    {
        var lacking = needed.Where(need => need.IsLacking).Select(need => need.Field).ToList();
        file.Map.Mapping?.Lacking.UnionWith(lacking);
        return Bad($"the header has no column for the {string.Join(" or the ", lacking.Select(Fields.Noun))}");
    }

    private bool HasBarePorts() =>
        Enumerable
            .Range(0, Columns.Length)
            .Any(i => Columns[i].IsPort() && table.Values(i).Exists(ports => !ports.Any(char.IsLetter)));

    private bool Has(Field field) => HasAny(other => other == field);

    private bool HasAny(Func<Field, bool> isWanted)
    {
        foreach (var column in Columns)
        {
            if (isWanted(column))
            {
                return true;
            }
        }

        return file.Map.Set.Exists(cell => isWanted(cell.Field));
    }

    private void Forget(Field field)
    {
        if (Array.IndexOf(Columns, field) is >= 0 and var index && !file.Map.Names(Labels[index]))
        {
            Columns[index] = Field.Unknown;
        }
    }

    private bool IsConsoleType(int column) =>
        table.Values(column) is { Count: > 0 } types
        && !types.Exists(type => Words.FindDirection(type) is not null)
        && types.Exists(type =>
            Words.OfName(type) is [var first, ..]
            && (first is "custom" or "all" || KnownServices.Find(first) is not null)
        );

    private void Note()
    {
        foreach (var line in file.Map.Mapping is null ? [] : table.Sample.Where(line => !IsRepeatedBy(line.Cells)))
        {
            bool isKept = file.Map.Keeps(label => line.Text(IndexOf(label)), counts: false);
            foreach (var (i, label) in Labels.Index().Where(column => column.Item != ""))
            {
                file.Map.Mapping!.Note(new(label, Columns[i]), isKept ? line.Text(i) : null);
            }
        }
    }

    private string OwnKey()
    {
        if (Key.IsValid(file.OwnGroup.ToLowerInvariant()) && file.OwnGroup.All(char.IsAscii))
        {
            return Key.Parse(file.OwnGroup);
        }

        file.Map.Mapping?.Lacking.Add(Field.Group);
        throw new InputException(
            Codes.Key,
            $"there is no group column, and the file's name cannot be a key: {file.Ask}",
            table.Place
        );
    }

    // Peers that are all sources make ingress, unless a name or a title says otherwise.
    private Direction? ImpliedDirection()
    {
        var implied = Fields.DirectionOf(
            Labels
                .Where((_, i) => Columns[i].IsPeer() && Columns[i] != Field.Self)
                .Select(label => file.Map.Names(label) ? file.Map.Find(label) : Fields.EndOf(label))
        );
        return Array.TrueForAll([$"{file.OwnGroup} {table.Place.Sheet}", table.Title], name =>
            (Words.DirectionIn(name) ?? implied) == implied
        )
            ? implied
            : null;
    }

    private void CheckColumns()
    {
        if (table.Place.Sheet is null && IndexOf("InboundRulesCount") >= 0 && !HasPeer)
        {
            throw new InputException(
                Codes.Header,
                "this lists groups, and not their rules: in the console, choose the action that exports the "
                    + "inbound/outbound rules to CSV",
                table.Place
            );
        }

        foreach (string key in file.Source.Where.Keys.Where(key => IndexOf(key) < 0))
        {
            string fix = Suggestion.Fix(key, Labels, $"use one of {Wording.List(Labels.Select(Wording.Quote), 30)}");
            throw new InputException(
                Codes.Header,
                $"'where' names {Wording.Quote(key)}, and there is no such column: {fix}",
                table.Place
            );
        }

        for (int i = 0; i < Columns.Length; i++)
        {
            var field = Columns[i];
            if (
                field is not (Field.Unknown or Field.Ignored)
                && !field.IsPeer()
                && Array.IndexOf(Columns, field) is var first
                && first < i
            )
            {
                throw Bad(
                    $"the columns {Wording.Quote(Labels[first])} and {Wording.Quote(Labels[i])} mean the same",
                    Labels[i]
                );
            }

            // A protocol may be left out in some rows.
            if (
                field is not (Field.Unknown or Field.Ignored or Field.Protocol)
                && file.Map.Set.Find(cell => Fields.Overlap(cell.Field, field)) is { } set
            )
            {
                throw new InputException(
                    Codes.Header,
                    $"'set' gives {Wording.Quote(set.Label)}, and so does the column {Wording.Quote(Labels[i])}: take "
                        + "it out of 'set'",
                    table.Place
                );
            }
        }
    }

    // Ignoring 'protocl' would make udp rows tcp, and ignoring 'gruop' would put all rows in one group.
    private void CheckNotMisspelt(string label)
    {
        var field =
            Fields.Find(label) == Field.Unknown && Fields.Nearest(label) is { } near
                ? Fields.Find(near)
                : Field.Unknown;
        if (
            field.IsLabel()
            || field
                is Field.Action
                    or Field.Enabled
                    or Field.GroupId
                    or Field.IcmpType
                    or Field.IcmpCode
                    or Field.IsEgress
            || Has(field)
            || (!field.IsPeer() && HasAny(other => Fields.Overlap(other, field)))
        )
        {
            return;
        }

        // 'source_name' is near to 'resource_name', and means the other end.
        throw Bad(
            UnknownColumnMatters(
                label,
                field == Field.Group && Words.NameHas(label, "source src")
                    ? "may name the peer"
                    : $"too near to '{Fields.Nearest(label)}' to ignore"
            ),
            label
        );
    }

    private static string UnknownColumnMatters(string label, string reason) =>
        $"the column {Wording.Quote(label)} is unknown, and " + reason;

    private InputException Bad(string problem, string? label = null)
    {
        if (label is not null)
        {
            file.Map.Mapping?.Doubts.TryAdd(label, new(problem));
        }

        string unknown =
            Unknown.Count == 0 ? "" : $" Unknown columns: {Wording.List(Unknown.Select(Wording.Quote), 30)}.";
        return new(
            Codes.Header,
            $"{problem}.{unknown} Name the columns as the manual does, or {file.Ask}",
            table.Place
        );
    }
}
