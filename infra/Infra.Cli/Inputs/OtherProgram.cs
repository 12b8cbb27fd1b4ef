using System.ComponentModel;
using System.Diagnostics;
using Infra.Core.Spec;
using Infra.Operations.Writing;

/// <summary>How a run of another program ended.</summary>
/// <param name="ExitCode">Its exit code.</param>
/// <param name="Output">The document that it printed, if one was asked for.</param>
/// <param name="Log">All other lines.</param>
/// <param name="WasInterrupted">Whether the user asked to stop meanwhile.</param>
internal sealed record ProgramRun(int ExitCode, byte[] Output, List<string> Log, bool WasInterrupted)
{
    public bool Succeeded => ExitCode == 0 && !WasInterrupted;

    public bool Said(string text) => Log.Exists(line => line.Contains(text, StringComparison.OrdinalIgnoreCase));
}

/// <summary>Runs one of the user's programs, such as <c>pulumi</c>, in a folder.</summary>
/// <param name="name">The program.</param>
/// <param name="folder">The working directory.</param>
/// <param name="code">The diagnostic code for a program that is not there.</param>
internal sealed class OtherProgram(string name, string folder, string code)
{
    public string Name => name;

    /// <summary>Variables for each run. Null takes one away.</summary>
    public Dictionary<string, string?> Variables { get; } = [];

    /// <summary>Runs a command that prints a document, and shows nothing.</summary>
    public ProgramRun Read(params string[] arguments) => Run(arguments, shows: false);

    /// <summary>Runs a command, and shows its progress on standard error.</summary>
    public ProgramRun Show(params string[] arguments) => Run(arguments, shows: true);

    /// <summary>The same as <see cref="Read"/>, with a text on standard input.</summary>
    public ProgramRun Ask(string input, string[] arguments) => Run(arguments, shows: false, input);

    private ProgramRun Run(string[] arguments, bool shows, string input = "")
    {
        var start = new ProcessStartInfo(name, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (variable, value) in Variables)
        {
            start.Environment[variable] = value;
        }

        // Ctrl-C reaches the program too, which needs time to save its state and release its lock.
        using var interrupts = new HeldInterrupts();
        var log = new List<string>();
        void Keep(StreamReader lines)
        {
            while (lines.ReadLine() is { } line)
            {
                lock (log)
                {
                    log.Add(line);
                    if (shows)
                    {
                        Console.Error.WriteLine(line);
                    }
                }
            }
        }

        try
        {
            using var process = Process.Start(start)!;
            process.StandardInput.Write(input);
            process.StandardInput.Close();
            var errors = Task.Run(() => Keep(process.StandardError));
            byte[] output = shows ? [] : DiskFiles.ReadAll(process.StandardOutput.BaseStream, name, Limits.JsonBytes);
            Keep(process.StandardOutput);
            errors.Wait();
            process.WaitForExit();
            return new ProgramRun(process.ExitCode, output, log, interrupts.WasInterrupted);
        }
        catch (Win32Exception)
        {
            throw new InputException(code, $"{name} cannot be started: install it, and run this command again");
        }
    }
}
