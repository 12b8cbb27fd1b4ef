using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Cli.Commands;

/// <summary>A command that plans the selected stack, and goes on only if it is valid.</summary>
internal abstract class StackCommand : SgctlCommand
{
    protected StackCommand(string name, string description, string example)
        : base(name, description, example) => Stack = new StackOptions(this);

    protected StackOptions Stack { get; }

    /// <summary>Whether the command reports all findings, and not only those that the stack makes errors.</summary>
    protected virtual bool Audits => false;

    /// <summary>
    /// Whether the command is about what stands in the files, and answers even if 'pulumi up' would stop.
    /// </summary>
    protected virtual bool IgnoresPolicy => false;

    protected sealed override int Run(ParseResult parsed, Reply reply)
    {
        var spec = Stack.Load(parsed);
        Prepare(parsed, reply, spec.Files.Root);
        var result =
            Audits ? Planner.Plan(spec)
            : IgnoresPolicy ? Planner.PlanWithoutFindings(spec)
            : Planner.Plan(spec, []);
        reply.Diagnostics.AddRange(result.Diagnostics);
        return (IgnoresPolicy ? result.Draft : result.Plan) is { } plan
            ? Run(parsed, reply, plan)
            : Refuse(parsed, reply, spec);
    }

    /// <summary>Ends the command for a stack that has errors.</summary>
    protected virtual int Refuse(ParseResult parsed, Reply reply, StackSpec spec) => reply.Fail();

    /// <summary>Runs before planning, so that it applies to the planner's errors too.</summary>
    protected virtual void Prepare(ParseResult parsed, Reply reply, string root) { }

    protected abstract int Run(ParseResult parsed, Reply reply, Plan plan);
}
