using Infra.Core.Files;
using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>Gives the rows of a CSV file or a workbook.</summary>
internal static class RuleFile
{
    /// <exception cref="InputException">The file as a whole cannot be used.</exception>
    public static IEnumerable<Row> Rows(byte[] bytes, string path, DiagnosticBag diagnostics) =>
        bytes switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => Workbook.Rows(bytes, path, diagnostics),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new InputException(
                Codes.Syntax,
                "this is an old .xls workbook, or one with a password: save it as .xlsx or CSV",
                new Location(path)
            ),
            _ => Csv(TextFile.Decode(bytes, path, diagnostics).Normalised, path, diagnostics),
        };

    public static InputException Empty(string path) =>
        new(
            Codes.EmptyFile,
            "the file has no rules, and deploying it would delete those it had: add rules, or take it "
                + "out of 'ruleFiles'",
            new Location(path)
        );

    private static IEnumerable<Row> Csv(string text, string path, DiagnosticBag diagnostics)
    {
        var table = new Table(new Location(path), Path.GetFileNameWithoutExtension(path), diagnostics);
        foreach (var row in table.Rows(CsvLines.Read(text, path)))
        {
            yield return row;
        }

        if (table.RowCount == 0)
        {
            throw !table.HasHeader && table.HasContent ? Table.NoHeader(new Location(path, 1)) : Empty(path);
        }
    }
}
