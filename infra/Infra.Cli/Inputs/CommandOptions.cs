using System.CommandLine;
using Infra.Stacks.Programs;

namespace Infra.Cli.Inputs;

/// <summary>Adds options to a command, and gives the session in which it runs.</summary>
internal static class CommandOptions
{
    extension(ParseResult parsed)
    {
        public Session Session => (Session)parsed.InvocationConfiguration;

        public Surroundings Surroundings => parsed.Session.Surroundings;

        public ProgramRunner Programs => parsed.Session.Programs;
    }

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

    /// <summary>Adds an option that only <c>--help-all</c> shows.</summary>
    public static Option<T> AddRareOption<T>(this Command command, string name, string? valueName, string description)
    {
        var option = command.AddOption<T>(name, valueName, description);
        option.Hidden = true;
        return option;
    }

    public static Option<string?> AddChoice(this Command command, string name, string[] choices, string description)
    {
        var option = command.AddOption<string?>(name, string.Join('|', choices), description);
        option.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => !choices.Contains(token.Value)) is { } wrong)
            {
                result.AddError(
                    $"{name} takes {string.Join(" or ", choices)}, and not "
                        + $"'{wrong.Value}'{(wrong.Value == "json" ? ": for JSON, write --json" : "")}"
                );
            }
        });
        return option;
    }
}
