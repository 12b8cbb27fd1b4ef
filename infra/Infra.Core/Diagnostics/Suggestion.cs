namespace Infra.Core.Diagnostics;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Suggestion
{
    /// <summary>A fix that names the nearest candidate, or <paramref name="otherwise"/> where none is near.</summary>
    public static string Fix(string word, IEnumerable<string> candidates, string otherwise) =>
        Nearest(word, candidates) is { } nearest ? $"did you mean '{nearest}'?" : otherwise;

    public static string? Nearest(string word, IEnumerable<string> candidates, int? within = null)
    {
        int limit = within ?? Math.Clamp(word.Length / 3, 1, 3);
        string lower = word.ToLowerInvariant();
        return candidates
            .Where(candidate => Math.Abs(candidate.Length - word.Length) <= limit)
            .Select(candidate => (Word: candidate, Edits: Edits(lower, candidate.ToLowerInvariant())))
            .Where(match => match.Edits <= limit)
            .OrderBy(match => match.Edits)
            .ThenBy(match => match.Word, StringComparer.Ordinal)
            .Select(match => match.Word)
            .FirstOrDefault();
    }

    // Two swapped letters count as one edit: it is the commonest slip, and in short keys it decides the answer.
    private static int Edits(string a, string b)
    {
        int[] older = new int[b.Length + 1],
            last = [.. Enumerable.Range(0, b.Length + 1)],
            row = [.. older];
        for (int i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(last[j], row[j - 1]) + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }

            (older, last, row) = (last, row, older);
        }

        return last[b.Length];
    }
}
