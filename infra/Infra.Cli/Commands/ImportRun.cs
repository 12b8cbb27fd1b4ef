using Infra.Cli.Inputs;
using Infra.Core.Planning;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;

namespace Infra.Cli.Commands;

/// <summary>
/// The import of <c>adopt --apply</c>: verify, preview, gate, ask, deploy and finish. It keeps no record of its own:
/// the import file and Pulumi's state say where a run that stopped goes on.
/// </summary>
internal sealed class ImportRun(Plan plan, PulumiCommand pulumi, DiagnosticBag diagnostics)
{
    private const string Again = "run the same command again, which goes on from here";

    /// <summary>Why the import was not started, if the checks stopped it.</summary>
    public GateResult Gate { get; private set; } = new();

    /// <summary>Gives whether the cutover is finished on our side.</summary>
    /// <param name="adopted">EC2 as adoption read it.</param>
    /// <param name="current">Reads EC2 anew.</param>
    /// <param name="confirm">Asks the user.</param>
    public bool Run(ILiveSource adopted, Func<ILiveSource> current, Func<string, bool> confirm)
    {
        Gate.Blockers.AddRange(
            Drift
                .FindPending(plan, adopted)
                .Select(found => new Blocker(
                    "cutover",
                    found.Group,
                    $"{found.Kind}: {found.Message}",
                    "'sgctl verify' shows how EC2 differs from the stack"
                ))
        );
        if (Gate.Blockers.Count > 0)
        {
            return false;
        }

        var folder = Directory.CreateTempSubdirectory("sgctl-");
        try
        {
            return Deploy(Path.Combine(folder.FullName, "plan.json"), current, confirm) && Finish();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private bool Deploy(string planFile, Func<ILiveSource> current, Func<string, bool> confirm)
    {
        var run = pulumi.Preview(planFile);
        var preview = new DiagnosticBag().Try(null, () => PulumiPreview.Read(run.Output, "pulumi preview", plan.Spec));
        if (run.ExitCode != 0 || run.WasInterrupted)
        {
            if (preview is { Errors.Count: > 0 } && run.Output.Length > 0)
            {
                Gate = DeploymentGate.Failed(preview);
                run.Log.AddRange(preview.Errors);
            }

            return Stop("pulumi preview", run);
        }

        preview ??= PulumiPreview.Read(run.Output, "pulumi preview", plan.Spec);
        Gate = DeploymentGate.Run(plan, preview, current());
        if (Gate.Blockers.Count > 0)
        {
            return false;
        }

        if (preview.Steps.TrueForAll(step => step.Op is "same" or "read"))
        {
            return true;
        }

        var writes = preview.Steps.FindAll(step => !step.IsBookkeeping);
        string others =
            writes.Count == 0
                ? "with no write to AWS"
                : $"and {Wording.List(writes.Select(step => $"{step.Op} {step.Name}"), 20)}";
        if (
            !confirm(
                Wording.Printable(
                    $"Import {Wording.Count(preview.Steps.Count(step => step.Imports), "resource")} into the "
                        + $"stack {pulumi.Stack}, {others}?"
                )
            )
        )
        {
            diagnostics.Error(Codes.Pulumi, null, $"nothing was imported: when you are ready, {Again}");
            return false;
        }

        run = pulumi.Up(planFile, skipCheckpoints: writes.Count == 0);
        return (run.ExitCode == 0 && !run.WasInterrupted) || Stop("pulumi up", run);
    }

    private bool Finish()
    {
        var run = pulumi.Export();
        if (run.ExitCode != 0)
        {
            return Stop("pulumi stack export", run);
        }

        var files = new FileChanges(plan.Spec.Files.Root);
        Finisher.Run(plan, files, run.Output, "pulumi stack export", diagnostics);
        files.Commit();
        return !diagnostics.HasErrors;
    }

    private bool Stop(string command, PulumiRun run)
    {
        bool Said(string text) => run.Log.Exists(line => line.Contains(text, StringComparison.OrdinalIgnoreCase));
        string stack = Shell.Quote(pulumi.Stack);
        string message;
        if (Said("currently locked") || Said("update is currently in progress"))
        {
            string locks = string.Join(
                "; ",
                run.Log.Where(line => line.Contains("created by", StringComparison.Ordinal)).Select(line => line.Trim())
            );
            message =
                $"the stack has a lock{(locks == "" ? "" : $" ({locks})")}. If no other deployment is running, "
                + $"as after a kill, run 'pulumi cancel --stack {stack}'. Then";
        }
        else if (Said("violates plan"))
        {
            message = "EC2 or the stack changed after the preview, and Pulumi refused to write over that:";
        }
        else if (Said("no stack named"))
        {
            message = $"Pulumi has no such stack: run 'pulumi stack init {stack}'. Then";
        }
        else
        {
            message = run.WasInterrupted
                ? $"'{command}' was interrupted:"
                : $"'{command}' failed with exit code {run.ExitCode}: mend the cause, and";
        }

        diagnostics.Error(Codes.Pulumi, null, $"{message} {Again}");
        return false;
    }
}
