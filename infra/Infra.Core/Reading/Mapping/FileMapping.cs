using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

/// <summary>A column, a key or a variable of a file, with its first values.</summary>
/// <param name="Label">Its name in an entry.</param>
/// <param name="Field">What it is taken for.</param>
internal sealed record MappedColumn(string Label, Field Field)
{
    public List<string> Values { get; } = [];

    /// <summary>For a variable that is read, <c>rules</c> or <c>groups</c>.</summary>
    public string? Holds { get; init; }

    public bool IsVariable { get; init; }
}

/// <summary>Why a column or variable may matter.</summary>
/// <param name="Reason">A sentence about this one.</param>
/// <param name="Kind">What it has in common with others that one answer settles, as the end of a sentence.</param>
internal sealed record Doubt(string Reason, string? Kind = null)
{
    public const string OfGroup = "could give the group";
}

/// <summary>How a file was read, for <c>sgctl add</c> to show and ask about.</summary>
internal sealed class FileMapping
{
    private const int MostValues = 200;

    public OrderedDictionary<string, MappedColumn> Columns { get; } = [];

    /// <summary>The values that fields got by a guess.</summary>
    public Dictionary<Field, HashSet<string>> Guesses { get; } = [];

    /// <summary>The fields that nothing gives.</summary>
    public HashSet<Field> Lacking { get; } = [];

    /// <summary>By the label of the column or variable.</summary>
    public OrderedDictionary<string, Doubt> Doubts { get; } = [];

    /// <summary>Every row that the entry keeps.</summary>
    public List<Row> Rows { get; } = [];

    /// <summary>The keys of the groups that the file and the settings declare.</summary>
    public HashSet<string> Groups { get; } = [];

    /// <summary>The names of what the file lists beside its rules, which may be groups.</summary>
    public HashSet<string> Names { get; } = [];

    /// <summary>Where groups have no name, the keys that could hold it.</summary>
    public SortedSet<string> NameKeys { get; } = new(StringComparer.Ordinal);

    /// <summary>Where the file as a whole holds no rules, the paths in it that do.</summary>
    public List<string> Paths { get; } = [];

    public void Note(MappedColumn column, string? text)
    {
        Columns.TryAdd(column.Label, column);
        if (
            text is not null
            && Columns[column.Label].Values is { Count: < MostValues } values
            && !values.Contains(text)
        )
        {
            values.Add(text);
        }
    }
}
