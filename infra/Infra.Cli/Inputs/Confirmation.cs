using Infra.Operations.Programs;

namespace Infra.Cli.Inputs;

/// <summary>Asks the user for a yes.</summary>
internal sealed class Confirmation : IUser
{
    public bool Confirm(string question) => Ask(question);

    public string? AskSecret(string prompt)
    {
        if (Console.IsInputRedirected)
        {
            return null;
        }

        Console.Error.Write($"{prompt} ");
        string typed = "";
        for (var key = Console.ReadKey(true); key.Key != ConsoleKey.Enter; key = Console.ReadKey(true))
        {
            typed = key.Key == ConsoleKey.Backspace ? typed[..Math.Max(typed.Length - 1, 0)] : typed + key.KeyChar;
        }

        Console.Error.WriteLine();
        return typed;
    }

    public static bool Ask(string question)
    {
        Console.Error.Write($"{Wording.Printable(question)} [yes/no] ");

        // Where standard input held a file, only the terminal can answer.
        string? answer = InputFile.StandardInputIsUsed ? FromTerminal() : Console.ReadLine();
        if (answer is null)
        {
            Console.Error.WriteLine();
            throw new InputException(CommandMessages.NoOneToAsk());
        }

        return answer.Trim().ToLowerInvariant() is "y" or "yes";
    }

    private static string? FromTerminal()
    {
        try
        {
            using var terminal = new StreamReader(OperatingSystem.IsWindows() ? "CONIN$" : "/dev/tty");
            return Console.IsErrorRedirected ? null : terminal.ReadLine();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
