using System.Collections.ObjectModel;

namespace Infra.Core.Spec;

/// <summary>A rule file, with what its own headers do not say.</summary>
/// <param name="Path">A path or a glob pattern.</param>
public sealed record RuleSource(string Path)
{
    /// <summary>The field that a column or key holds, or <c>ignore</c>, by its header.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = TagSet.Empty;

    /// <summary>The values of fields that the file lacks.</summary>
    public IReadOnlyDictionary<string, string> Set { get; init; } = TagSet.Empty;

    /// <summary>A row is read only if each of these columns has one of its values, in any letter case.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Where { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyList<string>>.Empty;

    /// <summary>A sheet, or a path such as <c>networks.core.firewalls</c> in a file of variables.</summary>
    public string? Select { get; init; }

    /// <summary>What the cells of a column stand for, by its header. Cells match in any letter case.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, string>> Values { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyDictionary<string, string>>.Empty;

    /// <summary>
    /// Whether a column, variable or field that neither a known header nor this entry settles is an error.
    /// </summary>
    public bool Strict { get; init; }

    internal Location? Location { get; init; }

    /// <summary>The answer to <c>sgctl add</c> that its rows may join groups which have rules from elsewhere.</summary>
    internal bool MayJoin { get; init; }

    internal bool IsPlain => Columns.Count + Set.Count + Where.Count + Values.Count == 0 && Select is null && !Strict;
}
