namespace Infra.Core.Model;

/// <summary>The short names by which a stack knows its groups and other resources. They ignore letter case.</summary>
internal static class Key
{
    private const int MaxLength = 128;

    /// <summary>The key of the VPC's default group.</summary>
    public const string Default = "default";

    public static string Parse(string text)
    {
        string key = text.ToLowerInvariant();
        return IsValid(key) && text.All(char.IsAscii)
            ? key
            : throw new InputException(
                Codes.Key,
                $"{Wording.Quote(text)} cannot be a key: use letters, digits, '-', '_' and '.', and no ID or reserved "
                    + $"word, as in '{From(text)}'"
            );
    }

    // A key must never read as another kind of peer, or as an empty cell.
    public static bool IsValid(string key) =>
        key.Length is > 0 and <= MaxLength
        && char.IsAsciiLetterOrDigit(key[0])
        && key.All(IsKeyCharacter)
        && key[^1] != '.'
        && key.Any(char.IsAsciiLetter)
        && !LooksLikeAddress(key)
        && key is not ("self" or "null" or "none" or "nil" or "nan" or "true" or "false")
        && !AwsId.Is("sg", key)
        && !AwsId.Is("pl", key);

    public static bool LooksLikeAddress(string text) =>
        text.Contains(':') || text.Contains('/') || (text.Contains('.') && char.IsAsciiDigit(text[0]));

    /// <summary>The valid key that is nearest to free text, such as a group's name in AWS.</summary>
    public static string From(string text)
    {
        string dashed = string.Concat(text.ToLowerInvariant().Select(c => IsKeyCharacter(c) ? c : '-'));
        string key = string.Join('-', dashed.Split('-', StringSplitOptions.RemoveEmptyEntries)).Trim('.', '_', '-');
        key = key[..Math.Min(key.Length, MaxLength - 32)].TrimEnd('.');
        return IsValid(key) ? key : $"group-{key}".TrimEnd('-');
    }

    private static bool IsKeyCharacter(char c) =>
        char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c is '-' or '_' or '.';
}
