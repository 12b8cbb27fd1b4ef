using System.Text;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Operations.Deploying;

namespace Infra.Cli.Scaffolding;

/// <summary>Tells the program that <c>sgctl init</c> writes from one of the user's own.</summary>
internal static class StarterProgram
{
    private static readonly string[] OwnFiles = [ProjectLibraries.ProgramFile, "infra/Program.cs"];

    // MSBuild takes these from the project's folder, and from each folder above it.
    private static readonly string[] BuildSettings =
    [
        "Directory.Build.props",
        "Directory.Build.targets",
        "Directory.Packages.props",
    ];

    public static Starter Starter => field ??= new(IsIn, ProjectLibraries.VersionOf("Pulumi.Aws"));

    private static bool IsIn(ProjectFiles files)
    {
        string Text(string path) =>
            Encoding.UTF8.GetString(files.Read(path, Limits.YamlBytes)).ReplaceLineEndings("\n");
        var project = new PulumiProject(files, new());
        return !project.HasBinary
            && files.FullPath($"{project.ProgramFolder}/.") == files.FullPath("infra")
            && Sources(files).SequenceEqual(OwnFiles)
            && OwnFiles.All(path => Text(path) == NewProject.Template(path))
            && !HasBuildSettings(new DirectoryInfo(files.FullPath("infra")));
    }

    private static IEnumerable<string> Sources(ProjectFiles files) =>
        files
            .Match("infra/**/*.cs*")
            .Where(path => Path.GetExtension(path) is ".cs" or ".csproj" && path.Split('/')[1] is not ("bin" or "obj"));

    private static bool HasBuildSettings(DirectoryInfo? folder) =>
        folder is not null
        && (
            BuildSettings.Any(name => File.Exists(Path.Combine(folder.FullName, name)))
            || HasBuildSettings(folder.Parent)
        );
}
