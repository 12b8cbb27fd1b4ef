using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;

namespace Infra.Cli.Commands;

/// <summary>The tool's entry, for its process and for the tests.</summary>
internal static class Sgctl
{
    /// <summary>Runs one command line, and gives its exit code.</summary>
    public static int Run(string[] arguments, Session session)
    {
        var parsed = Commands()
            .Parse(
                arguments.Length == 0 ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
        try
        {
            return parsed.Errors.Count == 0
                ? parsed.Invoke(session)
                : Refuse(parsed, session, isJson: arguments.Contains("--json"));
        }
        catch (IOException problem)
        {
            // Every file that a command reads or writes has a diagnostic of its own, so this is the output.
            session.Error.WriteLine(
                $"error {Codes.FileAccess}: cannot write the output, which is incomplete: {problem.Message}"
            );
            return Reply.BadInput;
        }
    }

    private static RootCommand Commands()
    {
        var root = new RootCommand(
            "sgctl keeps AWS security groups in CSV files and stack settings. It reads EC2, and leaves all writes to "
                + "Pulumi."
        );
        root.Options.Add(
            new Option<bool>(SgctlCommand.Json)
            {
                Description = "Print one JSON document on standard output, also on errors",
                Recursive = true,
            }
        );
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
            (
                "From Terraform",
                [new AdoptCommand(), new ReleaseCommand(), new SurgeryCommand(), new ConvertCommand(), export]
            )
        );
        return root;
    }

    private static int Refuse(ParseResult parsed, Session session, bool isJson)
    {
        var command = parsed.CommandResult.Command as SgctlCommand;
        using var reply = new Reply(session, isJson, command?.ListsOnFailure ?? []);
        foreach (var error in parsed.Errors)
        {
            reply.Diagnostics.Error(null, NotParsed(error.Message, command?.Example));
        }

        return reply.Fail();
    }

    private static Message NotParsed(string problem, string? example) =>
        new(
            Codes.Usage,
            $"{problem.TrimEnd('.')}; {(example is null ? "see 'sgctl --help'" : $"for example: {example}")}"
        );
}
