using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>The columns of a rule table.</summary>
internal sealed class Header
{
    /// <summary>How far down a header may stand.</summary>
    public const int SearchLines = 100;

    public const string Example = "group,type,protocol,port,source";

    public Header(string[] cells)
    {
        Labels = Array.ConvertAll(cells, CellText.Trim);
        Columns = Array.ConvertAll(Labels, Fields.Find);
        // Beside a port column, 'service' is somebody's label.
        if (Has(Field.Service) && (Has(Field.Ports) || Has(Field.FromPort)))
        {
            Columns[Array.IndexOf(Columns, Field.Service)] = Field.Unknown;
        }
    }

    public string[] Labels { get; }

    public Field[] Columns { get; }

    /// <summary>How many of the cells name a field, or 0 where they are not a header.</summary>
    public static int Score(string[] cells)
    {
        int known = cells.Count(cell => Fields.Find(cell) != Field.Unknown);
        bool isData = Array.Exists(cells, cell =>
            CellText.Trim(cell) is [>= '0' and <= '9', ..] text && text.Contains('/')
        );
        bool hasTraffic = Array.Exists(cells, cell =>
            Fields.Find(cell) is var field && (field.IsPeer() || field.IsPort() || field == Field.Protocol)
        );
        return known >= 2 && hasTraffic && !isData ? known : 0;
    }

    public bool Has(Field field) => Array.IndexOf(Columns, field) >= 0;

    public bool IsRepeatedBy(string[] cells) =>
        cells.Length > 1
        && Labels.Length > 1
        && Spelling.Same(cells[1], Labels[1])
        && Spelling.Same(cells[0], Labels[0])
        && cells.Zip(Labels).All(pair => Spelling.Same(pair.First, pair.Second));

    /// <summary>Checks the columns, and says what the rows below take from them.</summary>
    /// <param name="ownGroup">The group of a table with no group column.</param>
    /// <param name="place">The header's line.</param>
    /// <param name="diagnostics">Takes the warning about ignored columns.</param>
    public RowContext Context(string ownGroup, Location place, DiagnosticBag diagnostics)
    {
        var unknown = Labels.Where((label, i) => Columns[i] == Field.Unknown && label != "").ToList();
        unknown.ForEach(CheckNotMisspelt);
        for (int i = 0; i < Columns.Length; i++)
        {
            if (
                Columns[i] != Field.Unknown
                && !Columns[i].IsPeer()
                && Array.IndexOf(Columns, Columns[i]) is var first
                && first < i
            )
            {
                throw Bad(
                    $"the columns {Wording.Quote(Labels[first])} and {Wording.Quote(Labels[i])} mean the same: "
                        + "remove or rename one"
                );
            }
        }

        bool hasGroup = Has(Field.Group) || Has(Field.GroupId),
            hasBothEnds = Has(Field.Source) && Has(Field.Destination);
        bool hasDirection = Has(Field.Direction) || Has(Field.Type),
            isFlow = hasBothEnds && !hasDirection;
        string? lacking =
            !Columns.Any(Fields.IsPeer) ? "the peer: add one such as 'source' or 'cidr_ipv4'"
            : !Has(Field.Protocol) && !Columns.Any(Fields.IsPort) ? "the traffic: add 'protocol' and 'port'"
            : !hasDirection
            && (!isFlow || hasGroup || Columns.Any(f => f.IsPeer() && f is not (Field.Source or Field.Destination)))
                ? "the direction: add 'type', or give flows with 'source' and 'destination' alone"
            : null;
        if (lacking is not null)
        {
            throw Bad($"the header has no column for {lacking}");
        }

        if (unknown.Count > 0)
        {
            diagnostics.Warn(
                Codes.Ignored,
                place,
                $"ignored columns: {Wording.List(unknown.Select(Wording.Quote), 30)}"
                    + (
                        hasGroup || isFlow
                            ? ""
                            : $". With no 'group' column, every row belongs to {Wording.Quote(ownGroup)}"
                    )
            );
        }

        return new RowContext
        {
            Group = hasGroup || isFlow ? null : Key.Parse(ownGroup),
            NameDescribes = !Has(Field.Description),
            HasBothEnds = hasBothEnds,
            IsFlow = isFlow,
        };
    }

    // Ignoring 'protocl' would make udp rows tcp, and ignoring 'gruop' would put all rows in one group.
    private void CheckNotMisspelt(string label)
    {
        string? nearest = Suggestion.Nearest(
            Spelling.Fold(label),
            Fields.Spellings.Select(Spelling.Fold),
            label.Length < 4 ? 0
                : label.Length < 9 ? 1
                : 2
        );
        var field = nearest is null ? Field.Unknown : Fields.Find(nearest);
        bool isThere =
            Has(field)
            || (field.IsPort() && Columns.Any(Fields.IsPort))
            || (field is Field.Type or Field.Direction && (Has(Field.Type) || Has(Field.Direction)));
        if (!field.IsLabel() && !isThere && field is not (Field.Action or Field.Enabled or Field.GroupId))
        {
            throw Bad(
                $"the column {Wording.Quote(label)} is unknown, and too near to a known one to ignore: "
                    + $"did you mean '{Fields.Spellings.First(name => Spelling.Fold(name) == nearest)}'?"
            );
        }
    }

    private static InputException Bad(string message) => new(Codes.Header, message);
}
