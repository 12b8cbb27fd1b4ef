namespace Infra.Cli.Output;

/// <summary>Reads the templates, styles and scripts that are built into the tool.</summary>
internal static class Embedded
{
    public static string[] Names => typeof(Embedded).Assembly.GetManifestResourceNames();

    public static byte[] Bytes(string name)
    {
        using var stream = typeof(Embedded).Assembly.GetManifestResourceStream(name)!;
        return Core.Spec.DiskFiles.ReadAll(stream, name, int.MaxValue);
    }

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Embedded).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
