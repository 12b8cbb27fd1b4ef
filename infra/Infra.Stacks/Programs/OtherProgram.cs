using System.ComponentModel;
using System.Diagnostics;
using Infra.Core.Spec;

namespace Infra.Stacks.Programs;

/// <summary>Runs one of the user's programs, such as <c>pulumi</c>, in a folder.</summary>
/// <param name="name">The program.</param>
/// <param name="folder">The working directory.</param>
/// <param name="code">The diagnostic code for a program that is not there.</param>
/// <param name="surroundings">Its environment, with the PATH on which it is found.</param>
internal sealed class OtherProgram(string name, string folder, string code, Surroundings surroundings)
{
    public string Name => name;

    /// <summary>Variables for each run. Null takes one away.</summary>
    public Dictionary<string, string?> Variables { get; } = [];

    /// <summary>How long a run may take before it is killed.</summary>
    public TimeSpan Limit { get; init; } = Timeout.InfiniteTimeSpan;

    /// <summary>The value that a run gets for a variable, which may be empty. Null where it is not set.</summary>
    public string? Variable(string variable) =>
        Variables.TryGetValue(variable, out string? own) ? own : surroundings.Variables.GetValueOrDefault(variable);

    /// <summary>Runs a command that prints a document, and shows nothing.</summary>
    public ProgramRun Read(params string[] arguments) => Run(arguments, null);

    /// <summary>The same, but null where the program is not installed.</summary>
    public ProgramRun? TryRead(params string[] arguments) => Failure.AsDefault(() => Read(arguments));

    /// <summary>Runs a command, and hands on each line that it prints.</summary>
    public ProgramRun Show(string[] arguments, Action<string> show) => Run(arguments, show);

    /// <summary>The same as <see cref="Read"/>, with a text on standard input.</summary>
    public ProgramRun Ask(string input, string[] arguments) => Run(arguments, null, input);

    /// <summary>Starts a command that answers line by line. Closing its standard input ends it.</summary>
    public Process StartTalking(params string[] arguments) => Start(arguments);

    private ProgramRun Run(string[] arguments, Action<string>? show, string input = "")
    {
        using var relay = new InterruptRelay();
        using var process = Start(arguments);
        using var limit = new CancellationTokenSource(Limit);
        using var kill = limit.Token.Register(() => process.Kill(entireProcessTree: true));
        relay.PassTo(process);
        var log = new List<string>();
        void Keep(StreamReader lines)
        {
            while (lines.ReadLine() is { } line)
            {
                relay.Hear(line);
                lock (log)
                {
                    log.Add(line);
                    show?.Invoke(line);
                }
            }
        }

        Feed(process, input);
        var errors = Task.Factory.StartNew(() => Keep(process.StandardError), TaskCreationOptions.LongRunning);
        byte[] output = show is null
            ? DiskFiles.ReadAll(process.StandardOutput.BaseStream, name, Limits.JsonBytes)
            : [];
        Keep(process.StandardOutput);
        errors.Wait();
        process.WaitForExit();
        relay.PassTo(null);
        return new ProgramRun(process.ExitCode, output, log, relay.WasInterrupted);
    }

    private static void Feed(Process process, string? input)
    {
        try
        {
            using var writer = process.StandardInput;
            writer.Write(input);
        }
        catch (IOException)
        {
            // It has ended without reading its input. Its exit code and its log say why.
        }
    }

    private Process Start(string[] arguments)
    {
        var start = new ProcessStartInfo(Find() ?? throw Missing(), arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        foreach (var (variable, value) in surroundings.Variables)
        {
            start.Environment[variable] = value;
        }

        foreach (var (variable, value) in Variables)
        {
            start.Environment[variable] = value;
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw Missing();
        }
    }

    // Left to itself, .NET would look in the working directory first, and then on the PATH of this process.
    private string? Find() =>
        Path.GetFileName(name) != name
            ? name
            : (surroundings.Variable("PATH") ?? "")
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(place => new[] { Path.Combine(place, name), Path.Combine(place, $"{name}.exe") })
                .FirstOrDefault(File.Exists);

    private InputException Missing() => new(code, $"{name} cannot be started: install it, and run this command again");
}
