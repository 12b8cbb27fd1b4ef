using System.CommandLine;
using Infra.Cli.Output;
using Infra.Core.Planning;

namespace Infra.Cli.Commands;

internal sealed class PreviewCommand()
    : StackCommand(
        "preview",
        "Show the groups and rules that 'pulumi up' declares. Needs no account.",
        "sgctl preview --stack dev"
    )
{
    public override string[] ListsOnFailure => ["groups", "rules"];

    protected override int Run(ParseResult parsed, Reply reply, Plan plan) =>
        reply.Send(Reply.Fine, PlanJson.Of(plan), text => PlanText.Write(text, plan));
}
