using System.CommandLine;

namespace Infra.Cli.Inputs;

/// <summary>Adds options to a command.</summary>
internal static class CommandOptions
{
    public static Option<T> AddOption<T>(
        this Command command,
        string name,
        string? valueName,
        string description,
        params string[] aliases
    )
    {
        var option = new Option<T>(name, aliases) { Description = description, HelpName = valueName };
        command.Options.Add(option);
        return option;
    }
}
