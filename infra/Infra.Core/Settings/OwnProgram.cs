using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Settings;

/// <summary>A project's .NET program, where that may do more than deploy the files and settings.</summary>
/// <param name="Path">Its project file, or the program that is built already.</param>
/// <param name="IsBuilt">Which of the two.</param>
/// <param name="Code">Its source files as one text, without comments and spaces.</param>
internal sealed partial record OwnProgram(string Path, bool IsBuilt, string Code)
{
    // All that a starter has ever said, in the form of Code. These only deploy the files.
    private static readonly string[] Starters =
    [
        "returnawaitPulumi.Deployment.RunAsync(StackProgram.Run);",
        "returnawaitDeployment.RunAsync(StackProgram.Run);",
        "returnawaitStackProgram.RunAsync(StackProgram.Run);",
        "publicstaticclassNetwork{publicstaticIDictionary<string,object?>Define(){"
            + "varargs=SecurityGroupSetArgs.FromStack();"
            + "vargroups=newSecurityGroupSet(\"security-groups\",args);returngroups.Outputs;}}"
            + "returnawaitStackProgram.RunAsync(Network.Define);",
    ];

    private static readonly ConditionalWeakTable<ProjectFiles, Lazy<OwnProgram?>> Found = [];

    /// <summary>Whether it starts with Pulumi's own entry point, and so cannot describe itself.</summary>
    public bool HasOldEntry => Code.Contains("Deployment.RunAsync") && !Code.Contains("StackProgram.RunAsync");

    public bool UsesLibraries => Code.Contains("SecurityGroupSet") || Code.Contains("StackProgram");

    /// <summary>Null for a starter's program, and for a project that has no .NET program.</summary>
    public static OwnProgram? Of(ProjectFiles files) => Found.GetValue(files, _ => new(() => Find(files))).Value;

    /// <summary>The files under a folder that a build could take: not its output, and nothing hidden.</summary>
    public static List<string> FilesUnder(ProjectFiles files, string folder, string pattern)
    {
        bool IsSource(string path) =>
            !System.IO.Path.GetRelativePath(files.FullPath(folder), files.FullPath(path))
                .Split(System.IO.Path.DirectorySeparatorChar)
                .Any(part => part is ['.', ..] or "bin" or "obj");
        return files.Match($"{folder}/**/{pattern}").FindAll(IsSource);
    }

    /// <summary>The line on which a project's program calls <c>Deployment.RunAsync</c>, if it does.</summary>
    public static Location? OldEntry(ProjectFiles files) =>
        (
            from path in Sources(files, new PulumiProject(files, new()).ProgramFolder)
            from line in Text(files, path).Split('\n').Index()
            where NoCode().Replace(line.Item, "").Contains("Deployment.RunAsync")
            select new Location(path, line.Index + 1)
        ).FirstOrDefault();

    public static string FolderOf(string path) => System.IO.Path.GetDirectoryName(path) is [_, ..] up ? up : ".";

    private static OwnProgram? Find(ProjectFiles files)
    {
        if (PulumiProject.TryRead(files) is not { } project)
        {
            return null;
        }

        if (project.Binary is { } binary)
        {
            return new(System.IO.Path.Combine(project.ProgramFolder, binary), IsBuilt: true, Code: "");
        }

        if (project.ProgramFile is not { } path)
        {
            return null;
        }

        var texts = Sources(files, project.ProgramFolder).Select(source => Text(files, source));
        string code = string.Concat(texts.Select(text => NoCode().Replace(text, "")));
        return Starters.Contains(code) ? null : new(path, IsBuilt: false, code);
    }

    private static List<string> Sources(ProjectFiles files, string folder) =>
        FilesUnder(files, folder, "*").FindAll(path => System.IO.Path.GetExtension(path) is ".cs" or ".fs" or ".vb");

    private static string Text(ProjectFiles files, string path) =>
        Encoding.UTF8.GetString(files.Read(path, Limits.RuleFileBytes)).TrimStart('\uFEFF');

    // Lines that are a comment or import a namespace, and spaces.
    [GeneratedRegex(@"^[ \t]*(//[^\r\n]*|using [\w.]+;)|\s", RegexOptions.Multiline)]
    private static partial Regex NoCode();
}
