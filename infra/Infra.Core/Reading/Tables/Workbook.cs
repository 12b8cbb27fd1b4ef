using System.IO.Compression;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Location = Infra.Core.Diagnostics.Location;

namespace Infra.Core.Reading.Tables;

/// <summary>Gives each sheet of an .xlsx workbook that has a header.</summary>
internal static class Workbook
{
    public static IEnumerable<PlainTable> Tables(
        byte[] bytes,
        string path,
        string? select,
        HeaderScore score,
        DiagnosticBag diagnostics
    ) => Guarded(Sheets(bytes, path, select, score, diagnostics), path);

    private static IEnumerable<T> Guarded<T>(IEnumerable<T> all, string path)
    {
        using var items = all.GetEnumerator();
        while (Next(items, path))
        {
            yield return items.Current;
        }
    }

    private static bool Next<T>(IEnumerator<T> rows, string path)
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

    private static IEnumerable<PlainTable> Sheets(
        byte[] bytes,
        string path,
        string? select,
        HeaderScore score,
        DiagnosticBag diagnostics
    )
    {
        CheckUnpackedSize(bytes, path);
        using var document = SpreadsheetDocument.Open(
            new MemoryStream(bytes, writable: false),
            false,
            new OpenSettings { MaxCharactersInPart = Limits.UnpackedWorkbookBytes }
        );
        var book = document.WorkbookPart ?? throw new InvalidDataException();
        var sheets = Selected(book.Workbook?.Sheets?.Elements<Sheet>().ToList() ?? [], select);
        var cells = new SheetLines(book);

        foreach (var sheet in sheets)
        {
            if (book.GetPartById(sheet.Id?.Value ?? "") is not WorksheetPart part)
            {
                continue;
            }

            var place = new Location(path, Sheet: sheet.Name?.Value ?? "");
            if (
                PlainTable.Read(
                    place,
                    Guarded(cells.Read(part, place), path),
                    top => HeaderSearch.Find(top, score, isSheet: true)?.Number,
                    diagnostics
                ) is
                { } table
            )
            {
                yield return table with
                {
                    IsHidden = sheet.State is { } state && state.Value != SheetStateValues.Visible,
                    HasSiblings = sheets.Count > 1,
                };
            }
        }
    }

    private static List<Sheet> Selected(List<Sheet> sheets, string? name)
    {
        var names = sheets.ConvertAll(sheet => sheet.Name?.Value ?? "");
        var found = sheets
            .Where(
                (_, index) =>
                    name is null || names[index].Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)
            )
            .ToList();
        return name is null || found.Count > 0
            ? found
            : throw new InputException(
                Codes.Setting,
                $"there is no sheet {Wording.Quote(name)}: 'select' takes one of "
                    + $"{Wording.List(names.Select(Wording.Quote), 30)}"
            );
    }

    // The library loads a cell, and the list of all texts, whole.
    private static void CheckTexts(ZipArchiveEntry part, Location place)
    {
        using var stream = part.Open();
        byte[] buffer = new byte[16 * Limits.CellLength];
        for (long texts = 0; stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length;)
        {
            if (!buffer.AsSpan().Contains((byte)'<'))
            {
                throw CsvLines.LongCell(place);
            }

            if ((texts += buffer.AsSpan().Count("si>"u8) / 2 + buffer.AsSpan().Count("si/>"u8)) > Limits.YamlValues)
            {
                throw Limits.Exceeded("different texts", Limits.YamlValues, "save the rules as CSV", place);
            }
        }
    }

    // ZipArchive never unpacks more than an entry declares, so the declared sizes are a true bound.
    private static void CheckUnpackedSize(byte[] bytes, string path)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes, writable: false));
        if (archive.GetEntry("tfplan") is not null)
        {
            throw new InputException(
                Codes.Syntax,
                "this is a binary Terraform plan, not a rule file: take the groups over with 'sgctl adopt --state'",
                new Location(path)
            );
        }

        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedWorkbookBytes)
        {
            throw Limits.Exceeded(
                "MiB when unpacked",
                Limits.UnpackedWorkbookBytes >> 20,
                "save the rules as CSV",
                new Location(path)
            );
        }

        foreach (
            var part in archive.Entries.Where(entry =>
                entry.Length > 16 * Limits.CellLength && entry.Name.EndsWith(".xml", StringComparison.Ordinal)
            )
        )
        {
            CheckTexts(part, new Location(path));
        }
    }
}
