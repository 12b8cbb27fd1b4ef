namespace Infra.Cli.Output;

/// <summary>The plain text forms that several commands share.</summary>
internal static class TextWriting
{
    /// <summary>Writes a title and its lines, or nothing where there are none.</summary>
    public static void WriteSection(this TextWriter text, string title, IEnumerable<string?> lines)
    {
        if (lines.OfType<string>().Select(Wording.Printable).ToList() is { Count: > 0 } all)
        {
            text.WriteLine($"{title}\n{string.Join('\n', all)}\n");
        }
    }
}
