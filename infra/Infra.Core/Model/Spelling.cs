namespace Infra.Core.Model;

/// <summary>Compares our own words whatever their case and spacing: from_port, fromPort, From Port.</summary>
internal static class Spelling
{
    public static string Fold(string word)
    {
        Span<char> folded = word.Length <= 128 ? stackalloc char[128] : new char[word.Length];
        int length = 0;
        foreach (char c in word)
        {
            if (char.IsLetterOrDigit(c))
            {
                folded[length++] = char.ToLowerInvariant(c);
            }
        }

        return new string(folded[..length]);
    }

    public static bool Same(string left, string right) => Fold(left) == Fold(right);
}
