using System.Text;
using System.Text.Json;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;
using Semver;

namespace Infra.Deploy.Engine;

/// <summary>A stack of the backend, by its full name.</summary>
internal sealed record ListedStack(string Name, int Resources, bool IsSelected);

/// <summary>The user's <c>pulumi</c>, in a project's folder. Every call of it goes through here.</summary>
internal sealed class PulumiCli
{
    public const string Again = "run the same command again to continue";

    /// <summary>For commands that only read. They mostly wait for the backend.</summary>
    public static readonly ParallelOptions SeveralAtOnce = new() { MaxDegreeOfParallelism = 8 };

    private readonly OtherProgram program;
    private readonly string root;
    private readonly IUser? user;

    /// <param name="root">The project's folder.</param>
    /// <param name="surroundings">The environment and the log.</param>
    /// <param name="user">Is asked for the passphrase, where Pulumi lacks it.</param>
    public PulumiCli(string root, Surroundings surroundings, IUser? user = null)
    {
        (this.root, this.user, Surroundings) = (root, user, surroundings);
        program = new OtherProgram("pulumi", root, Codes.Pulumi, surroundings);
        PulumiVariables.Withheld(surroundings).ForEach(name => program.Variables[name] = null);

        // Every command is given its stack. This variable would only hide which one the user has selected.
        program.Variables["PULUMI_STACK"] = null;
    }

    public Surroundings Surroundings { get; }

    /// <summary>The warnings that the user has seen. The program repeats those of the files in each run.</summary>
    public HashSet<string> Shown { get; } = [];

    public PulumiProject Project => field ??= new(new DiskFiles(root), new());

    /// <summary>Sets a variable for the runs that follow, or with null takes it away.</summary>
    public void Set(string variable, string? value) => program.Variables[variable] = value;

    public ProgramRun Read(params string[] arguments) =>
        WithPassphrase(() => program.Read([.. arguments, "--non-interactive"]));

    public ProgramRun Show(params string[] arguments) =>
        WithPassphrase(() =>
            program.Show([.. arguments, "--non-interactive"], new PulumiLog(Surroundings.Log.WriteLine, Shown).Add)
        );

    /// <summary>Gives a run that succeeded, and turns any other into its cause and fix.</summary>
    public ProgramRun Require(string command, ProgramRun run, string stack) =>
        run.Succeeded ? run : throw new InputException(Codes.Pulumi, $"{Explain(command, run, stack)} {Again}");

    /// <summary>The stacks of all projects. Null where Pulumi cannot list them, such as for lack of rights.</summary>
    public List<ListedStack>? TryAllStacks() => Failure.AsDefault(() => Stacks("--all"));

    /// <summary>The address of the backend. Null where Pulumi does not say, such as before a login.</summary>
    public string? Backend() =>
        Failure.AsDefault(() =>
            JsonFile.Read(Read("whoami", "--json").Output, "pulumi whoami", "a user", json => json.Text("url"))
        );

    /// <summary>Whether the backend is Pulumi Cloud, which has keys of its own for a stack's secrets.</summary>
    public bool IsCloud() => Backend()?.Split("://")[0] is "https" or "http";

    /// <summary>The stack that a plain <c>pulumi up</c> in this project goes to, if one is selected.</summary>
    public string? SelectedStack() => Stacks().Find(stack => stack.IsSelected)?.Name;

    public JsonElement Outputs(string stack)
    {
        var run = Read("stack", "output", "--json", $"--stack={stack}");
        return run.Succeeded
            ? JsonFile.Read(run.Output, "pulumi stack output", "a stack's outputs", json => json.Clone())
            : throw new InputException(
                Codes.Pulumi,
                $"the outputs of {stack} cannot be read ({PulumiLog.Cause(run)}): check the stack's name, and sign in"
            );
    }

    // A CLI before 3.219 ignores the project's line.
    public void CheckVersion()
    {
        if (Project.Root["requiredPulumiVersion"] is not { } required)
        {
            return;
        }

        string printed = Encoding.UTF8.GetString(Require("version", program.Read("version"), "").Output).Trim();
        bool fits =
            SemVersion.TryParse(printed, SemVersionStyles.Any, out var version)
            && (
                SemVersionRange.TryParseNpm(required.Text(), true, out var range)
                    ? range.Contains(version)
                    : version.ComparePrecedenceTo(new SemVersion(3, 219)) >= 0
            );
        if (!fits)
        {
            throw new InputException(
                Codes.Pulumi,
                $"the project needs Pulumi {required.Text()}, and this one is {Wording.Quote(printed)}: install a "
                    + "version that fits",
                required.Location
            );
        }
    }

    /// <summary>
    /// Makes sure that Pulumi has a passphrase for a new stack, and that it is not empty. Pulumi takes an empty one
    /// with no warning, and a pipeline sets an empty one wherever its secret is missing.
    /// </summary>
    public void RequireNewPassphrase()
    {
        if (Passphrase() is { Length: > 0 })
        {
            return;
        }

        string? chosen = user?.AskSecret("Choose a passphrase for the stack's secrets:");
        if (string.IsNullOrEmpty(chosen))
        {
            throw new InputException(
                Codes.Pulumi,
                "a new stack here encrypts its secrets with a passphrase, and that is empty or not set: set "
                    + $"{PulumiVariables.Passphrase}, or name a key as 'secretsprovider' in the stack's file. Then "
                    + Again
            );
        }

        if (user!.AskSecret("The same again:") != chosen)
        {
            throw new InputException(Codes.Pulumi, $"the two passphrases differ: {Again}");
        }

        Set(PulumiVariables.Passphrase, chosen);
    }

    private static bool LacksPassphrase(ProgramRun run) => !run.Succeeded && run.Said("passphrase must be set");

    private List<ListedStack> Stacks(params string[] options)
    {
        var run = Require("stack ls", Read(["stack", "ls", .. options, "--json", "--fully-qualify-stack-names"]), "");
        static ListedStack Listed(JsonElement stack) =>
            new(stack.RequiredText("name"), stack.Number("resourceCount") ?? 0, stack.Flag("current"));
        return JsonFile.Read(run.Output, "pulumi stack ls", "a list of stacks", list =>
            list.EnumerateArray().Select(Listed).ToList()
        );
    }

    // As in Pulumi, the variable comes before the file, even where it is empty.
    private string? Passphrase()
    {
        if (program.Variable(PulumiVariables.Passphrase) is { } given)
        {
            return given;
        }

        var files = new DiskFiles(root);
        return Surroundings.Variable(PulumiVariables.PassphraseFile) is { } path && files.Exists(path)
            ? Encoding.UTF8.GetString(files.Read(path, Limits.YamlBytes)).Trim()
            : null;
    }

    // Pulumi asks for nothing under --non-interactive, and it would ask anew in each of our runs.
    private ProgramRun WithPassphrase(Func<ProgramRun> start)
    {
        var run = start();
        if (!LacksPassphrase(run) || user?.AskSecret("The stack's passphrase:") is not { } passphrase)
        {
            return run;
        }

        Set(PulumiVariables.Passphrase, passphrase);
        return start();
    }

    private string Explain(string command, ProgramRun run, string stack)
    {
        if (run.WasInterrupted)
        {
            return run.ExitCode == 0
                ? $"sgctl was interrupted, and 'pulumi {command}' had run to its end by then:"
                : $"'pulumi {command}' was interrupted:";
        }

        if (StackLock.Describe(run) is { } held)
        {
            return $"{held}. If no other deployment is running, as after a kill, run 'pulumi cancel --stack "
                + $"{Shell.Quote(stack)}'. Then";
        }

        if (run.Said("no stack named"))
        {
            return $"Pulumi has no stack {stack}: check the backend and the organization, or let 'sgctl deploy' create "
                + "it. Then";
        }

        if (LacksPassphrase(run))
        {
            return "this backend encrypts secrets with a passphrase, and there is no terminal to ask for it: set "
                + $"{PulumiVariables.Passphrase}, and";
        }

        if (run.Said(": EOF") && EmptyAttributes() is [_, ..] files)
        {
            return "a run was killed while it saved the state, and left an empty file that Pulumi cannot read. It "
                + $"holds none of the state: run rm {string.Join(' ', files.Select(Shell.Quote))} and then";
        }

        if (BuildErrors.In(run.Log.SkipWhile(line => line != "Diagnostics:"), root) is [_, ..] errors)
        {
            return $"the program does not build ({string.Join("; ", errors)}): fix that, and";
        }

        string cause = PulumiLog.Cause(run) is { Length: > 0 } said ? $" ({said})" : "";
        return $"'pulumi {command}' failed with exit code {run.ExitCode}{cause}: fix the cause, and";
    }

    // A local backend keeps the size and the checksum of each file in a second one.
    private List<string> EmptyAttributes()
    {
        if (Backend()?.Split('?')[0].Split("://", 2) is not ["file", var path])
        {
            return [];
        }

        string folder = path is ['~', .. var rest] ? Surroundings.Variable("HOME") + rest : path;
        var state = new DirectoryInfo(Path.Combine(root, folder, ".pulumi"));
        var files = state.Exists ? state.EnumerateFiles("*.attrs", SearchOption.AllDirectories) : [];
        return [.. files.Where(file => file.Length == 0).Select(file => file.FullName)];
    }
}
