using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Cli.Commands;

/// <summary>What a command makes of findings.</summary>
internal enum FindingPolicy
{
    /// <summary>Those that the stack makes errors stop the command, as they stop <c>pulumi up</c>.</summary>
    Enforce,

    /// <summary>The same, and all others are warnings.</summary>
    EnforceAndList,

    /// <summary>All are listed, and none stops the command.</summary>
    List,

    /// <summary>The command is about what stands in the files, and looks for none.</summary>
    Ignore,
}

/// <summary>A command that plans the selected stack, and goes on only if it is valid.</summary>
internal abstract class StackCommand : SgctlCommand
{
    protected StackCommand(string name, string description, string example)
        : base(name, description, example) => Stack = new StackOptions(this);

    protected StackOptions Stack { get; }

    protected virtual FindingPolicy Policy => FindingPolicy.Enforce;

    protected sealed override int Run(ParseResult parsed, Reply reply)
    {
        var spec = Stack.Load(parsed, reply.Diagnostics);
        Prepare(parsed, reply, spec.Files.Root);
        var result = Policy switch
        {
            FindingPolicy.Enforce => Planner.Plan(spec, []),
            FindingPolicy.Ignore => Planner.PlanWithoutFindings(spec),
            _ => Planner.Plan(spec),
        };
        reply.Diagnostics.AddRange(result.Diagnostics);
        var plan = Policy == FindingPolicy.List ? result.Draft : result.Plan;
        return plan is not null ? Run(parsed, reply, plan) : Refuse(parsed, reply, spec);
    }

    /// <summary>Ends the command for a stack that has errors.</summary>
    protected virtual int Refuse(ParseResult parsed, Reply reply, StackSpec spec) => reply.Fail();

    /// <summary>Runs before planning, so that it applies to the planner's errors too.</summary>
    protected virtual void Prepare(ParseResult parsed, Reply reply, string root) { }

    protected abstract int Run(ParseResult parsed, Reply reply, Plan plan);
}
