namespace Infra.Core.Spec;

/// <summary>One value of a row, under the name that the user gave its column or key.</summary>
internal sealed record Cell(Field Field, string Label, string Text)
{
    /// <summary>Whether it comes from <c>set</c>, and not from the file.</summary>
    public bool IsSet { get; init; }
}

/// <summary>A line of a rule file, or a rule in the settings, as text. Empty cells are left out.</summary>
internal sealed record Row(Location Location, List<Cell> Cells, RowContext Context)
{
    /// <summary>The headings between the row before and this one.</summary>
    public IReadOnlyList<Heading> Headings { get; init; } = [];

    public string? this[Field field]
    {
        get
        {
            foreach (var cell in Cells)
            {
                if (cell.Field == field)
                {
                    return cell.Text;
                }
            }

            return null;
        }
    }
}

/// <summary>The fields that no known column of a row gives. A cell that is not read may be what it meant.</summary>
[Flags]
internal enum Lacks
{
    Nothing = 0,
    Group = 1,
    Direction = 2,
    Peer = 4,
    Ports = 8,
    Protocol = 16,
}

/// <summary>A short comment between the rows of a table.</summary>
internal sealed record Heading(string Words, int Line);

/// <summary>What a row takes from the file or setting that it stands in.</summary>
internal sealed record RowContext
{
    /// <summary>The group, where the row has no field for it.</summary>
    public string? Group { get; init; }

    public Direction? Direction { get; init; }

    public Lacks Lacks { get; init; }

    /// <summary>The protocol of a row that names none, where its variable's name gives one.</summary>
    public string? Protocol { get; init; }

    /// <summary>
    /// The headers of a table's columns in which an empty cell may mean something. Null where the row is of no table.
    /// </summary>
    public IReadOnlyList<string>? OtherColumns { get; init; }

    /// <summary>The peers of an ingress row that names none.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    /// <summary>Whether the name is also the description, where the row has none.</summary>
    public bool NameDescribes { get; init; }

    /// <summary>Whether the row has a field for each end, so that the direction picks the peer.</summary>
    public bool HasBothEnds { get; init; }

    /// <summary>Whether the row gives both ends of a flow, in place of a group and a direction.</summary>
    public bool IsFlow { get; init; }
}
