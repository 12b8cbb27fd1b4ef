using System.CommandLine;
using Infra.Cli.Commands;
using Infra.Cli.Output;

var root = new RootCommand(
    "Keeps AWS security groups in CSV files and stack settings. It reads EC2, and never writes to it."
)
{
    new PreviewCommand(),
    new CheckCommand(),
    new DiffCommand(),
    new ReachCommand(),
    new ReportCommand(),
    new Command("export", "Write the stack in another form.") { new ExportTerraformCommand() },
    new AdoptCommand(),
    new VerifyCommand(),
    new ConvertCommand(),
    new SurgeryCommand(),
    new InitCommand(),
};
root.Options.Add(SgctlCommand.Json);
ExampleHelp.Install(root);

var parsed = root.Parse(
    args.Length == 0 ? ["--help"] : args,
    new ParserConfiguration { ResponseFileTokenReplacer = null }
);
if (parsed.Errors.Count == 0)
{
    return parsed.Invoke(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
    );
}

using var reply = new Reply(args.Contains("--json"));
string help = parsed.CommandResult.Command is SgctlCommand command
    ? $"for example: {command.Example}"
    : "see 'sgctl --help'";
foreach (var error in parsed.Errors)
{
    reply.Diagnostics.Error(Codes.Usage, null, $"{error.Message.TrimEnd('.')}; {help}");
}

return reply.Fail();
