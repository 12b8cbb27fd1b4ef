namespace Infra.Core.Model;

/// <summary>Recognises the IDs of EC2 resources.</summary>
internal static class AwsId
{
    /// <summary>Whether the text is the prefix, a dash, and 8 to 17 hexadecimal digits.</summary>
    public static bool Is(string prefix, ReadOnlySpan<char> text)
    {
        if (!text.StartsWith(prefix) || text[prefix.Length..] is not ['-', .. var digits])
        {
            return false;
        }

        foreach (char digit in digits)
        {
            if (!char.IsAsciiHexDigitLower(digit))
            {
                return false;
            }
        }

        return digits.Length is >= 8 and <= 17;
    }

    public static string Require(string prefix, string text, string code) =>
        Is(prefix, text)
            ? text
            : throw new InputException(
                code,
                $"{Wording.Quote(text)} is not a valid ID: write one such as {prefix}-0123456789abcdef0"
            );
}
