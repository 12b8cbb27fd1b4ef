using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>The columns of a CSV file that rows can be written for: those of init, adopt and convert.</summary>
/// <param name="Separator">What stands between its cells.</param>
/// <param name="Columns">Their fields.</param>
/// <param name="IsWide">Whether it has a column for each kind of peer, as <see cref="RuleCsv"/> writes it.</param>
internal sealed record RuleLayout(string Separator, List<Field> Columns, bool IsWide)
{
    /// <summary>Null for a file with other columns, or whose header is not its first line.</summary>
    public static RuleLayout? Of(string text)
    {
        string header = text.Split('\n', 2)[0];
        string separator = CsvLines.Separators.MaxBy(mark => header.Count(c => c == mark)).ToString();
        List<Field> columns = [.. header.Split(separator).Select(Fields.Find)];
        bool isWide = header.Replace(separator, ",", StringComparison.Ordinal) == RuleCsv.HeaderLine;
        return isWide || MergedRows.UsualColumns.All(columns.Contains) ? new(separator, columns, isWide) : null;
    }

    /// <summary>The rules as lines of the file. A label that has no column is left out.</summary>
    public string Lines(List<NamedRule> rules, string lineEnd = "\n")
    {
        var rows = IsWide
            ? rules.Select(rule => RuleCsv.Cells(rule.Spec).AsEnumerable())
            : MergedRows.Of(rules).Select(row => Columns.Select(column => row.GetValueOrDefault(column, "")));
        return RuleCsv.Format(rows, Separator, lineEnd);
    }
}
