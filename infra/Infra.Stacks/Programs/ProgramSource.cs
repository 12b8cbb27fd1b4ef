using System.Security.Cryptography;
using System.Xml;
using System.Xml.Linq;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Review;

namespace Infra.Stacks.Programs;

/// <summary>
/// Finds the files that go into the build of a program: those in its folder, the build settings above that, and
/// whatever a project file takes from elsewhere. While they are the same, an earlier build still holds.
/// </summary>
internal sealed class ProgramSource
{
    private static readonly string[] BuildSettings =
    [
        "Directory.Build.props",
        "Directory.Build.targets",
        "Directory.Packages.props",
        "global.json",
    ];

    private readonly SortedSet<string> paths = new(StringComparer.Ordinal);
    private readonly HashSet<string> projects = [];
    private readonly ProjectFiles files;
    private bool isComplete = true;

    private ProgramSource(ProjectFiles files) => this.files = files;

    /// <summary>Names the content of those files. Null where one of them cannot be found or read.</summary>
    public static string? DigestOf(ProjectFiles files, OwnProgram program)
    {
        try
        {
            var source = new ProgramSource(files);
            source.AddProject(program.Path);
            return source.isComplete ? PlanDigest.Of(source.paths.Select(source.Line)) : null;
        }
        catch (Exception problem) when (problem is InputException or XmlException)
        {
            return null;
        }
    }

    /// <summary>The build settings that apply to a folder, up to the top of its repository.</summary>
    public static IEnumerable<string> SettingsAbove(ProjectFiles files, string folder) =>
        files.Above(folder, BuildSettings);

    private static bool IsProject(string path) => path.EndsWith("proj", StringComparison.Ordinal);

    // The files of a stack may be in the program's folder. They are read when it runs.
    private static bool IsOfStack(string path) =>
        Path.GetFileName(path).Split('.') is ["Pulumi", .., "yaml" or "yml" or "json"];

    // Git may have other line ends than the work tree.
    private string Line(string path)
    {
        byte[] bytes = [.. files.Read(path, Limits.JsonBytes).Where(one => one != '\r')];
        return $"{path} {Convert.ToHexString(SHA256.HashData(bytes))}";
    }

    private void AddProject(string path)
    {
        if (!projects.Add(path))
        {
            return;
        }

        string folder = OwnProgram.FolderOf(path);
        Add(path);
        paths.UnionWith(OwnProgram.FilesUnder(files, folder, "*").Where(inside => !IsOfStack(inside)));
        SettingsAbove(files, folder).ToList().ForEach(Add);
    }

    private void Add(string path)
    {
        bool isMsBuild = IsProject(path) || Path.GetExtension(path) is ".props" or ".targets";
        if (!paths.Add(path.Replace('\\', '/')) || !isMsBuild)
        {
            return;
        }

        var elements = XDocument.Load(new MemoryStream(files.Read(path, Limits.YamlBytes))).Descendants();
        var named = elements.Attributes().Where(attribute => attribute.Name.LocalName is "Include" or "Project");
        foreach (string item in named.SelectMany(list => list.Value.Split(';')))
        {
            string pattern = item.Trim().Replace("$(MSBuildThisFileDirectory)", "").Replace('\\', '/');
            if (pattern.Contains("$("))
            {
                isComplete = false;
            }
            else if (pattern.Contains("../") || IsProject(pattern))
            {
                var found = files.Match(Path.Combine(OwnProgram.FolderOf(path), pattern)).FindAll(files.Exists);
                found.FindAll(IsProject).ForEach(AddProject);
                found.ForEach(Add);
            }
        }
    }
}
