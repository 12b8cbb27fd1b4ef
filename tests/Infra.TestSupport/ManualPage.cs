namespace Infra.TestSupport;

/// <summary>Holds a page of the manual, or an expected file of the fixtures, to what the code gives.</summary>
public static class ManualPage
{
    private const string Update = "SGCTL_UPDATE_MANUAL";

    /// <summary>Throws at the first line that differs. On request it writes the page instead.</summary>
    public static void Is(string path, string expected)
    {
        if (Environment.GetEnvironmentVariable(Update) == "1")
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Checkout.At(path))!);
            File.WriteAllText(Checkout.At(path), expected);
        }

        string[] shown = [.. File.ReadAllText(Checkout.At(path)).Split('\n'), "(the end)"],
            real = [.. expected.Split('\n'), "(the end)"];
        int line = shown.AsSpan().CommonPrefixLength(real);
        if (line < Math.Min(shown.Length, real.Length))
        {
            throw new InvalidOperationException(
                $"{path}:{line + 1} is out of date. To write it anew, run the test with {Update}=1.\n"
                    + $"Page: {shown[line]}\nCode: {real[line]}"
            );
        }
    }
}
