using System.ComponentModel;
using System.Diagnostics;
using Infra.Core.Spec;
using Infra.Operations.Writing;

namespace Infra.Cli.Inputs;

/// <summary>How a run of <c>pulumi</c> ended.</summary>
/// <param name="ExitCode">Its exit code.</param>
/// <param name="Output">The document that it printed, if one was asked for.</param>
/// <param name="Log">The lines that were shown as its progress.</param>
/// <param name="WasInterrupted">Whether the user asked to stop meanwhile.</param>
internal sealed record PulumiRun(int ExitCode, byte[] Output, List<string> Log, bool WasInterrupted);

/// <summary>Runs the user's <c>pulumi</c> for one stack, and shows its progress on standard error.</summary>
internal sealed class PulumiCommand(string folder, string stack)
{
    private const string SkipCheckpoints = "PULUMI_SKIP_CHECKPOINTS";

    public string Stack => stack;

    public PulumiRun Preview(string planFile) =>
        Run(Start("preview", "--json", "--save-plan", planFile), printsDocument: true);

    /// <param name="planFile">The steps. Pulumi refuses any other.</param>
    /// <param name="skipCheckpoints">Saves the state once, at the end. A kill then loses the record of all
    /// steps.</param>
    public PulumiRun Up(string planFile, bool skipCheckpoints)
    {
        var start = Start("up", "--yes", "--skip-preview", "--plan", planFile, "--suppress-outputs");
        start.Environment.Remove(SkipCheckpoints);
        if (skipCheckpoints)
        {
            start.Environment[SkipCheckpoints] = "true";
        }

        return Run(start, printsDocument: false);
    }

    public PulumiRun Export() => Run(Start("stack", "export"), printsDocument: true);

    private ProcessStartInfo Start(params string[] arguments) =>
        new("pulumi", [.. arguments, "--stack", stack, "--non-interactive"])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    private static PulumiRun Run(ProcessStartInfo start, bool printsDocument)
    {
        Console.Error.WriteLine($"Running pulumi {string.Join(' ', start.ArgumentList.Select(Shell.Quote))}");

        // Ctrl-C reaches Pulumi too, which needs time to save its state and release its lock.
        using var interrupts = new HeldInterrupts();
        var log = new List<string>();
        void Show(StreamReader lines)
        {
            while (lines.ReadLine() is { } line)
            {
                lock (log)
                {
                    log.Add(line);
                    Console.Error.WriteLine(line);
                }
            }
        }

        try
        {
            using var process = Process.Start(start)!;
            process.StandardInput.Close();
            var errors = Task.Run(() => Show(process.StandardError));
            byte[] output = printsDocument
                ? DiskFiles.ReadAll(process.StandardOutput.BaseStream, "pulumi", Limits.JsonBytes)
                : [];
            Show(process.StandardOutput);
            errors.Wait();
            process.WaitForExit();
            return new PulumiRun(process.ExitCode, output, log, interrupts.WasInterrupted);
        }
        catch (Win32Exception)
        {
            throw new InputException(
                Codes.Pulumi,
                "pulumi cannot be started: install 3.252 or later, and run this command again"
            );
        }
    }
}
