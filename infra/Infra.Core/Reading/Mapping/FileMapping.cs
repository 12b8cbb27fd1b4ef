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

    public bool HasBlanks { get; set; }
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

    /// <summary>Why a column or variable may matter, by its label.</summary>
    public OrderedDictionary<string, string> Doubts { get; } = [];

    public void Note(MappedColumn column, string? text)
    {
        Columns.TryAdd(column.Label, column);
        Columns[column.Label].HasBlanks |= column.HasBlanks;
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
