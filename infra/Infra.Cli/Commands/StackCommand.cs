using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Stacks.Review;

namespace Infra.Cli.Commands;

/// <summary>What a command makes of findings.</summary>
internal enum FindingPolicy
{
    /// <summary>Those that the stack makes errors stop the command, as they stop <c>pulumi up</c>.</summary>
    Enforce,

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

    /// <summary>Set by a command that takes <c>--all</c>.</summary>
    protected AllOptions? All { get; init; }

    /// <summary>Whether it compares with EC2, and so needs the IDs of other stacks' groups.</summary>
    protected virtual bool NeedsIds(ParseResult parsed) => false;

    /// <summary>The stack with those IDs. As it is loaded, it has those of its lock file.</summary>
    protected virtual StackSpec WithIds(ParseResult parsed, StackSpec spec) => spec;

    protected sealed override int Run(ParseResult parsed, Reply reply)
    {
        if (All?.Selection(parsed, runsNeighbours: !NeedsIds(parsed)) is { } selection)
        {
            return RunAll(parsed, selection, new(parsed.Session, reply, selection.Folder, ListsOnFailure));
        }

        var spec = Stack.Load(parsed, reply.Diagnostics, runsNeighbours: !NeedsIds(parsed));
        return Run(parsed, reply, NeedsIds(parsed) ? ForEc2(parsed, spec) : spec.ForReview());
    }

    protected virtual int RunAll(ParseResult parsed, StackSelection selection, StackReplies replies)
    {
        RunEach(parsed, selection, replies, (_, reply, plan) => Run(parsed, reply, plan));
        return replies.Send();
    }

    /// <summary>Runs a command on the plan of each selected stack that has one.</summary>
    protected void RunEach(
        ParseResult parsed,
        StackSelection selection,
        StackReplies replies,
        Func<RepositoryStack, Reply, Plan, int> command,
        bool mayBeNone = false
    )
    {
        var clashes = selection.Clashes;
        replies.Run(All!.Stacks(parsed, selection, mayBeNone), (stack, reply) =>
        {
            var spec = NeedsIds(parsed) ? ForEc2(parsed, stack.Load(All.Organization(parsed))) : stack.Spec;
            var (plan, found) = (PlanOf(spec, reply), clashes.Of(stack).ToList());
            reply.Diagnostics.AddRange(found);
            bool isClear = found.TrueForAll(clash => clash.Severity == Severity.Warning);
            return plan is not null && isClear ? command(stack, reply, plan) : reply.Fail();
        });
    }

    /// <summary>What the output calls a stack.</summary>
    protected static string NameOf(Plan plan, Reply reply) =>
        reply.IsKept ? $"{plan.Spec.Loaded.Project}/{plan.Stack}" : plan.Stack;

    private StackSpec ForEc2(ParseResult parsed, StackSpec spec)
    {
        spec = WithIds(parsed, spec);
        return spec.Loaded.Program.IsOwn ? ProgramState.Read(spec, new StackStates(parsed.Surroundings)) : spec;
    }

    private int Run(ParseResult parsed, Reply reply, StackSpec spec) =>
        PlanOf(spec, reply) is { } plan ? Run(parsed, reply, plan) : Refuse(parsed, reply, spec);

    private Plan? PlanOf(StackSpec spec, Reply reply)
    {
        var result = Policy switch
        {
            FindingPolicy.Enforce => Planner.Plan(spec, []),
            FindingPolicy.Ignore => Neighbours.PlanOf(spec),
            _ => Planner.Plan(spec),
        };
        reply.Diagnostics.AddRange(result.Diagnostics);
        return Policy == FindingPolicy.List ? result.Draft : result.Plan;
    }

    /// <summary>Ends the command for a stack that has errors.</summary>
    protected virtual int Refuse(ParseResult parsed, Reply reply, StackSpec spec) => reply.Fail();

    protected abstract int Run(ParseResult parsed, Reply reply, Plan plan);
}
