using System.CommandLine;
using Infra.Cli.Commands;
using Infra.Cli.Output;

WarmUp.Start();
var root = new RootCommand(
    "sgctl keeps AWS security groups in CSV files and stack settings. It reads EC2, and leaves all writes to Pulumi."
);
root.Options.Add(SgctlCommand.Json);
var export = new Command("export", "Write the stack, or data blocks for its groups, as Terraform code.")
{
    new ExportTerraformCommand(),
    new ExportDataCommand(),
};
Help.Install(
    root,
    ("Start", [new InitCommand(), new AddCommand()]),
    (
        "Every day",
        [new PreviewCommand(), new CheckCommand(), new DiffCommand(), new DeployCommand(), new LockCommand()]
    ),
    ("Look", [new ReachCommand(), new VerifyCommand(), new UsageCommand(), new ReportCommand()]),
    ("From Terraform", [new AdoptCommand(), new ReleaseCommand(), new SurgeryCommand(), new ConvertCommand(), export])
);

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
    var command = parsed.CommandResult.Command as SgctlCommand;
    using var reply = new Reply(args.Contains("--json"), command?.ListsOnFailure ?? []);
    foreach (var error in parsed.Errors)
    {
        reply.Diagnostics.Error(null, CommandMessages.NotParsed(error.Message, command?.Example));
    }

    return reply.Fail();
}
