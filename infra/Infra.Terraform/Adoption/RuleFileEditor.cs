using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Tables;
using Infra.Stacks.Writing;

namespace Infra.Terraform.Adoption;

/// <summary>Adds rows to a file that adoption wrote, in its columns, separator and encoding. Its rows stay.</summary>
internal static class RuleFileEditor
{
    /// <summary>Gives false where the file has been edited into a form that we cannot add to.</summary>
    public static bool TryAppend(FileChanges files, string path, List<NamedRule> rules)
    {
        byte[] bytes = files.Read(path, Limits.RuleFileBytes);
        if (TryDecode(bytes, path) is not { } file)
        {
            return false;
        }

        if (RuleLayout.Of(file.Normalised) is not { } layout)
        {
            return false;
        }

        string end = file.Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        string text = file.Text.EndsWith('\n') ? file.Text : file.Text + end;
        var rows = layout.IsWide ? [] : MergedRows.Of(rules);
        var lacking = MergedRows.Columns.Except(layout.Columns).Where(column => rows.Exists(row => row[column] != ""));
        foreach (var column in lacking.ToList())
        {
            text = AddColumn(text, layout.Separator, MergedRows.HeaderOf(column));
            layout.Columns.Add(column);
        }

        // A code page cannot hold every tag.
        var edited = file with { Text = text + layout.Lines(rules, end) };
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

    // Null where the file is not text.
    private static TextFile? TryDecode(byte[] bytes, string path) =>
        Failure.AsDefault(() => TextFile.Decode(bytes, path, new DiagnosticBag()));
}
