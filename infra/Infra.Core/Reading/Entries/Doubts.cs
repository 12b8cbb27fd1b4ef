using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>What a column, key or variable is.</summary>
/// <param name="Label">Its name in an entry.</param>
/// <param name="Reason">Why it may matter, as a sentence.</param>
/// <param name="Shared">What it has in common with others that one answer settles, as the end of a sentence.</param>
internal sealed record ColumnDoubt(string Label, string Reason, string? Shared = null) : Doubt
{
    public const string OfGroup = "could give the group";

    /// <summary>The answer that the name suggests, which only the user may give.</summary>
    public string? Likely { get; init; }

    /// <summary>The only answers that lead anywhere, where those are known: a field, or <c>where A;B</c>.</summary>
    public IReadOnlyList<string>? Answers { get; init; }
}

/// <summary>What gives the fields that rows lack.</summary>
internal sealed record FieldDoubt(params Field[] Lacking) : Doubt;

/// <summary>At which of these paths the rules stand.</summary>
internal sealed record PathDoubt(IReadOnlyList<string> Paths) : Doubt;

/// <summary>Which of these keys holds the name of a group.</summary>
internal sealed record NameDoubt(IReadOnlyList<string> Keys) : Doubt;
