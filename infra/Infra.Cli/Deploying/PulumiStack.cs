using System.Text;
using Infra.Cli.Inputs;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Deploying;
using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;
using Semver;

namespace Infra.Cli.Deploying;

/// <summary>One stack, through the user's <c>pulumi</c>.</summary>
/// <param name="root">The project's folder.</param>
/// <param name="name">The stack's name, with any organisation.</param>
internal sealed class PulumiStack(string root, string name)
{
    public const string Again = "run the same command again, which goes on from here";
    private readonly OtherProgram pulumi = new("pulumi", root, Codes.Pulumi);

    public string Name => name;

    private string[] Selection => ["--stack", name, "--non-interactive"];

    /// <summary>
    /// Checks Pulumi's version, offers to create the stack, and gives Pulumi's own values of its settings.
    /// </summary>
    /// <param name="confirm">Asks the user. Null where nothing may be created.</param>
    public PulumiConfig Open(Func<string, bool>? confirm)
    {
        CheckVersion();
        string[] command = ["config", "--json", "--show-secrets", .. Selection];
        var run = pulumi.Read(command);
        if (run.Said("no stack named") && confirm?.Invoke($"Pulumi has no stack {name}. Create it?") == true)
        {
            Require("stack init", pulumi.Read("stack", "init", name, "--non-interactive"));
            run = pulumi.Read(command);
        }

        return ConfigJson.Read(
            new InputFile(PulumiPreview.WithoutBanner(Require("config", run).Output), "pulumi config")
        );
    }

    public PulumiState State() =>
        PulumiState.Read(
            Require("stack export", pulumi.Read(["stack", "export", .. Selection])).Output,
            "pulumi stack export",
            name[(name.LastIndexOf('/') + 1)..]
        );

    /// <summary>Names the file of the rules that the following runs import, or with null none.</summary>
    public void Import(string? file) => pulumi.Variables["SGCTL_LIVE_RULES"] = file;

    public ProgramRun Preview(string planFile, string[] options)
    {
        Console.Error.WriteLine($"Previewing {name} with Pulumi.");
        return pulumi.Read(["preview", "--json", "--save-plan", planFile, .. options, .. Selection]);
    }

    public void Up(UpRun up, string planFile, string[] options, Func<string, bool> confirm)
    {
        string[] command =
        [
            "up",
            "--yes",
            "--skip-preview",
            .. up.FollowsPlan ? ["--plan", planFile] : Array.Empty<string>(),
            "--suppress-outputs",
            .. options,
            .. up.Targets.SelectMany(urn => new[] { "--target", urn }),
            .. Selection,
        ];
        pulumi.Variables["PULUMI_SKIP_CHECKPOINTS"] = up.SkipsCheckpoints ? "true" : null;
        var run = pulumi.Show(command);
        if (
            StackLock.IsOrphaned(run)
            && confirm("A run on this computer was killed, and left the stack locked. Lift the lock?")
        )
        {
            Require("cancel", pulumi.Read(["cancel", "--yes", .. Selection]));
            run = pulumi.Show(command);
        }

        pulumi.Variables["PULUMI_SKIP_CHECKPOINTS"] = null;
        Require("up", run, isShown: true);
    }

    /// <summary>Forgets the operations that a killed run left open. It reads no resource.</summary>
    public void ClearPending(string stackUrn) =>
        Require(
            "refresh",
            pulumi.Read([
                "refresh",
                "--yes",
                "--skip-preview",
                "--clear-pending-creates",
                "--target",
                stackUrn,
                .. Selection,
            ])
        );

    /// <summary>Gives a run that succeeded, and turns any other into its cause and fix.</summary>
    public ProgramRun Require(string command, ProgramRun run, bool isShown = false)
    {
        string stack = Shell.Quote(name);
        string said =
            isShown || run.Log.Count == 0 ? "" : $" ({Wording.Shorten(string.Join(' ', run.Log).Trim(), 2000)})";
        return run.Succeeded
            ? run
            : throw new InputException(
                Codes.Pulumi,
                (
                    run.WasInterrupted ? $"'pulumi {command}' was interrupted:"
                    : StackLock.Describe(run) is { } held
                        ? $"{held}. If no other deployment is running, as after a kill, run 'pulumi cancel --stack "
                            + $"{stack}'. Then"
                    : run.Said("violates plan") || run.Said("not allowed by the plan")
                        ? "EC2 or the stack changed after the preview, and Pulumi refused to write over that:"
                    : run.Said("no stack named") ? $"Pulumi has no such stack: run 'pulumi stack init {stack}'. Then"
                    : $"'pulumi {command}' failed with exit code {run.ExitCode}{said}: mend the cause, and"
                ) + $" {Again}"
            );
    }

    // A CLI before 3.219 ignores the project's line.
    private void CheckVersion()
    {
        if (new PulumiProject(new DiskFiles(root), new()).Root["requiredPulumiVersion"] is not { } required)
        {
            return;
        }

        string printed = Encoding.UTF8.GetString(Require("version", pulumi.Read("version")).Output).Trim();
        bool isKnown = SemVersion.TryParse(printed, SemVersionStyles.Any, out var version);
        bool fits =
            isKnown
            && (
                SemVersionRange.TryParseNpm(required.Text(), true, out var range)
                    ? range.Contains(version!)
                    : version!.ComparePrecedenceTo(new SemVersion(3, 219)) >= 0
            );
        if (!fits)
        {
            throw new InputException(LiveMessages.PulumiTooOld(required.Text(), printed), required.Location);
        }
    }
}
