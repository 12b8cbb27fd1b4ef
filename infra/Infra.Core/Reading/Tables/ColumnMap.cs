using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>What one entry of <c>ruleFiles</c> says about the columns and rows of its files.</summary>
internal sealed class ColumnMap
{
    private const string Ignore = "ignore";

    private readonly HashSet<string> seen = [];
    private int kept,
        leftOut;

    /// <exception cref="InputException">The entry names a field that there is not.</exception>
    public ColumnMap(RuleSource source)
    {
        Source = source;
        foreach (string target in source.Columns.Values)
        {
            Target(target);
        }

        foreach (var (name, value) in source.Set)
        {
            Set.Add(
                new Cell(
                    Target(name),
                    name,
                    value.Trim() != ""
                        ? value.Trim()
                        : throw new InputException(
                            Codes.Setting,
                            $"'set' gives no value for {Wording.Quote(name)}: write one"
                        )
                )
            );
        }
    }

    public RuleSource Source { get; }

    /// <summary>The cells to add to each row.</summary>
    public List<Cell> Set { get; } = [];

    /// <summary>Whether two headers are one, whatever their case and spacing.</summary>
    public static bool Same(string left, string right) =>
        Spelling.Fold(left) is { Length: > 0 } folded ? folded == Spelling.Fold(right) : left.Trim() == right.Trim();

    /// <summary>Whether two fields give the same part of a rule.</summary>
    public static bool Overlap(Field left, Field right) =>
        left == right
        || (
            left.IsPeer()
            && right.IsPeer()
            && (left, right) is not ((Field.Source, Field.Destination) or (Field.Destination, Field.Source))
        )
        || (left.IsPort() && right.IsPort())
        || (left is Field.Type or Field.Direction && right is Field.Type or Field.Direction);

    public bool Names(string label) => Source.Columns.Count > 0 && Source.Columns.Keys.Any(key => Same(key, label));

    /// <summary>A column's field. One that only picks rows is settled, and so ignored.</summary>
    public Field Find(string label)
    {
        var field = Fields.Find(label);
        if (Source.IsPlain)
        {
            return field;
        }

        if (Source.Columns.Keys.OrderBy(key => key != label).FirstOrDefault(key => Same(key, label)) is { } mapped)
        {
            seen.Add(mapped);
            return Target(Source.Columns[mapped]);
        }

        return field is Field.Unknown or Field.Enabled && Source.Where.Keys.Any(key => Same(key, label))
            ? Field.Ignored
            : field;
    }

    /// <summary>Whether <c>where</c> keeps a row, given the text under each header.</summary>
    public bool Keeps(Func<string, string?> textOf)
    {
        bool keeps = Source.Where.All(wanted =>
            wanted.Value.Any(value => value.Trim().Equals(textOf(wanted.Key) ?? "", StringComparison.OrdinalIgnoreCase))
        );
        _ = keeps ? kept++ : leftOut++;
        return keeps;
    }

    /// <summary>Reports what the entry did, once all of its files are read.</summary>
    public void Finish(Location place, DiagnosticBag diagnostics)
    {
        foreach (
            string key in Source.Columns.Keys.Where(key =>
                !seen.Contains(key) && Target(Source.Columns[key]) != Field.Ignored
            )
        )
        {
            diagnostics.Error(
                Codes.Header,
                place,
                $"'columns' names {Wording.Quote(key)}, and the file has no such column: write its header as it "
                    + "stands there"
            );
        }

        if (leftOut > 0 && kept == 0)
        {
            diagnostics.Error(
                Codes.EmptyFile,
                place,
                $"'where' matches none of the {leftOut} rows, and deploying that would delete their rules: "
                    + "check its columns and values"
            );
        }
        else if (leftOut > 0)
        {
            diagnostics.Warn(Codes.LeftOut, place, $"'where' leaves out {leftOut} of {kept + leftOut} rows");
        }
    }

    private static Field Target(string name)
    {
        if (Spelling.Same(name, Ignore))
        {
            return Field.Ignored;
        }

        return Fields.Find(name) is not Field.Unknown and var field
            ? field
            : throw new InputException(
                Codes.UnknownKey,
                $"{Wording.Quote(name)} is not a field: "
                    + Suggestion.Fix(
                        name,
                        Fields.Spellings,
                        $"use group, type, protocol, port, peer, description and the like, or {Ignore}"
                    )
            );
    }
}
