using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Infra.Cli.Commands;

/// <summary>The help: commands by their job, and each command's options with an example.</summary>
internal sealed class Help(HelpAction usual, IReadOnlyList<(string Name, Command[] Commands)> jobs, bool showsAll)
    : SynchronousCommandLineAction
{
    private const string AllOption = "--help-all";

    public override bool ClearsParseErrors => true;

    /// <summary>Adds the commands and their help to the root.</summary>
    public static void Install(RootCommand root, params (string Name, Command[] Commands)[] jobs)
    {
        foreach (var (_, commands) in jobs)
        {
            Array.ForEach(commands, root.Subcommands.Add);
        }

        var option = root.Options.OfType<HelpOption>().Single();
        var usual = (HelpAction)option.Action!;
        option.Action = new Help(usual, jobs, showsAll: false);
        root.Options.Add(new HelpOption(AllOption) { Hidden = true, Action = new Help(usual, jobs, showsAll: true) });
    }

    public override int Invoke(ParseResult parseResult)
    {
        var output = parseResult.InvocationConfiguration.Output;
        var command = parseResult.CommandResult.Command;
        if (command is RootCommand)
        {
            WriteJobs(output, command);
        }
        else
        {
            var rare = command.Options.Where(option => option.Hidden && option.Description is not null).ToList();
            rare.ForEach(option => option.Hidden = !showsAll);
            usual.Invoke(parseResult);
            output.WriteLine("Examples:");
            foreach (var own in command.Subcommands.Prepend(command).OfType<SgctlCommand>())
            {
                output.WriteLine($"  {own.Example}");
            }

            if (rare.Count > 0 && !showsAll)
            {
                output.WriteLine($"\n{AllOption} also shows the options for loose files and single steps.");
            }
        }

        output.WriteLine("\nExit codes: 0 fine, 1 the answer is no, 2 bad input or usage.");
        return 0;
    }

    private void WriteJobs(TextWriter output, Command root)
    {
        output.WriteLine(root.Description);
        foreach (var (name, commands) in jobs)
        {
            output.WriteLine($"\n{name}:");
            foreach (var command in commands)
            {
                output.WriteLine($"  {command.Name,-9}{command.Description!.Split(". ")[0].TrimEnd('.')}");
            }
        }

        output.WriteLine("\n'sgctl COMMAND --help' gives the options and an example. --version gives the version.");
    }
}
