using System.CommandLine;
using Infra.Cli.Commands;
using Infra.Cli.Output;

WarmUp.Start();
var root = new RootCommand(
    "Keeps AWS security groups in CSV files and stack settings. It reads EC2, and leaves all writes to Pulumi."
)
{
    new PreviewCommand(),
    new CheckCommand(),
    new DiffCommand(),
    new DeployCommand(),
    new ReachCommand(),
    new UsageCommand(),
    new ReportCommand(),
    new Command("export", "Write the stack in another form.") { new ExportTerraformCommand(), new ExportDataCommand() },
    new LockCommand(),
    new AdoptCommand(),
    new ReleaseCommand(),
    new VerifyCommand(),
    new ConvertCommand(),
    new SurgeryCommand(),
    new InitCommand(),
    new AddCommand(),
};
root.Options.Add(SgctlCommand.Json);
ExampleHelp.Install(root);

var parsed = root.Parse(
    args.Length == 0 ? ["--help"] : args,
    new ParserConfiguration { ResponseFileTokenReplacer = null }
);
try
{
    return parsed.Errors.Count == 0
        ? parsed.Invoke(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
        )
        : Refuse();
}
catch (IOException problem)
{
    // Every file that a command reads or writes has a diagnostic of its own, so this is the output.
    Console.Error.WriteLine(
        $"error {Codes.FileAccess}: cannot write the output, which is incomplete: {problem.Message}"
    );
    return Reply.BadInput;
}

int Refuse()
{
    using var reply = new Reply(args.Contains("--json"));
    string help = parsed.CommandResult.Command is SgctlCommand command
        ? $"for example: {command.Example}"
        : "see 'sgctl --help'";
    foreach (var error in parsed.Errors)
    {
        reply.Diagnostics.Error(Codes.Usage, null, $"{error.Message.TrimEnd('.')}; {help}");
    }

    return reply.Fail();
}
