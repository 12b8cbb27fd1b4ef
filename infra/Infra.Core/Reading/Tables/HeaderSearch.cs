using Infra.Core.Reading.Cells;

namespace Infra.Core.Reading.Tables;

/// <summary>How many of a line's cells name a field, or 0 where they are no header.</summary>
internal delegate int HeaderScore(string[] cells);

/// <summary>Finds the header among the first lines of a file or sheet.</summary>
internal static class HeaderSearch
{
    /// <summary>How far down a header may stand.</summary>
    public const int Lines = 100;
    public const string Example = "group,type,protocol,port,source";

    public static TableLine? Find(IEnumerable<TableLine> all, HeaderScore score, bool isSheet)
    {
        var top = all.TakeWhile(line => line.Number <= Lines).Where(line => !line.IsBlank);
        // A line that starts with '#' is a comment after all where another header follows.
        bool IsComment(TableLine line) =>
            line.IsComment
            && top.FirstOrDefault(next => next.Number > line.Number && !next.IsComment) is { } next
            && score(next.Cells) > 0;
        if (top.FirstOrDefault(line => line.MayBeHeader && score(line.Cells) > 0 && !IsComment(line)) is { } known)
        {
            return known;
        }

        // Words above the first rule are a header that we do not know.
        List<TableLine> lines = [.. top.Where(line => !line.IsComment)];
        int first = lines.FindIndex(line => IsRule(line, isSheet));
        if (first > 0)
        {
            var above = lines[first - 1];
            bool isMostlyFilled = above.Cells.Count(cell => cell.Trim() != "") * 2 > lines[first].Cells.Length;
            return isMostlyFilled ? above : null;
        }

        // Where no line looks like a rule, a text file of several columns and lines starts with its header.
        return first < 0 && !isSheet && lines is [{ Cells.Length: > 1 }, _, ..] ? lines[0] : null;
    }

    public static bool IsRule(TableLine line, bool isSheet) =>
        line.LooksLikeRule || (!isSheet && Array.Exists(line.Cells, Words.IsPeerList));

    public static InputException Missing(Location place) => new(
        Codes.Header,
        $"there is no header above the rules: start with a line that names the columns, such as {Example}",
        place
    );
}
