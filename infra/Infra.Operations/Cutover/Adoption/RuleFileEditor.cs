using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Adds rows to a file that adoption wrote, in its columns, separator and encoding. Its rows stay.</summary>
internal static class RuleFileEditor
{
    /// <summary>Gives false where the file has been edited into a form that we cannot add to.</summary>
    public static bool TryAppend(FileChanges files, string path, List<NamedRule> rules)
    {
        byte[] bytes = files.Read(path, Limits.RuleFileBytes);
        if (new DiagnosticBag().Try(null, () => TextFile.Decode(bytes, path, new DiagnosticBag())) is not { } file)
        {
            return false;
        }

        string first = file.Normalised.Split('\n')[0];
        string separator = CsvLines.Separators.MaxBy(mark => first.Count(c => c == mark)).ToString();
        string end = file.Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        string text = file.Text.EndsWith('\n') ? file.Text : file.Text + end;
        List<Field> columns = [.. first.Split(separator).Select(Fields.Find)];
        IEnumerable<IEnumerable<string>> added;
        if (first.Replace(separator, ",", StringComparison.Ordinal) == RuleCsv.HeaderLine)
        {
            added = rules.Select(rule => RuleCsv.Cells(rule.Spec));
        }
        else if (MergedRows.UsualColumns.All(columns.Contains))
        {
            var rows = MergedRows.Of(rules);
            foreach (
                var column in MergedRows
                    .Columns.Except(columns)
                    .Where(column => rows.Exists(row => row[column] != ""))
                    .ToList()
            )
            {
                text = AddColumn(text, separator, MergedRows.HeaderOf(column));
                columns.Add(column);
            }

            added = rows.Select(row => columns.Select(column => row.GetValueOrDefault(column, "")));
        }
        else
        {
            return false;
        }

        // A code page cannot hold every tag.
        var edited = file with { Text = text + RuleCsv.Format(added, separator, end) };
        if (file.Encoding.GetString(file.Encoding.GetBytes(edited.Text)) != edited.Text)
        {
            return false;
        }

        files.Write(path, edited.Encode());
        return true;
    }

    private static string AddColumn(string text, string separator, string header)
    {
        using var parser = new CsvParser(
            new StringReader(text),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = separator,
                IgnoreBlankLines = false,
                BadDataFound = null,
            }
        );
        var widened = new StringBuilder();
        while (parser.Read())
        {
            var line = new TableLine(parser.Row, parser.Record ?? []);
            string cell = line.IsComment || line.IsBlank ? "" : separator + (parser.Row == 1 ? header : "");
            widened.Append(parser.RawRecord.Insert(parser.RawRecord.TrimEnd('\r', '\n').Length, cell));
        }

        return widened.ToString();
    }
}
