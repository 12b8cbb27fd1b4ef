using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;

namespace Infra.Cli.Commands;

/// <summary>A command. Bad input ends it with diagnostics and exit code 2; only a bug prints a stack trace.</summary>
internal abstract class SgctlCommand : Command
{
    public const string Json = "--json";

    protected SgctlCommand(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        SetAction(parsed =>
        {
            string[] lists = parsed.Tokens.All(token => token.Value != "--all") ? ListsOnFailure : ["stacks"];
            using var reply = new Reply(parsed.Session, parsed.GetValue<bool>(Json), lists);
            return reply.Guard(() => Run(parsed, reply));
        });
    }

    public string Example { get; }

    /// <summary>The JSON fields that stay, as empty lists, when the command fails.</summary>
    public abstract string[] ListsOnFailure { get; }

    protected Argument<string> AddArgument(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        Arguments.Add(argument);
        return argument;
    }

    protected InputException Misuse(string problem) => new(Codes.Usage, $"{problem}; for example: {Example}");

    protected abstract int Run(ParseResult parsed, Reply reply);
}
