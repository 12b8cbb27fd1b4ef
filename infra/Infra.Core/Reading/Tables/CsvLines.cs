using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Infra.Core.Reading.Cells;

namespace Infra.Core.Reading.Tables;

/// <summary>Splits text into lines and cells, with the separator that its header uses.</summary>
internal static class CsvLines
{
    public const string Separators = ",;\t|";

    public static PlainTable? Table(string text, string path, HeaderScore score, DiagnosticBag diagnostics)
    {
        var starts = new (int Offset, char Separator)[HeaderSearch.Lines + 2];
        var header = HeaderSearch.Find(RoughLines(text, score, starts), score, isSheet: false);
        var (offset, separator) = header is null
            ? (0, Separators.MaxBy(mark => text.AsSpan().Count(mark)))
            : starts[header.Number];
        return PlainTable.Read(
            new Location(path),
            Read(text, path, (header?.Number ?? 1) - 1, offset, separator),
            _ => header?.Number,
            diagnostics
        );
    }

    private static IEnumerable<TableLine> Read(string text, string path, int headerLine, int offset, char separator)
    {
        if (headerLine > 0)
        {
            // Titles are free text, whose quotes need not pair up.
            foreach (var (index, title) in text[..(offset - 1)].Split('\n').Index())
            {
                yield return new TableLine(index + 1, title.Split(separator));
            }
        }

        CheckSize(text, separator, path);
        bool isBad = false;
        using var reader = new StringReader(text);
        reader.ReadBlock(new char[offset]);
        using var parser = new CsvParser(
            reader,
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = separator.ToString(),
                IgnoreBlankLines = false,
                TrimOptions = TrimOptions.Trim,
                WhiteSpaceChars = [' ', '\u00A0'],
                BadDataFound = _ => isBad = true,
                MaxFieldSize = 2 * Limits.CellLength,
            }
        );
        for (int number = headerLine + 1; Next(parser, path, number); isBad = false)
        {
            // A spreadsheet may save empty cells up to the edge of the sheet.
            int filled = parser.Count;
            while (filled > Limits.Columns && parser[filled - 1] == "")
            {
                filled--;
            }

            string[] cells = parser.Record ?? [];
            cells = filled < cells.Length ? cells[..filled] : cells;
            var raw = parser.RawRecord.AsSpan();
            int breaks = (raw.EndsWith('\n') ? raw[..^1] : raw).Count('\n');
            var line = new TableLine(number, cells) { Width = parser.Count, IsUnended = !raw.EndsWith('\n') };
            if (breaks > 0 && (line.IsComment || raw.Count('"') % 2 == 1 || SwallowsRow(cells, separator)))
            {
                throw new InputException(
                    Codes.Syntax,
                    "a double quote opens a cell that runs over the rows below: close it, or remove it",
                    new Location(path, number)
                );
            }

            yield return isBad || raw.Count('"') % 2 == 1
                ? line with
                {
                    Damage = "a double quote is out of place: quote the whole cell, and write \"\" inside it",
                }
                : line;
            number += breaks + 1;
        }
    }

    public static InputException LongCell(Location place) =>
        Limits.Exceeded("characters in a cell", Limits.CellLength, "look for a quote that is not closed", place);

    // The parser gives up at the limit. It would else keep all that follows an open quote, several times over.
    private static bool Next(CsvParser parser, string path, int number)
    {
        try
        {
            return parser.Read();
        }
        catch (MaxFieldSizeException)
        {
            throw LongCell(new Location(path, number));
        }
    }

    private static bool SwallowsRow(string[] cells, char separator) =>
        cells.Any(cell =>
            cell.Split('\n')
                .Skip(1)
                .Any(line =>
                    line.Count(c => c == separator) >= Math.Max(2, cells.Length / 2)
                    && line.Split(separator)
                        .Any(part => Words.FindDirection(part) is not null || part is "tcp" or "udp")
                )
        );

    // The parser makes a string of each cell before we see the line, so a line of separators is refused first.
    private static void CheckSize(string text, char separator, string path)
    {
        int number = 0,
            filled = 0;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            var line = text.AsSpan(range);
            number++;
            if (!line.TrimStart(separator).IsEmpty && ++filled > Limits.Rows + 1)
            {
                throw Limits.Exceeded("rows in one file", Limits.Rows, "split it", new Location(path));
            }

            if (line.Length > Limits.CellLength && line.Count(separator) > Limits.CellLength)
            {
                throw Limits.Exceeded("columns", Limits.Columns, "remove the unused ones", new Location(path, number));
            }
        }
    }

    /// <summary>
    /// The first lines, each split as if it were the header. Only that tells the separator, and where quotes start to
    /// count.
    /// </summary>
    private static IEnumerable<TableLine> RoughLines(string text, HeaderScore score, (int, char)[] starts)
    {
        int EndOf(int start) =>
            start < text.Length && text.IndexOf('\n', start) is >= 0 and var end ? end : text.Length;
        for (int start = 0, number = 1; start < text.Length; start = EndOf(start) + 1, number++)
        {
            // A header's cell may hold a line break.
            int end = EndOf(start),
                next = EndOf(end + 1);
            end =
                text.AsSpan(start..end).Count('"') % 2 == 1
                && text.AsSpan(start..next).Count('"') % 2 == 0
                && text[start] != '#'
                    ? next
                    : end;
            string line = text[start..Math.Min(end, start + Limits.CellLength)]
                .Replace("\"", "", StringComparison.Ordinal);
            char separator = ',';
            int best = 0;
            foreach (char mark in Separators.Where(line.Contains))
            {
                int rank = (score(line.Split(mark)) * Limits.CellLength) + line.AsSpan().Count(mark);
                (best, separator) = rank > best ? (rank, mark) : (best, separator);
            }

            starts[number] = (start, separator);
            yield return new TableLine(number, line.Split(separator));
        }
    }
}
