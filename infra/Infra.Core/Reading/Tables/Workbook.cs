using System.IO.Compression;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Infra.Core.Rows;
using Location = Infra.Core.Diagnostics.Location;
using Row = Infra.Core.Spec.Row;

namespace Infra.Core.Tables;

/// <summary>Gives the rows of each sheet of an .xlsx workbook that has a header.</summary>
internal static class Workbook
{
    public static IEnumerable<Row> Rows(byte[] bytes, FileReading file)
    {
        using var rows = Sheets(bytes, file).GetEnumerator();
        while (Next(rows, file.Path))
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

    private static IEnumerable<Row> Sheets(byte[] bytes, FileReading file)
    {
        var (path, _, diagnostics) = file;
        CheckUnpackedSize(bytes, path);
        using var document = SpreadsheetDocument.Open(
            new MemoryStream(bytes, writable: false),
            false,
            new OpenSettings { MaxCharactersInPart = Limits.UnpackedWorkbookBytes }
        );
        var book = document.WorkbookPart ?? throw new InvalidDataException();
        var sheets = Selected(book.Workbook?.Sheets?.Elements<Sheet>().ToList() ?? [], file.Source.Select);
        var cells = new SheetLines(book);
        int count = 0;
        foreach (var sheet in sheets)
        {
            if (book.GetPartById(sheet.Id?.Value ?? "") is not WorksheetPart part)
            {
                continue;
            }

            var place = new Location(path, Sheet: sheet.Name?.Value ?? "");
            var table = new Table(place, file);
            bool needsCheck = file.Source.Select is null;
            foreach (var row in table.Rows(cells.Read(part, place)))
            {
                if (needsCheck)
                {
                    CheckSheet(sheet, row, count > 0, sheets.Count > 1, file);
                    needsCheck = false;
                }

                yield return row;
            }

            count += table.RowCount;
            if (!table.HasHeader && table.HasContent)
            {
                diagnostics.Warn(
                    Codes.Ignored,
                    place,
                    $"the sheet is ignored: it has no header such as {Header.Example}. 'select' names the one "
                        + "sheet to read"
                );
            }
        }

        if (count == 0)
        {
            throw file.Empty();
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

    private static void CheckSheet(Sheet sheet, Row row, bool followsRules, bool hasOthers, FileReading file)
    {
        var place = row.Location with { Line = null };
        if (sheet.State is { } state && state.Value != SheetStateValues.Visible)
        {
            throw new InputException(
                Codes.Syntax,
                "a hidden sheet holds rules, which a reviewer would not see: show it, delete it, or 'select' another",
                place
            );
        }

        if (hasOthers && Withdrawal.IsNameOf(place.Sheet!))
        {
            throw new InputException(
                Codes.AllowsMore,
                $"the sheet's name says that its rules are not in force, but every sheet is deployed: name each "
                    + $"wanted sheet with {new EntryAdvice(file.Source) { Select = "SHEET" }}",
                place
            );
        }

        if (row.Context.Group is not null && followsRules)
        {
            var advice = new EntryAdvice(file.Source)
            {
                Select = place.Sheet,
                Set = { ["group"] = Key.From(place.Sheet!) },
            };
            throw new InputException(
                Codes.Header,
                $"several sheets hold rules, and this one does not say whose: add a 'group' column, or give "
                    + "each sheet an entry such as "
                    + $"{advice}",
                place
            );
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
                "this is a binary Terraform plan, and no rule file: take the groups over with 'sgctl adopt --state'",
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
    }
}
