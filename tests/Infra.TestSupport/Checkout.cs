namespace Infra.TestSupport;

/// <summary>Paths in the checkout that the tests were built from.</summary>
public static class Checkout
{
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string At(string path) => Path.GetFullPath(Path.Combine(Root, path));

    public static string Fixture(string path) => At($"tests/fixtures/{path}");

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Infra.sln")) ? folder.FullName : Find(folder.Parent!);
}
