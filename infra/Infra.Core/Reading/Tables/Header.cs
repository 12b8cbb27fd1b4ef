using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>The columns of a rule table.</summary>
internal sealed class Header
{
    /// <summary>How far down a header may stand, and how many rows below it are looked at for advice.</summary>
    public const int SearchLines = 100;
    public const string Example = "group,type,protocol,port,source";

    private readonly FileReading file;
    private readonly List<TableLine> sample;
    private Guesses guessed;

    /// <param name="cells">The header's line.</param>
    /// <param name="sample">The first rows below it.</param>
    /// <param name="file">The file.</param>
    public Header(string[] cells, List<TableLine> sample, FileReading file)
    {
        (this.file, this.sample) = (file, sample);
        Labels = Array.ConvertAll(cells, CellText.Trim);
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
            !Columns.Contains(Field.Direction)
            && Has(Field.Protocol)
            && Labels.Any(label => Spelling.Same(label, "Port range"))
            && IsConsoleType(Array.IndexOf(Columns, Field.Type))
        )
        {
            Forget(Field.Type);
        }

        // Only a file with no known peer is read by these: in any other, they were always somebody's notes.
        if (!HasPeer)
        {
            for (int i = 0; i < Labels.Length; i++)
            {
                Columns[i] = Columns[i] == Field.Unknown ? Fields.EndOf(Labels[i]) : Columns[i];
            }

            guessed |= Guesses.PeerColumn;
        }
    }

    public string[] Labels { get; }

    public Field[] Columns { get; }

    public bool HasPeer => HasAny(Fields.IsPeer);

    /// <summary>How many of the cells name a field, or 0 where they are not a header.</summary>
    public static int Score(string[] cells, ColumnMap map)
    {
        int known = 0;
        bool hasTraffic = map.Set.Exists(cell => cell.Field.IsPeer());
        foreach (string cell in cells)
        {
            if (CellText.Trim(cell) is [>= '0' and <= '9', ..] text && text.Contains('/'))
            {
                return 0;
            }

            var field = map.Find(cell);
            known += field == Field.Unknown ? 0 : 1;
            hasTraffic |= field.IsPeer() || field.IsPort() || field == Field.Protocol;
        }

        return hasTraffic && known + Math.Min(map.Set.Count, 1) >= 2 ? known : 0;
    }

    public bool Has(Field field) => HasAny(other => other == field);

    public bool IsRepeatedBy(string[] cells) =>
        cells.Length > 1
        && Labels.Length > 1
        && Spelling.Same(cells[1], Labels[1])
        && Spelling.Same(cells[0], Labels[0])
        && cells.Zip(Labels).All(pair => Spelling.Same(pair.First, pair.Second));

    public int IndexOf(string label) => Array.FindIndex(Labels, own => ColumnMap.Same(own, label));

    /// <summary>Checks the columns, and says what the rows below take from them.</summary>
    public RowContext Context(Location place)
    {
        CheckColumns();
        bool hasGroup = Has(Field.Group) || Has(Field.GroupId),
            hasBothEnds = Has(Field.Source) && Has(Field.Destination);
        bool hasDirection = Has(Field.Direction) || Has(Field.Type),
            isFlow = hasBothEnds && !hasDirection;
        var implied = hasDirection || isFlow ? null : ImpliedDirection(place);
        if (!HasPeer)
        {
            throw Lacking("the peer, such as 'source' or 'cidr_ipv4'", "peer");
        }

        if (!Has(Field.Protocol) && !HasAny(Fields.IsPort))
        {
            throw Lacking("the traffic, such as 'protocol' and 'port'", "port");
        }

        if (
            !hasDirection
            && implied is null
            && (!isFlow || hasGroup || HasAny(f => f.IsPeer() && f is not (Field.Source or Field.Destination)))
        )
        {
            throw Lacking(
                "the direction, such as 'type', and is no list of flows with 'source' and 'destination' alone",
                "type"
            );
        }

        if (Unknown().Count > 0)
        {
            file.Diagnostics.Warn(
                Codes.Ignored,
                place,
                $"ignored columns: {Wording.List(Unknown().Select(Wording.Quote), 30)}"
                    + (
                        hasGroup || isFlow
                            ? ""
                            : $". With no 'group' column, every row belongs to {Wording.Quote(file.OwnGroup)}"
                    )
            );
        }

        guessed |= (implied is null ? 0 : Guesses.Direction) | (hasGroup || isFlow ? 0 : Guesses.GroupFromFileName);
        return new RowContext
        {
            Group = hasGroup || isFlow ? null : OwnKey(),
            Direction = implied,
            NameDescribes = !Has(Field.Description),
            HasBothEnds = hasBothEnds,
            IsFlow = isFlow,
            Guessed = guessed,
        };
    }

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

    private List<string> Values(int column) =>
        [.. sample.Select(line => CellText.Read(line.Cells.ElementAtOrDefault(column) ?? "")).OfType<string>()];

    private bool IsConsoleType(int column) =>
        column >= 0
        && Values(column) is { Count: > 0 } types
        && !types.Exists(type => Words.FindDirection(type) is not null)
        && types.Exists(type =>
            Words.OfName(type) is [var first, ..]
            && (first is "custom" or "all" || KnownServices.Find(first) is not null)
        );

    private List<string> Unknown() => [.. Labels.Where((label, i) => Columns[i] == Field.Unknown && label != "")];

    private string OwnKey() =>
        Key.IsValid(file.OwnGroup.ToLowerInvariant()) && file.OwnGroup.All(char.IsAscii)
            ? Key.Parse(file.OwnGroup)
            : throw new InputException(
                Codes.Key,
                $"there is no group column, and the file's name cannot be a key: write "
                    + $"{new EntryAdvice(file.Source) { Set = { ["group"] = Key.From(file.OwnGroup) } }}"
            );

    // Peers that are all sources make ingress, unless the name of the file or sheet says otherwise.
    private Direction? ImpliedDirection(Location place)
    {
        var ends = Labels
            .Where((_, i) => Columns[i].IsPeer() && Columns[i] != Field.Self)
            .Select(label => file.Map.Names(label) ? file.Map.Find(label) : Fields.EndOf(label));
        var implied = Fields.DirectionOf(ends);
        return (Words.DirectionIn($"{file.OwnGroup} {place.Sheet}") ?? implied) == implied ? implied : null;
    }

    private void CheckColumns()
    {
        foreach (string key in file.Source.Where.Keys.Where(key => IndexOf(key) < 0))
        {
            throw new InputException(
                Codes.Header,
                $"'where' names {Wording.Quote(key)}, and there is no such column: "
                    + Suggestion.Fix(key, Labels, $"use one of {Wording.List(Labels.Select(Wording.Quote), 30)}")
            );
        }

        Unknown().ForEach(CheckNotMisspelt);
        for (int i = 0; i < Columns.Length; i++)
        {
            var field = Columns[i];
            if (field is Field.Unknown or Field.Ignored)
            {
                continue;
            }

            if (!field.IsPeer() && Array.IndexOf(Columns, field) is var first && first < i)
            {
                throw Bad(
                    $"the columns {Wording.Quote(Labels[first])} and {Wording.Quote(Labels[i])} mean the same",
                    new(file.Source) { Columns = { [Labels[i]] = "ignore" } }
                );
            }

            if (file.Map.Set.Find(cell => ColumnMap.Overlap(cell.Field, field)) is { } set)
            {
                throw Bad(
                    $"'set' gives {Wording.Quote(set.Label)}, and so does the column {Wording.Quote(Labels[i])}",
                    new(file.Source) { Columns = { [Labels[i]] = "ignore" } }
                );
            }
        }
    }

    // Ignoring 'protocl' would make udp rows tcp, and ignoring 'gruop' would put all rows in one group.
    private void CheckNotMisspelt(string label)
    {
        if (Fields.Find(label) != Field.Unknown || Fields.Nearest(label) is not { } nearest)
        {
            return;
        }

        var field = Fields.Find(nearest);
        bool isThere = Has(field) || (!field.IsPeer() && HasAny(other => ColumnMap.Overlap(other, field)));
        if (
            isThere
            || field.IsLabel()
            || field is Field.Action or Field.Enabled or Field.GroupId or Field.IcmpType or Field.IcmpCode
        )
        {
            return;
        }

        // 'source_name' is near to 'resource_name', and means the other end.
        if (field == Field.Group && Words.NameHas(label, "source src"))
        {
            throw Bad(
                $"the column {Wording.Quote(label)} is unknown, and may name the peer",
                new(file.Source) { Columns = { [label] = HasPeer ? "ignore" : "peer" } }
            );
        }

        throw Bad(
            $"the column {Wording.Quote(label)} is unknown, and too near to a known one to ignore: did you mean "
                + $"'{nearest}'? Rename it",
            new(file.Source) { Columns = { [label] = nearest } }
        );
    }

    private InputException Lacking(string what, string field)
    {
        var advice = new EntryAdvice(file.Source);
        foreach (int i in Enumerable.Range(0, Labels.Length).Where(i => Columns[i] == Field.Unknown && Labels[i] != ""))
        {
            if (
                Guess(Labels[i], Values(i)) is { } guess
                && !HasAny(other => ColumnMap.Overlap(other, Fields.Find(guess)))
                && (guess == "peer" || !advice.Columns.ContainsValue(guess))
            )
            {
                advice.Columns[Labels[i]] = guess;
            }
        }

        if (!Has(Field.Type) && !Has(Field.Direction) && !advice.Columns.ContainsValue("type"))
        {
            advice.Set["type"] = (Words.DirectionIn(file.OwnGroup) ?? Direction.Ingress).Name();
        }

        if (!advice.Columns.ContainsValue(field) && !advice.Set.ContainsKey(field))
        {
            advice.Columns["HEADER"] = field;
        }

        return Bad($"the header has no column for {what}", advice);
    }

    private static string? Guess(string label, List<string> values)
    {
        bool Most(Predicate<string> fits) => values.FindAll(fits).Count * 2 > values.Count;
        if (Most(Words.IsPeerList))
        {
            return "peer";
        }

        if (Most(value => Words.FindDirection(value) is not null))
        {
            return "type";
        }

        if (Most(value => value.ToLowerInvariant() is "tcp" or "udp" or "icmp" or "-1"))
        {
            return "protocol";
        }

        if (Words.NameHas(label, "group sg"))
        {
            return "group";
        }

        return
            Words.NameHas(label, "port ports")
            || Most(value => Numbers.Whole(value) is int port && KnownServices.Has(port))
            ? "port"
            : null;
    }

    private InputException Bad(string problem, EntryAdvice advice)
    {
        string unknown =
            Unknown().Count == 0 ? "" : $" Unknown columns: {Wording.List(Unknown().Select(Wording.Quote), 30)}.";
        return new(Codes.Header, $"{problem}.{unknown} To say what the file means, check and use {advice}");
    }
}
