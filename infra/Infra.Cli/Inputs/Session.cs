using System.Collections;
using System.CommandLine;
using System.Text;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;

namespace Infra.Cli.Inputs;

/// <summary>A file that is named on the command line, where <c>-</c> is standard input.</summary>
internal sealed record InputFile(byte[] Bytes, string Name);

/// <summary>The folder, the environment and the streams of one run. Nothing else in sgctl asks the process.</summary>
internal sealed class Session : InvocationConfiguration, IUser
{
    private readonly Stream input;
    private bool isInputUsed;

    public Session(
        string folder,
        IReadOnlyDictionary<string, string> variables,
        Stream input,
        Stream output,
        Stream errors
    )
    {
        (this.input, OutputStream) = (input, output);
        (Output, Error) = (Writer(output), TextWriter.Synchronized(Writer(errors)));
        Surroundings = new Surroundings(Path.GetFullPath(folder), variables, Error);
        Programs = new ProgramRunner(Surroundings);
        (EnableDefaultExceptionHandler, ProcessTerminationTimeout) = (false, null);
    }

    public Surroundings Surroundings { get; }

    /// <summary>Loads stacks, and runs the programs that are the user's own.</summary>
    public ProgramRunner Programs { get; }

    public Stream OutputStream { get; }

    /// <summary>Whether the streams are those of the process, and so may be a terminal.</summary>
    public bool IsOfProcess { get; private init; }

    public bool HasKeyboard => IsOfProcess && !Console.IsInputRedirected;

    public bool HasScreen => IsOfProcess && !Console.IsOutputRedirected;

    private TextReader Lines => field ??= HasKeyboard ? Console.In : new StreamReader(input);

    public static Session OfProcess()
    {
        var variables = new Dictionary<string, string>(
            OperatingSystem.IsWindows() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal
        );
        foreach (DictionaryEntry variable in Environment.GetEnvironmentVariables())
        {
            variables[(string)variable.Key] = $"{variable.Value}";
        }

        var input = Console.OpenStandardInput();
        return new(".", variables, input, Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            IsOfProcess = true,
        };
    }

    /// <summary>The files from the working directory, to read or to write.</summary>
    public FileChanges Files() => new(Surroundings.Folder);

    /// <summary>Standard input, for the one file that may be read from it.</summary>
    public Stream TakeInput()
    {
        if (isInputUsed)
        {
            throw new InputException(Codes.Usage, "only one file can be '-': save the others, and give their names");
        }

        isInputUsed = true;
        return input;
    }

    /// <summary>Reads a JSON file as UTF-8.</summary>
    public InputFile Read(string path, DiagnosticBag diagnostics)
    {
        string name = path == "-" ? "(standard input)" : path;
        byte[] bytes =
            path == "-"
                ? DiskFiles.ReadAll(TakeInput(), name, Limits.JsonBytes)
                : new DiskFiles(Surroundings.Folder).Read(path, Limits.JsonBytes);
        return new InputFile(TextFile.ToUtf8(bytes, name, diagnostics), name);
    }

    /// <summary>Asks for a line. Null where no one answers.</summary>
    public string? Ask(string prompt)
    {
        Error.Write(prompt);

        // Where standard input held a file, only the terminal can answer.
        return isInputUsed ? FromTerminal() : Lines.ReadLine();
    }

    public bool Confirm(string question)
    {
        if (Ask($"{Wording.Printable(question)} [yes/no] ") is not { } answer)
        {
            Error.WriteLine();
            throw new InputException(
                Codes.Usage,
                "this needs a confirmation and there is no terminal, so nothing was done: run this again with --yes"
            );
        }

        return answer.Trim().ToLowerInvariant() is "y" or "yes";
    }

    public string? AskSecret(string prompt)
    {
        if (!HasKeyboard)
        {
            return null;
        }

        Error.Write($"{prompt} ");
        string typed = "";
        for (var key = Console.ReadKey(true); key.Key != ConsoleKey.Enter; key = Console.ReadKey(true))
        {
            typed = key.Key == ConsoleKey.Backspace ? typed[..Math.Max(typed.Length - 1, 0)] : typed + key.KeyChar;
        }

        Error.WriteLine();
        return typed;
    }

    private static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n", AutoFlush = true };

    private string? FromTerminal()
    {
        if (!IsOfProcess || Console.IsErrorRedirected)
        {
            return null;
        }

        try
        {
            using var terminal = new StreamReader(OperatingSystem.IsWindows() ? "CONIN$" : "/dev/tty");
            return terminal.ReadLine();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
