using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.FlowLogs.Usage;

namespace Infra.Cli.Commands;

internal sealed class UsageCommand : StackCommand
{
    private readonly FlowLogOptions logs;

    public UsageCommand()
        : base(
            "usage",
            "Show which rules carry traffic, from VPC flow logs.",
            "sgctl usage --stack prod --flow-logs logs/ --since 30d"
        )
    {
        logs = new FlowLogOptions(this);
        logs.Require();
    }

    protected override FindingPolicy Policy => FindingPolicy.Ignore;

    public override string[] ListsOnFailure => ["rules"];

    protected override bool NeedsIds(ParseResult parsed) => true;

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        var output = new UsageOutput(
            logs.Read(parsed, reply.Diagnostics, plan.Spec.Loaded.Provider, (live, files) =>
                StackUsage.Of(plan, live, files)
            )!
        );
        return reply.Send(Reply.Fine, output.Json, output.WriteText);
    }
}
