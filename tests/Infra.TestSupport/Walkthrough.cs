using System.Text.RegularExpressions;

namespace Infra.TestSupport;

/// <summary>
/// Follows a page of the manual from top to bottom. A block whose language is followed by a path is written to that
/// file. The commands of <c>sh</c> and <c>console</c> blocks are run, and a <c>console</c> block must show what they
/// print, with a line of <c>…</c> for any that it leaves out.
/// </summary>
/// <param name="folder">Where the reader starts.</param>
/// <param name="withAccount">Gives the shell for a command that needs AWS. With none, it is passed over.</param>
public sealed partial class Walkthrough(string folder, Func<string, Shell?>? withAccount = null)
{
    private readonly List<string> variables = [];
    private int commands;

    /// <summary>Whether <c>dotnet</c>, <c>pulumi</c> and <c>terraform</c> are run too.</summary>
    public bool RunsPrograms { get; init; }

    /// <summary>Adapts each command to this computer, for example to the port that moto has here.</summary>
    public Func<string, string> Adapt { get; init; } = command => command;

    /// <summary>Throws at the first difference, and gives the number of commands that it ran.</summary>
    public int Follow(string page)
    {
        ManualPage.Is(page, Block().Replace(File.ReadAllText(Checkout.At(page)), Step));
        return commands;
    }

    private string Step(Match block)
    {
        string body = block.Groups["body"].Value;
        if (block.Groups["file"] is { Success: true } file)
        {
            string path = Path.Combine(folder, file.Value);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, body);
        }
        else if (block.Groups["language"].Value == "sh")
        {
            Array.ForEach(body.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Run(line)?.Expect());
        }
        else if (block.Groups["language"].Value == "console")
        {
            return $"```console\n{Exchange().Replace(body, Answer)}```";
        }

        return block.Value;
    }

    private string Answer(Match exchange)
    {
        string command = exchange.Groups["command"].Value;
        return Run(command) is { } outcome && !Fits(exchange.Groups["shown"].Value, outcome.Output)
            ? $"$ {command}\n{outcome.Output.TrimEnd('\n')}\n"
            : exchange.Value;
    }

    // IDs, times and the name of Terraform differ from run to run.
    private static bool Fits(string shown, string printed)
    {
        static IEnumerable<string> Lines(string text) =>
            Varying()
                .Replace(text, "*")
                .Split('\n')
                .Where(line => line != "" && !Passing().IsMatch(line));
        var pattern = Lines(shown).Select(line => line == "…" ? "(.*\n)*" : $"{Regex.Escape(line)}\n");
        return Regex.IsMatch(string.Concat(Lines(printed).Select(line => $"{line}\n")), $"^{string.Concat(pattern)}$");
    }

    private Outcome? Run(string line)
    {
        string command = Adapt(Comment().Replace(line, ""));

        // Each command has a shell of its own, so these run again before it, in the folder that they were run in.
        if (command.Split(' ')[0] is "export" or "unset")
        {
            variables.Add($"cd '{folder}'; {command}; cd \"$OLDPWD\"");
            return null;
        }

        if (command.StartsWith("cd ", StringComparison.Ordinal))
        {
            folder = Path.GetFullPath(command[3..], folder);
            return null;
        }

        bool isOthers = NotOurs().IsMatch(command);
        var shell = isOthers || NeedsAccount().IsMatch(command) ? withAccount?.Invoke(command) : new Shell(folder);
        if (shell is null || (isOthers && !RunsPrograms))
        {
            return null;
        }

        commands++;
        string script = $$"""
            {{string.Join('\n', variables)}}
            sgctl() { dotnet "$0" "$@"; }
            git() { command git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false "$@"; }
            { {{command}}{{(Asks().IsMatch(command) ? " --yes" : "")}}; } 2>&1
            """;
        return (shell with { Folder = folder }).Run("sh", "-c", script, Shell.Tool);
    }

    [GeneratedRegex(@"^```(?<language>\w+)( (?<file>\S+))?\n(?<body>(.*\n)*?)```", RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^\$ (?<command>.*)\n(?<shown>((?!\$ ).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Exchange();

    [GeneratedRegex(@"\bsg-[0-9a-f]{17}|backup-[0-9-]+|Duration: \d+ m?s|\b(terraform|tofu)\b")]
    private static partial Regex Varying();

    // --yes takes the place of the questions, and only a slow machine shows progress.
    [GeneratedRegex(@"\[yes/no\]|^Reading .* so far$|^Still previewing")]
    private static partial Regex Passing();

    [GeneratedRegex(" +# .*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^(\w+=\w+ )?sgctl (deploy|verify|adopt|release|lock)")]
    private static partial Regex NeedsAccount();

    [GeneratedRegex(@"^(\w+=\w+ )?sgctl (deploy|adopt|release)")]
    private static partial Regex Asks();

    // Installing and the steps by hand have tests of their own.
    [GeneratedRegex("^(dotnet|pulumi|terraform|sgctl surgery) ")]
    private static partial Regex NotOurs();
}
