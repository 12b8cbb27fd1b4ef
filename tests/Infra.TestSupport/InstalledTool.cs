namespace Infra.TestSupport;

/// <summary>sgctl as a user gets it: packed in a clone, and installed from that package outside the checkout.</summary>
public sealed class InstalledTool : IDisposable
{
    private readonly TempFolder folder = new();

    public InstalledTool()
    {
        // The sources are committed to a repository of their own, so that work in progress is packed too.
        string[] sources =
        [
            .. Directory.GetFiles(Checkout.Root),
            .. Directory.GetFiles(Checkout.At(".github"), "*", SearchOption.AllDirectories),
            .. Directory.GetFiles(Checkout.At("config"), "*", SearchOption.AllDirectories),
            .. Directory.GetFiles(Checkout.At("infra"), "*", SearchOption.AllDirectories),
        ];
        foreach (
            string path in sources
                .Select(file => Path.GetRelativePath(Checkout.Root, file))
                .Where(path => !path.Split(Path.DirectorySeparatorChar).Intersect(["bin", "obj", ".git"]).Any())
        )
        {
            folder.Write($"origin/{path}", File.ReadAllBytes(Checkout.At(path)));
        }

        var origin = new Shell(folder.At("origin"));
        origin.Git("init");
        origin.Git("add", ".");
        origin.Git("commit", "-m", "Sources");
        origin.Git("clone", new Uri(origin.Folder).AbsoluteUri, folder.At("clone"));
        var clone = new Shell(folder.At("clone"));
        foreach (string project in new[] { "infra/Infra.Cli", "infra/Infra.Core" })
        {
            // The analyzers have passed in the build of the tests, and would take half of the time.
            clone
                .Run("dotnet", "pack", project, "-o", Packages, "-p:RunAnalyzers=false", "--disable-build-servers")
                .Expect();
        }

        clone
            .Run(
                "dotnet",
                "tool",
                "install",
                "SecurityGroups.Cli",
                "--source",
                Packages,
                "--tool-path",
                folder.At("tools")
            )
            .Expect();
    }

    public string Packages => folder.At("packages");

    public string Program => folder.At("tools/sgctl");

    public void Dispose() => folder.Dispose();
}
