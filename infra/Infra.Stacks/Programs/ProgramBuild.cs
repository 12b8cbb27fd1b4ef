using Infra.Core.Code;
using Infra.Core.Settings;

namespace Infra.Stacks.Programs;

/// <summary>A program that is ready to run, or the reasons why it does not build.</summary>
/// <param name="Program">The full path of what to start.</param>
/// <param name="SourceRoot">The project's folder at the time of the build. The program's places start there.</param>
/// <param name="Errors">The compiler's errors.</param>
internal sealed record ProgramBuild(string? Program, string SourceRoot, List<ProgramDoubt> Errors)
{
    public const string DoesNotBuild = "it does not build: ";

    private const string Note = "sgctl-source-root";

    // One for the work tree, one for the revision that it is compared with, and one for an edit that is taken back.
    private const int BuildsKept = 3;

    /// <summary>Builds the program, unless one of the last builds is of the same source.</summary>
    /// <param name="program">The program.</param>
    /// <param name="digest">Names its source. With none, <c>dotnet</c> is left to tell what has changed.</param>
    /// <param name="home">The project's folder in the work tree. Builds are kept in its program's <c>obj</c>.</param>
    /// <param name="root">The project's folder with the source to build: the same, or that of a revision.</param>
    /// <param name="surroundings">Where <c>dotnet</c> is found.</param>
    public static ProgramBuild Of(
        OwnProgram program,
        string? digest,
        string home,
        string root,
        Surroundings surroundings
    )
    {
        if (program.IsBuilt)
        {
            return new(Path.GetFullPath(program.Path, root), root, []);
        }

        string folder = OwnProgram.FolderOf(program.Path);
        bool mayKeep = digest is not null && Directory.Exists(Path.Combine(home, folder));
        string builds = Path.Combine(mayKeep ? home : root, folder, "obj", "sgctl"),
            output = Path.Combine(builds, digest ?? "latest"),
            note = Path.Combine(output, Note);
        if (digest is null || !File.Exists(note))
        {
            string which = root == home ? program.Path : $"the earlier {program.Path}";
            surroundings.Log.WriteLine($"Building {which}, to see its rules.");
            var dotnet = new OtherProgram("dotnet", root, Codes.UnseenCode, surroundings);
            var run = dotnet.Show(["build", program.Path, "--output", output, "-nodeReuse:false"], _ => { });
            if (!run.Succeeded)
            {
                return new(null, root, ErrorsOf(run, program, root));
            }

            File.WriteAllText(note, root);
        }

        Directory.SetLastWriteTimeUtc(output, DateTime.UtcNow);
        var older = new DirectoryInfo(builds).GetDirectories().OrderByDescending(build => build.LastWriteTimeUtc);
        older.Skip(BuildsKept).ToList().ForEach(build => build.Delete(recursive: true));
        return new(StartOf(output, program), File.ReadAllText(note), []);
    }

    // The assembly may have another name than its project, and a project that it refers to may be a program too.
    private static string StartOf(string output, OwnProgram program)
    {
        const string Ending = ".runtimeconfig.json";
        return Directory.GetFiles(output, $"*{Ending}") is [var only]
            ? $"{only[..^Ending.Length]}.dll"
            : Path.Combine(output, $"{Path.GetFileNameWithoutExtension(program.Path)}.dll");
    }

    private static List<ProgramDoubt> ErrorsOf(ProgramRun run, OwnProgram program, string root)
    {
        var errors = BuildErrors.In(run.Log, root).DefaultIfEmpty(run.Log.LastOrDefault() ?? "'dotnet build' failed");
        return [.. errors.Select(error => new ProgramDoubt($"{DoesNotBuild}{error}", new(program.Path), Breaks: true))];
    }
}
