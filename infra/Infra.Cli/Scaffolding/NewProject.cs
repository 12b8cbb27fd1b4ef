using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Infra.Cli.Output;
using Infra.Stacks.Writing;

namespace Infra.Cli.Scaffolding;

/// <summary>The files that <c>sgctl init</c> writes.</summary>
internal static partial class NewProject
{
    private const string Schema = "infra/settings.schema.json";

    private static readonly string[] Templates =
    [
        "Pulumi.yaml",
        "Pulumi.dev.yaml",
        "Pulumi.prod.yaml",
        "README.md",
        "config/rules.csv",
        "config/policy/public.csv",
        ProjectLibraries.ProgramFile,
        "infra/Program.cs",
        "infra/Network.cs",
        "infra/.gitignore",
        "tests/Tests.csproj",
        "tests/NetworkTests.cs",
        "tests/.gitignore",
    ];

    private static readonly string[] TestPackages =
    [
        "Microsoft.NET.Test.Sdk",
        "Moq",
        "xunit",
        "xunit.runner.visualstudio",
    ];

    /// <summary>The sample rules of a new project, and of this repository's own.</summary>
    public static string[] Samples => [Embedded.Text("rules.csv.txt"), Embedded.Text("app.csv")];

    private static string TestReferences =>
        string.Join(
            "\n    ",
            from id in TestPackages
            select $"<PackageReference Include=\"{id}\" Version=\"{ProjectLibraries.VersionOf(id)}\" />"
        );

    public static void Write(FileChanges files)
    {
        ProjectLibraries.Write(files);
        // The usual .gitignore of .NET leaves packages out.
        files.Write("packages/.gitignore", "!*.nupkg\n");
        WriteSchema(files);
        foreach (string path in Templates)
        {
            // A repository that exists keeps its README.
            if (path != "README.md" || !files.Exists(path))
            {
                files.Write(path, Template(path).Replace("@NAME@", NameOf(files.Root), StringComparison.Ordinal));
            }
        }
    }

    public static string Template(string path) =>
        Embedded
            .Text($"{Path.GetFileName(path).TrimStart('.')}.txt")
            .Replace("@LIBRARIES@", ProjectLibraries.OwnReference, StringComparison.Ordinal)
            .Replace("@TEST_PACKAGES@", TestReferences, StringComparison.Ordinal);

    /// <summary>Stages the tool's libraries and schema.</summary>
    public static void Upgrade(FileChanges files)
    {
        ProjectLibraries.Upgrade(files);
        WriteSchema(files);
    }

    /// <summary>The folder's name, as far as Pulumi takes it for a project's and YAML for a text.</summary>
    private static string NameOf(string root)
    {
        string folder = new DirectoryInfo(root).Name;
        string name = NotInName().Replace(folder, "-").Trim('-', '.');
        name = name[..Math.Min(name.Length, 80)];

        // Two folders whose names are in another script must not end up as one project.
        if (!Ascii.IsValid(folder) || name == "")
        {
            name = $"{name}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(folder)))[..6]}";
        }

        // Settings under a provider's name are the provider's.
        bool isPlain =
            char.IsAsciiLetter(name[0])
            && name.ToLowerInvariant() is not ("aws" or "pulumi" or "true" or "false" or "null" or "yes" or "no");
        return isPlain ? name : $"groups-{name.TrimStart('-')}";
    }

    private static void WriteSchema(FileChanges files) => files.Write(Schema, Embedded.Text(Path.GetFileName(Schema)));

    [GeneratedRegex("[^A-Za-z0-9_.-]+")]
    private static partial Regex NotInName();
}
