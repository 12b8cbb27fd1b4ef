using System.Text;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Deploy.Runs;
using Infra.Stacks.Programs;

namespace Infra.Cli.Scaffolding;

/// <summary>Tells whether a project has the program that <c>sgctl init</c> writes, and builds it in that way.</summary>
internal static class StarterProgram
{
    public static Starter Starter => field ??= new(IsIn, ProjectLibraries.VersionOf("Pulumi.Aws"));

    private static bool IsIn(ProjectFiles files)
    {
        const string ProgramFile = ProjectLibraries.ProgramFile;
        if (OwnProgram.Of(files) is not null || new PulumiProject(files, new()).ProgramFile != ProgramFile)
        {
            return false;
        }

        // Build settings above it could give it other packages. 'global.json' only picks the SDK.
        string text = Encoding.UTF8.GetString(files.Read(ProgramFile, Limits.YamlBytes)).ReplaceLineEndings("\n");
        return text == NewProject.Template(ProgramFile)
            && ProgramSource.SettingsAbove(files, "infra").All(path => Path.GetFileName(path) == "global.json");
    }
}
