using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;

namespace Infra.Cli.Commands;

internal sealed class CheckCommand : StackCommand
{
    private readonly Option<string?> format;

    public CheckCommand()
        : base("check", "Report mistakes and findings.", "sgctl check --stack prod --format github")
    {
        format = this.AddChoice("--format", ["text", "github"], "'github' marks the rows in a pull request");
        All = new AllOptions(this, Stack);
    }

    public override string[] ListsOnFailure => [];

    protected override FindingPolicy Policy => FindingPolicy.EnforceAndList;

    protected override void Prepare(ParseResult parsed, Reply reply, string root) =>
        reply.Annotate =
            parsed.GetValue(format) == "github" ? diagnostic => GitHubAnnotation.Format(diagnostic, root) : null;

    protected override int Run(ParseResult parsed, Reply reply, Plan plan) =>
        reply.Send(
            plan.Spec.Loaded.Program.IsBroken ? Reply.No : Reply.Fine,
            null,
            text =>
                text.WriteLine(
                    Wording.Printable(
                        $"{NameOf(plan, reply)}: {Phrases.Totals(plan)}, with "
                            + $"{Wording.Count(reply.Diagnostics.Sorted().Count, "warning")}."
                    )
                )
        );
}
