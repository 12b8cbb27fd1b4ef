namespace Infra.Cli.Inputs;

/// <summary>Asks the user for a yes.</summary>
internal static class Confirmation
{
    /// <param name="question">The question.</param>
    /// <param name="inputIsUsed">Whether standard input held a file, so that only the terminal can answer.</param>
    public static bool Ask(string question, bool inputIsUsed)
    {
        Console.Error.Write($"{question} [yes/no] ");
        string? answer = inputIsUsed ? FromTerminal() : Console.ReadLine();
        if (answer is null)
        {
            Console.Error.WriteLine();
            throw new InputException(
                Codes.Usage,
                "there is no one to ask, so nothing was imported: run this again with --yes"
            );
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
