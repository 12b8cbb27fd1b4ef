using Infra.Core.Spec;

namespace Infra.Core.Planning.Checks;

/// <summary>Checks names, descriptions and tags against what EC2 accepts.</summary>
internal static class AwsText
{
    private const string Marks = "._-:/()#,@[]+=&;{}!$*";

    public static void Check(string what, string? text, Location? place, DiagnosticBag diagnostics)
    {
        // A plain loop: compiling a vectorised search takes longer than a small stack spends here.
        int index = 0;
        while (
            index < text?.Length
            && (char.IsAsciiLetterOrDigit(text[index]) || text[index] == ' ' || Marks.Contains(text[index]))
        )
        {
            index++;
        }

        if (index < text?.Length)
        {
            System.Text.Rune.DecodeFromUtf16(text.AsSpan(index), out var character, out _);
            diagnostics.Error(
                Codes.Text,
                place,
                $"the {what} {Wording.Quote(text)} has the character \"{character}\" (U+{character.Value:X4}), which "
                    + $"EC2 refuses: use a-z, A-Z, 0-9, spaces and {Marks}"
            );
        }
        else
        {
            CheckLength(what, text, place, diagnostics);
        }
    }

    public static void CheckLength(string what, string? text, Location? place, DiagnosticBag diagnostics)
    {
        if (text?.Length > 255)
        {
            diagnostics.Error(Codes.Text, place, $"the {what} has {text.Length} characters: shorten it to 255");
        }
    }

    /// <summary>Checks that the provider's default tags leave room for a resource's own.</summary>
    public static void CheckRoom(
        IReadOnlyDictionary<string, string> tags,
        ProviderSpec provider,
        Location? place,
        DiagnosticBag diagnostics
    )
    {
        int count = tags.Count + provider.DefaultTags.Keys.Count(key => !tags.ContainsKey(key));
        if (count > 50 && tags.Count <= 50)
        {
            diagnostics.Error(
                Codes.Tags,
                place,
                $"there are {count} tags with 'aws:defaultTags', and EC2 allows 50: remove some"
            );
        }
    }

    public static void CheckTags(IReadOnlyDictionary<string, string> tags, Location? place, DiagnosticBag diagnostics)
    {
        if (tags.Count > 50)
        {
            diagnostics.Error(Codes.Tags, place, $"there are {tags.Count} tags, and EC2 allows 50: remove some");
        }

        foreach (var (key, value) in tags)
        {
            string? problem =
                key.Length is 0 or > 128 ? "needs a key of 1 to 128 characters: change the key"
                : value.Length > 256 ? $"has a value of {value.Length} characters: shorten it to 256"
                : IsReserved(key) ? "starts with 'aws:', which is reserved: choose another key"
                : null;
            if (problem is not null)
            {
                diagnostics.Error(Codes.Tags, place, $"the tag {Wording.Quote(key)} {problem}");
            }
        }
    }

    public static bool IsReserved(string tagKey) => tagKey.StartsWith("aws:", StringComparison.OrdinalIgnoreCase);
}
