using System.IO.Compression;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Location = Infra.Core.Diagnostics.Location;
using Row = Infra.Core.Spec.Row;

namespace Infra.Core.Tables;

/// <summary>Gives the rows of each sheet of an .xlsx workbook that has a header.</summary>
internal static class Workbook
{
    public static IEnumerable<Row> Rows(byte[] bytes, string path, DiagnosticBag diagnostics)
    {
        using var rows = Sheets(bytes, path, diagnostics).GetEnumerator();
        while (Next(rows, path))
        {
            yield return rows.Current;
        }
    }

    private static bool Next(IEnumerator<Row> rows, string path)
    {
        try
        {
            return rows.MoveNext();
        }
        catch (Exception problem)
            when (problem
                    is OpenXmlPackageException
                        or InvalidDataException
                        or IOException
                        or System.Xml.XmlException
                        or FormatException
                        or ArgumentException
                        or InvalidOperationException
                        or OverflowException
                        or NotSupportedException
                        or InvalidCastException
                        or KeyNotFoundException
            )
        {
            throw new InputException(
                Codes.Syntax,
                "this is not an .xlsx workbook, or it is damaged: save it again as .xlsx or CSV",
                new Location(path)
            );
        }
    }

    private static IEnumerable<Row> Sheets(byte[] bytes, string path, DiagnosticBag diagnostics)
    {
        CheckUnpackedSize(bytes, path);
        using var document = SpreadsheetDocument.Open(
            new MemoryStream(bytes, writable: false),
            false,
            new OpenSettings { MaxCharactersInPart = Limits.UnpackedWorkbookBytes }
        );
        var book = document.WorkbookPart ?? throw new InvalidDataException();
        var sheets = book.Workbook?.Sheets?.Elements<Sheet>().ToList() ?? [];
        var cells = new SheetLines(book);
        int count = 0;
        foreach (var sheet in sheets)
        {
            if (book.GetPartById(sheet.Id?.Value ?? "") is not WorksheetPart part)
            {
                continue;
            }

            var place = new Location(path, Sheet: sheet.Name?.Value ?? "");
            var table = new Table(place, Path.GetFileNameWithoutExtension(path), diagnostics);
            foreach (var row in table.Rows(cells.Read(part, place)))
            {
                yield return sheet.State is { } state && state.Value != SheetStateValues.Visible
                    ? throw new InputException(
                        Codes.Syntax,
                        "a hidden sheet holds rules, which a reviewer would not see: show it or delete it",
                        place
                    )
                : row.Context.Group is not null && count > 0
                    ? throw new InputException(
                        Codes.Header,
                        "several sheets hold rules, and this one does not say whose: add a 'group' column",
                        place
                    )
                : row;
            }

            count += table.RowCount;
            if (!table.HasHeader && table.HasContent)
            {
                diagnostics.Warn(
                    Codes.Ignored,
                    place,
                    $"the sheet is ignored: it has no header such as {Header.Example}"
                );
            }
        }

        if (count == 0)
        {
            throw RuleFile.Empty(path);
        }
    }

    // ZipArchive never unpacks more than an entry declares, so the declared sizes are a true bound.
    private static void CheckUnpackedSize(byte[] bytes, string path)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes, writable: false));
        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedWorkbookBytes)
        {
            throw Limits.Exceeded(
                "MiB when unpacked",
                Limits.UnpackedWorkbookBytes >> 20,
                "save the rules as CSV",
                new Location(path)
            );
        }
    }
}
