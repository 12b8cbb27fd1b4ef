namespace Infra.TestSupport;

/// <summary>A folder for one test, which may hold a project.</summary>
public sealed class TempFolder : IDisposable
{
    // Outside git, sgctl looks for other projects beside its own. So no two tests share a parent folder.
    private readonly DirectoryInfo parent = Directory.CreateTempSubdirectory("sgctl-test-");

    public TempFolder() => Path = parent.CreateSubdirectory("folder").FullName;

    public string Path { get; }

    /// <summary>A project with a dev stack. Settings are written without indentation or the project's name.</summary>
    public static TempFolder Project(string settings = "", string? rules = null)
    {
        var folder = new TempFolder();
        folder.Write("Pulumi.yaml", "name: security-groups\nruntime: dotnet\n");
        folder.Stack(settings, rules);
        return folder;
    }

    /// <summary>Writes the dev stack, whose first setting is on line 2, and its rules.csv if there are rules.</summary>
    public void Stack(string settings, string? rules = null)
    {
        var lines = $"{settings}\n{(rules is null ? "" : "ruleFiles: [rules.csv]")}"
            .Split('\n')
            .Where(line => line != "");
        Write(
            "Pulumi.dev.yaml",
            "config:\n"
                + string.Concat(
                    lines.Select(line =>
                        line[0] is ' ' or '#' || line.StartsWith("aws:", StringComparison.Ordinal)
                            ? $"  {line}\n"
                            : $"  security-groups:{line}\n"
                    )
                )
        );
        if (rules is not null)
        {
            Write("rules.csv", rules);
        }
    }

    public string At(string name) => System.IO.Path.Combine(Path, name);

    public string Read(string name) => File.ReadAllText(At(name));

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(At(name))!);
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }

    public void Replace(string name, string old, string replacement) =>
        Write(
            name,
            Read(name).Contains(old)
                ? Read(name).Replace(old, replacement)
                : throw new InvalidOperationException($"{name} does not hold {old}")
        );

    public void CopyFrom(string source, string into = "")
    {
        foreach (string file in Directory.EnumerateFiles(source, "*", SearchOption.AllDirectories))
        {
            Write(System.IO.Path.Combine(into, System.IO.Path.GetRelativePath(source, file)), File.ReadAllBytes(file));
        }
    }

    /// <summary>Every path with its content, to show that nothing changed. Terraform's plugins are left out.</summary>
    public string[] Snapshot() =>
        [
            .. Directory
                .EnumerateFileSystemEntries(Path, "*", SearchOption.AllDirectories)
                .Where(entry => !entry.Split(System.IO.Path.DirectorySeparatorChar).Contains(".terraform"))
                .Order(StringComparer.Ordinal)
                .Select(entry => File.Exists(entry) ? $"{entry}: {File.ReadAllText(entry)}" : entry),
        ];

    public void Dispose()
    {
        // Git makes its objects read-only, and Windows does not delete those.
        foreach (
            string file in OperatingSystem.IsWindows() ? Directory.GetFiles(Path, "*", SearchOption.AllDirectories) : []
        )
        {
            File.SetAttributes(file, FileAttributes.Normal);
        }

        parent.Delete(recursive: true);
    }
}
