using System.Text;
using System.Text.Unicode;

namespace Infra.Core.Reading.Files;

/// <summary>Decoded text, with the encoding that writes it back as it was. Every reader decodes here.</summary>
internal sealed record TextFile(string Text, Encoding Encoding, bool HasMark)
{
    // UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
    private static readonly Encoding[] Marked =
    [
        new UTF32Encoding(false, true, true),
        new UTF32Encoding(true, true, true),
        new UTF8Encoding(true, true),
        new UnicodeEncoding(false, true, true),
        new UnicodeEncoding(true, true, true),
    ];

    public static TextFile Decode(byte[] bytes, string path, DiagnosticBag diagnostics)
    {
        var marked = Array.Find(Marked, encoding => bytes.AsSpan().StartsWith(encoding.Preamble));
        var body = bytes.AsSpan(marked?.Preamble.Length ?? 0);
        var encoding = marked ?? Guess(body, path, diagnostics);
        string text;
        try
        {
            text = encoding.GetString(body);
        }
        catch (DecoderFallbackException problem)
        {
            var lenient = Encoding.GetEncoding(encoding.CodePage);
            int line = LineAt(lenient.GetString(body[..Math.Clamp(problem.Index, 0, body.Length)]));
            throw new InputException(
                Codes.Syntax,
                $"the text is not valid {encoding.WebName}: save the file again as UTF-8",
                new Location(path, line)
            );
        }

        int marker = text.StartsWith("<<<<<<< ", StringComparison.Ordinal)
            ? 0
            : text.IndexOf("\n<<<<<<< ", StringComparison.Ordinal);
        if (marker >= 0)
        {
            throw new InputException(
                Codes.Syntax,
                "the file holds a merge conflict: keep one side, and remove the markers",
                new Location(path, LineAt(text.AsSpan(0, marker + 1)))
            );
        }

        return text.IndexOf('\0') is >= 0 and var nul
            ? throw new InputException(
                Codes.Syntax,
                "the file holds binary data: save it as UTF-8 text",
                new Location(path, LineAt(text.AsSpan(0, nul)))
            )
            : new TextFile(text, encoding, marked is not null);
    }

    /// <summary>A JSON file's content as UTF-8 with no mark. One that is so already is not copied.</summary>
    public static byte[] ToUtf8(byte[] bytes, string path, DiagnosticBag diagnostics)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            throw new InputException(
                Codes.Syntax,
                "this is an archive, and not JSON: for a binary Terraform plan, give the output of 'terraform show "
                    + $"-json {path}'",
                new Location(path)
            );
        }

        return bytes is [(byte)'{', not 0, ..] && Utf8.IsValid(bytes)
            ? bytes
            : Encoding.UTF8.GetBytes(Decode(bytes, path, diagnostics).Normalised);
    }

    /// <summary>The text with line feeds alone, and without the marks that DOS or a second save leave.</summary>
    public string Normalised =>
        Text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    public byte[] Encode() => [.. HasMark ? Encoding.Preamble : [], .. Encoding.GetBytes(Text)];

    private static Encoding Guess(ReadOnlySpan<byte> bytes, string path, DiagnosticBag diagnostics)
    {
        // UTF-16 with no mark: ASCII text then has a zero in every other byte.
        if (bytes is [not 0, 0, not 0, 0, ..] or [0, not 0, 0, not 0, ..])
        {
            return new UnicodeEncoding(bigEndian: bytes[0] == 0, true, true);
        }

        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        // A code page is not marked. All that decides traffic is ASCII, which they share, so only labels can suffer.
        var western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        int line = LineAt(western.GetString(bytes[..bytes.IndexOfAnyExceptInRange((byte)0, (byte)127)]));
        diagnostics.Warn(
            Codes.CodePage,
            new Location(path, line),
            "the file is not Unicode and was read as Windows-1252, which may garble names and tags: save it as UTF-8"
        );
        return western;
    }

    private static int LineAt(ReadOnlySpan<char> before) =>
        1 + before.Count('\n') + before.Count('\r') - before.Count("\r\n");
}
