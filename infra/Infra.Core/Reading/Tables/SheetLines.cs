using System.Globalization;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Location = Infra.Core.Diagnostics.Location;

namespace Infra.Core.Reading.Tables;

/// <summary>Streams the rows of a sheet as text, as a person who opens it reads them.</summary>
internal sealed class SheetLines(WorkbookPart book)
{
    private readonly List<(string Text, bool IsStruck)> strings = book.SharedStringTablePart is { } part
        ? [.. Stream<SharedStringItem>(part).Select(Text)]
        : [];

    private readonly List<Style> styles = Styles(book.WorkbookStylesPart?.Stylesheet);

    private readonly int dayOffset = book.Workbook?.WorkbookProperties?.Date1904?.Value == true ? 1462 : 0;

    public IEnumerable<TableLine> Read(WorksheetPart sheet, Location place)
    {
        // A cell merged down a column shows one value for all its rows.
        var merges = Stream<MergeCell>(sheet)
            .Select(merge => (merge.Reference?.Value ?? "").Split(':'))
            .Where(corners => corners.Length == 2)
            .ToDictionary(corners => Position(corners[0]), corners => Position(corners[1]).Row);
        var carried = new Dictionary<int, (string Text, int LastRow)>();
        int number = 0;
        foreach (var row in Stream<Row>(sheet))
        {
            number = (int?)row.RowIndex?.Value ?? number + 1;
            var cells = new List<string>();
            var grouped = new List<int>();
            string? damage = null;
            int column = -1;
            foreach (var cell in row.Elements<Cell>())
            {
                column = cell.CellReference?.Value is { } reference ? Position(reference).Column : column + 1;
                string text = Value(cell, ref damage);
                if (text != "")
                {
                    Put(cells, column, text, place with { Line = number });
                }

                if (StyleOf(cell).IsGrouped && (cell.DataType?.Value ?? CellValues.Number) == CellValues.Number)
                {
                    grouped.Add(column);
                }

                if (merges.TryGetValue((column, number), out int lastRow))
                {
                    carried[column] = (text, lastRow);
                }
            }

            if (cells.Count > 0 || damage is not null)
            {
                foreach (var (at, (text, _)) in carried.Where(merge => merge.Value.LastRow >= number))
                {
                    Put(cells, at, text, place with { Line = number });
                }

                yield return new TableLine(number, [.. cells], damage) { GroupedNumbers = grouped };
            }
        }
    }

    private Style StyleOf(Cell cell) => styles.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0));

    private string Value(Cell cell, ref string? damage)
    {
        var type = cell.DataType?.Value ?? CellValues.Number;
        var style = StyleOf(cell);
        string raw = cell.CellValue?.Text ?? "";
        var (text, isStruck) =
            type == CellValues.SharedString && raw != "" ? strings[int.Parse(raw, CultureInfo.InvariantCulture)]
            : cell.InlineString is { } inline ? Text(inline)
            : type == CellValues.Boolean ? (raw == "1" ? "true" : "false", false)
            : type == CellValues.Number && raw != "" ? (Number(raw, style.IsDate), false)
            : (raw, false);
        string? problem =
            type == CellValues.Error ? $"shows the error {raw}: correct its formula"
            : cell.CellFormula is not null && cell.CellValue is null or { Text: "" } && type != CellValues.String
                ? "has a formula with no saved result: open the workbook in a spreadsheet and save it"
            : text != "" && (isStruck || style.IsStruck)
                ? "is struck through, but would be deployed: delete the text or the row, or remove the line"
            : null;
        damage ??= problem is null ? null : $"cell {cell.CellReference} {problem}";

        // A workbook writes a control character as _x000D_.
        return text.Contains("_x", StringComparison.Ordinal)
            ? System.Xml.XmlConvert.DecodeName(text).ReplaceLineEndings("\n")
            : text;
    }

    private string Number(string raw, bool isDate)
    {
        double value = double.Parse(raw, CultureInfo.InvariantCulture);
        return isDate && value is >= 0 and < 2_900_000
            ? DateTime.FromOADate(value + dayOffset).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : value.ToString(CultureInfo.InvariantCulture);
    }

    private static void Put(List<string> cells, int column, string text, Location place)
    {
        if (column >= Limits.Columns)
        {
            throw Limits.Exceeded("columns", Limits.Columns, "remove the unused ones", place);
        }

        cells.AddRange(Enumerable.Repeat("", Math.Max(0, column + 1 - cells.Count)));
        cells[column] = text;
    }

    private static (int Column, int Row) Position(string reference)
    {
        int digits = reference.AsSpan().IndexOfAnyInRange('0', '9');
        return digits is >= 1 and <= 3
            ? (
                reference[..digits].Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1) - 1,
                int.Parse(reference.AsSpan(digits), CultureInfo.InvariantCulture)
            )
            : throw new FormatException(reference);
    }

    // Phonetic runs, which InnerText would include, are not part of the value.
    private static (string Text, bool IsStruck) Text(RstType item) =>
        (
            item.Text?.Text ?? string.Concat(item.Elements<Run>().Select(run => run.Text?.Text)),
            item.Elements<Run>().Any(run => IsOn(run.RunProperties?.GetFirstChild<Strike>()))
        );

    private static bool IsOn(Strike? strike) => strike is not null && strike.Val?.Value != false;

    private static List<Style> Styles(Stylesheet? sheet)
    {
        var struck = sheet?.Fonts?.Elements<Font>().Select(font => IsOn(font.Strike)).ToList() ?? [];
        var codes = (sheet?.NumberingFormats?.Elements<NumberingFormat>() ?? []).ToLookup(
            format => format.NumberFormatId?.Value ?? 0,
            format => format.FormatCode?.Value ?? ""
        );
        var styles = new List<Style>();
        foreach (var format in sheet?.CellFormats?.Elements<CellFormat>() ?? [])
        {
            uint id = format.NumberFormatId?.Value ?? 0;
            styles.Add(
                new Style(
                    id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58)
                        || codes[id].Any(IsDateFormat),
                    id is 3 or 4 or (>= 37 and <= 40)
                        || codes[id].Any(code => code.Contains("#,#", StringComparison.Ordinal)),
                    struck.ElementAtOrDefault((int)(format.FontId?.Value ?? 0))
                )
            );
        }

        return styles;
    }

    // Quoted text and bracketed colours or locales are not date parts.
    private static bool IsDateFormat(string code) =>
        code.Split('"', '[', ']').Where((_, index) => index % 2 == 0).Any(part => part.Any("dmyhDMYH".Contains));

    private static IEnumerable<T> Stream<T>(OpenXmlPart part)
        where T : OpenXmlElement
    {
        using var reader = OpenXmlReader.Create(part);
        while (reader.Read())
        {
            if (reader.Depth > Limits.YamlDepth)
            {
                throw new InvalidDataException();
            }

            if (reader.IsStartElement && reader.ElementType == typeof(T))
            {
                yield return (T)reader.LoadCurrentElement()!;
            }
        }
    }

    private readonly record struct Style(bool IsDate, bool IsGrouped, bool IsStruck);
}
