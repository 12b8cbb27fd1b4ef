using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;

namespace Infra.Deploy.Engine;

/// <summary>What a preview printed, and the plan that it saved.</summary>
internal sealed record SavedPreview(PulumiPreview Preview, byte[] Plan);

/// <summary>One run of <c>pulumi up</c> or <c>pulumi destroy</c>.</summary>
/// <param name="Mode">Which of them, and whether it refreshes.</param>
/// <param name="Plan">A saved plan. Pulumi then refuses any step that it does not have.</param>
/// <param name="Targets">The only resources to look at. None means all.</param>
/// <param name="SkipsCheckpoints">Saves the state once, at the end.</param>
internal sealed record UpRun(DeployMode Mode, byte[]? Plan, List<string> Targets, bool SkipsCheckpoints = false)
{
    /// <summary>What the stack's history is to say of it.</summary>
    public string? Message { get; init; }
}

/// <summary>One stack, through the user's <c>pulumi</c>.</summary>
/// <param name="cli">Pulumi, in the project's folder.</param>
/// <param name="name">The stack's name, with any organisation.</param>
internal sealed class PulumiStack(PulumiCli cli, string name)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public string Name => name;

    public PulumiCli Cli => cli;

    private string[] StackOption => ["--stack", name];

    /// <summary>Pulumi's own values of the settings, or null where it has no such stack.</summary>
    public PulumiConfig? Config()
    {
        var run = cli.Read(["config", "--json", "--show-secrets", .. StackOption]);
        return !run.Succeeded && run.Said("no stack named")
            ? null
            : ConfigJson.Read(PulumiPreview.WithoutBanner(Require("config", run).Output), "pulumi config");
    }

    /// <summary>Creates the stack, and does not select it. Gives false where someone else has just done so.</summary>
    /// <param name="secretsProvider">
    /// That of the stack's file. If Pulumi is not given it, it takes that line out, and uses a passphrase.
    /// </param>
    public bool Create(string? secretsProvider)
    {
        string provider = secretsProvider ?? cli.Surroundings.Variable(PulumiVariables.SecretsProvider) ?? "default";
        if (provider == "passphrase" || (provider == "default" && !cli.IsCloud()))
        {
            cli.RequireNewPassphrase();
        }

        var run = cli.Read("stack", "init", name, "--no-select", $"--secrets-provider={provider}");
        if (!run.Succeeded && run.Said("already exists"))
        {
            return false;
        }

        if (!run.Succeeded && !run.WasInterrupted)
        {
            throw new InputException(
                Codes.Pulumi,
                $"Pulumi has no stack {name}, and cannot create it ({PulumiLog.Cause(run)}). Pulumi previews only a "
                    + "stack that exists, so even a dry run of a new one needs the right to write to the backend, and "
                    + $"to use its secrets provider: have the stack created with those rights, and {PulumiCli.Again}"
            );
        }

        Require("stack init", run);
        return true;
    }

    /// <summary>Removes a stack that holds nothing. Its file stays, and so does the user's selected stack.</summary>
    public void Remove()
    {
        // Pulumi clears the selection, whichever stack it removes.
        string? selected = cli.SelectedStack();
        Require("stack rm", cli.Read(["stack", "rm", "--yes", "--preserve-config", .. StackOption]));
        if (selected is not null)
        {
            Require("stack select", cli.Read("stack", "select", selected));
        }
    }

    /// <summary>
    /// The message of the last operation that could write to AWS, whether or not it succeeded. Null where there is
    /// none, or the history cannot be read.
    /// </summary>
    public string? TryLastMessage() => Failure.AsDefault(LastMessage);

    public PulumiState State() => StateIn(Export());

    /// <summary>Null where Pulumi has no such stack.</summary>
    public PulumiState? FindState() =>
        Export() is var run && !run.Succeeded && run.Said("no stack named") ? null : StateIn(run);

    /// <summary>Null also where Pulumi is not installed, or cannot read the state.</summary>
    public PulumiState? TryState() => Failure.AsDefault(FindState);

    /// <param name="spec">The stack, which the preview must be of.</param>
    /// <param name="mode">What to preview.</param>
    /// <param name="imports">The IDs of the rows to import, by resource name.</param>
    public SavedPreview Preview(StackSpec spec, DeployMode mode, IReadOnlyDictionary<string, string> imports)
    {
        using var scratch = new Scratch();
        Tell(spec, imports, scratch);
        string plan = scratch.At("plan.json");
        string[] command = mode.Destroys
            ? ["destroy", "--preview-only", "--json"]
            : ["preview", "--json", "--save-plan", plan];
        var run = WithProgress(spec.Files, () => cli.Read([.. command, .. Options(mode)]));
        PulumiPreview Read() => PulumiPreview.Read(run.Output, "pulumi preview", spec);

        // A failed preview may have its errors in its JSON. If it has none, or no JSON, the log gives the cause.
        bool explainsItself =
            !run.Succeeded
            && run is { WasInterrupted: false, Output.Length: > 0 }
            && Failure.AsDefault(Read) is { Errors.Count: > 0 };
        if (!explainsItself)
        {
            Require("preview", run);
        }

        var preview = Read();

        // The JSON leaves out what a policy pack says.
        if (preview.FailedWithoutCause && !mode.Destroys)
        {
            preview.Remarks.Add(PulumiLog.Cause(cli.Show(["preview", "--suppress-outputs", .. Options(mode)])));
        }

        return new SavedPreview(preview, File.Exists(plan) ? File.ReadAllBytes(plan) : []);
    }

    /// <summary>Gives false where Pulumi refused a step that the saved plan does not have.</summary>
    public bool Up(StackSpec spec, UpRun up, IReadOnlyDictionary<string, string> imports, Func<string, bool> confirm)
    {
        using var scratch = new Scratch();
        Tell(spec, imports, scratch);
        string[] command =
        [
            up.Mode.Destroys ? "destroy" : "up",
            "--yes",
            "--skip-preview",
            .. up.Plan is null ? Array.Empty<string>() : ["--plan", scratch.Write("plan.json", up.Plan)],
            "--suppress-outputs",
            .. up.Message is null ? Array.Empty<string>() : ["--message", up.Message],
            .. up.Targets.SelectMany(urn => new[] { "--target", urn }),

            // Under 'refresh: always', Pulumi would refuse a target that is not in the state yet.
            .. up.Targets.Count > 0 ? ["--refresh=false", .. StackOption] : Options(up.Mode),
        ];
        cli.Set(PulumiVariables.SkipCheckpoints, up.SkipsCheckpoints ? "true" : null);
        var run = cli.Show(command);
        if (
            StackLock.IsOrphaned(run)
            && confirm("A run on this computer was killed, and left the stack locked. Remove the lock?")
        )
        {
            Require("cancel", cli.Read(["cancel", "--yes", .. StackOption]));
            run = cli.Show(command);
        }

        cli.Set(PulumiVariables.SkipCheckpoints, null);
        if (
            run is { Succeeded: false, WasInterrupted: false }
            && (run.Said("violates plan") || run.Said("not allowed by the plan"))
        )
        {
            return false;
        }

        Require(command[0], run);
        return true;
    }

    /// <summary>Forgets the operations that a killed run left open. It reads no resource.</summary>
    public void ClearPending(string stackUrn) =>
        Require(
            "refresh",
            cli.Read([
                "refresh",
                "--yes",
                "--skip-preview",
                "--clear-pending-creates",
                "--target",
                stackUrn,
                .. StackOption,
            ])
        );

    private string? LastMessage()
    {
        string[] arguments = ["stack", "history", "--json", "--page-size", "9", .. StackOption];
        var run = Require("stack history", cli.Read(arguments));
        return JsonFile.Read(run.Output, "pulumi stack history", "a list of updates", list =>
            list.EnumerateArray()
                .Where(update => update.Text("kind") != "refresh")
                .Select(update => update.Text("message"))
                .FirstOrDefault()
        );
    }

    private ProgramRun Export() => cli.Read(["stack", "export", .. StackOption]);

    private PulumiState StateIn(ProgramRun export) =>
        PulumiState.Read(Require("stack export", export).Output, "pulumi stack export", name);

    private string[] Options(DeployMode mode) => mode.Refreshes ? ["--refresh", .. StackOption] : StackOption;

    private ProgramRun Require(string command, ProgramRun run) => cli.Require(command, run, name);

    // The program reads these files, so that a run that fails leaves nothing in the project.
    private void Tell(StackSpec spec, IReadOnlyDictionary<string, string> imports, Scratch scratch)
    {
        void Set(string variable, JsonObject values) =>
            cli.Set(
                variable,
                values.Count == 0 ? null : scratch.Write(variable, Encoding.UTF8.GetBytes(JsonFile.Format(values)))
            );
        Set(PulumiVariables.LiveRules, imports.ToJson());

        // It reads the lock file by itself, and then checks that it still fits.
        var current = spec.PeerIds.Where(ids => ids.Value is not GroupIds { IsLocked: true });
        Set(
            PulumiVariables.PeerIds,
            [.. current.Select(ids => KeyValuePair.Create(ids.Key, (JsonNode?)ids.Value.ToJson()))]
        );
    }

    private ProgramRun WithProgress(ProjectFiles files, Func<ProgramRun> preview)
    {
        var (log, clock) = (cli.Surroundings.Log, Stopwatch.StartNew());
        bool isFirst =
            cli.Project.Binary is null && !files.Exists($"{cli.Project.ProgramFolder}/obj/project.assets.json");
        log.WriteLine($"Previewing {name} with Pulumi.");
        if (isFirst)
        {
            log.WriteLine("The first time, Pulumi restores the program's packages and fetches the provider.");
        }

        using var timer = new Timer(
            _ => log.WriteLine($"Still previewing, after {clock.Elapsed.TotalSeconds:0} s."),
            null,
            Patience,
            Patience * 3
        );
        return preview();
    }
}
