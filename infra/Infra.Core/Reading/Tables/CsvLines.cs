using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Infra.Core.Tables;

/// <summary>Splits text into lines and cells, with the separator that its header uses.</summary>
internal static class CsvLines
{
    public const string Separators = ",;\t|";

    public static IEnumerable<TableLine> Read(string text, string path, ColumnMap map)
    {
        var (headerLine, offset, separator) = FindHeader(text, map);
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
                    "a double quote opens a cell that runs over the rows below: " + "close it, or remove it",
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
                        .Any(part => Rows.Words.FindDirection(part) is not null || part is "tcp" or "udp")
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

    private static (int Line, int Offset, char Separator) FindHeader(string text, ColumnMap map)
    {
        int number = 0;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            var line = text.AsSpan(range);
            string start = line[..Math.Min(line.Length, Limits.CellLength)].ToString();
            int best = 0;
            char separator = ',';
            foreach (char candidate in Separators)
            {
                int score = start.Contains(candidate) ? Header.Score(start.Split(candidate), map) : 0;
                (best, separator) = score > best ? (score, candidate) : (best, separator);
            }

            if (best > 0 && new TableLine(0, [start.Split(separator)[0].Trim('"')]).MayBeHeader)
            {
                return (number, range.Start.Value, separator);
            }

            if (++number == Header.SearchLines)
            {
                break;
            }
        }

        return (0, 0, Separators.MaxBy(candidate => text.AsSpan().Count(candidate)));
    }
}
