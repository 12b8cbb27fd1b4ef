using System.Collections.Concurrent;
using System.Text.Json;
using Infra.Core.Code;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Stacks.Programs;

/// <summary>
/// Loads stacks with what their programs add. It builds a program of the user's own, and starts it with variables that
/// have <c>StackProgram.RunAsync</c> run it on mocks and write down its sets. Each is built once, and run once for
/// each stack.
/// </summary>
internal sealed class ProgramRunner(Surroundings surroundings) : IStackSource
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);
    private readonly ConcurrentDictionary<string, Lazy<ProgramBuild>> builds = [];
    private readonly ConcurrentDictionary<string, Lazy<(ProgramDescription, string? Digest)>> runs = [];

    public StackSpec Load(ProjectFiles files, string stack, PulumiConfig? config = null)
    {
        var spec = StackLoader.Load(files, stack, config);

        // A stack that 'adopt' is about to start has no file yet that a program could read.
        bool isDraft = files is not GitFiles && !File.Exists(files.FullPath(spec.Loaded.Places.File?.File ?? ""));
        if (isDraft || OwnProgram.Of(files) is not { } program)
        {
            return spec;
        }

        // Pulumi's values tell the program nothing new, unless the files hide some.
        bool filesSayAll = !spec.Loaded.HasEnvironment && !PulumiValues.SecretKeys(spec).Any();
        var given = filesSayAll || config?.Values is null ? null : config;
        string key = $"{(files as GitFiles)?.Revision.Id}|{files.Root}|{spec.Stack}|{given is null}";
        var run = runs.GetOrAdd(key, _ => new(() => Describe(files, program, spec.Stack, given)));
        var (description, digest) = run.Value;
        var whole = description.ApplyTo(() => StackLoader.Load(files, stack, config));
        return whole.With(whole.Loaded.Program with { Digest = digest });
    }

    private (ProgramDescription, string?) Describe(
        ProjectFiles files,
        OwnProgram program,
        string stack,
        PulumiConfig? config
    )
    {
        string? digest = program.IsBuilt ? null : ProgramSource.DigestOf(files, program);
        if (program.HasOldEntry)
        {
            const string Fix = "write StackProgram.RunAsync in place of Deployment.RunAsync";
            return (ProgramDescription.None(new ProgramDoubt(Fix, OwnProgram.OldEntry(files))), digest);
        }

        try
        {
            string root = files is GitFiles git ? git.Revision.OnDisk(files.Root) : files.Root;
            var build = builds.GetOrAdd(
                $"{files.Root}|{digest ?? root}",
                _ => new(() => ProgramBuild.Of(program, digest, files.Root, root, surroundings))
            );
            return (Run(build.Value, program, root, stack, config), digest);
        }
        catch (Exception problem) when (problem is InputException or IOException or UnauthorizedAccessException)
        {
            return (ProgramDescription.None(new ProgramDoubt(problem.Message, new(program.Path))), digest);
        }
    }

    private ProgramDescription Run(
        ProgramBuild build,
        OwnProgram program,
        string root,
        string stack,
        PulumiConfig? config
    )
    {
        if (build.Program is not { } start)
        {
            return ProgramDescription.None(build.Errors);
        }

        using var scratch = new Scratch();
        bool isAssembly = Path.GetExtension(start) == ".dll";
        string folder = Path.GetFullPath(new PulumiProject(new DiskFiles(root), new()).ProgramFolder, root),
            answer = scratch.At("description.json");
        var process = new OtherProgram(isAssembly ? "dotnet" : start, folder, Codes.UnseenCode, surroundings)
        {
            Limit = Limit,
        };

        // It needs no account, and must not take the mocks for a real engine.
        foreach (string name in surroundings.Variables.Keys.Where(name => name.Split('_')[0] is "AWS" or "PULUMI"))
        {
            process.Variables[name] = null;
        }

        foreach (var (name, value) in config is null ? [] : PulumiValues.Variables(config.Values!, config.SecretKeys))
        {
            process.Variables[name] = value;
        }

        process.Variables[MockRun.AnswerVariable] = answer;
        process.Variables[MockRun.RootVariable] = root;
        process.Variables[MockRun.SourceVariable] = build.SourceRoot;
        process.Variables[MockRun.StackVariable] = stack;
        var run = process.Read(isAssembly ? [start] : []);
        return File.Exists(answer) ? Read(answer, program) : NoAnswer(run, program);
    }

    private static ProgramDescription Read(string answer, OwnProgram program)
    {
        try
        {
            return DescriptionJson.Read<ProgramDescription>(File.ReadAllText(answer));
        }
        catch (JsonException)
        {
            const string Fix = "its libraries differ from this version of sgctl. Run 'sgctl init --upgrade'";
            return ProgramDescription.None(new ProgramDoubt(Fix, new(program.Path)));
        }
    }

    private static ProgramDescription NoAnswer(ProgramRun run, OwnProgram program)
    {
        string said = run.Log.Find(line => line.Trim() != "") is { } first ? $" ({Wording.Shorten(first, 200)})" : "";
        string why = $"it ended, or was stopped after {Limit.TotalMinutes} minutes, with no answer{said}. "
            + "It must start with StackProgram.RunAsync";
        return ProgramDescription.None(new ProgramDoubt(why, new(program.Path)));
    }
}
