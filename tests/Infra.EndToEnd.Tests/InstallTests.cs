using System.IO.Compression;

namespace Infra.EndToEnd.Tests;

public class InstallTests
{
    [LongFact]
    public void The_packed_tool_installs_and_previews_a_new_project()
    {
        using var tool = new InstalledTool();
        using var folder = new TempFolder();
        var shell = new Shell(folder.Path);
        shell.Run(tool.Program, "init", "groups").Expect();
        Assert.Contains(
            "db ingress tcp 5432 5432 web",
            Listing.Of(
                shell.Run(tool.Program, "preview", "--project", "groups", "--stack", "dev", "--json").Expect().Json
            )
        );

        string[] packages = Directory.GetFiles(tool.Packages);
        Assert.Equal(2, packages.Length);
        Assert.All(
            packages,
            path =>
            {
                using var package = ZipFile.OpenRead(path);
                Assert.Subset(
                    package.Entries.Select(entry => entry.FullName).ToHashSet(),
                    new HashSet<string> { "README.md", "LICENSE" }
                );
            }
        );
    }
}
