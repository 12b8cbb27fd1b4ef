using System.Collections.Concurrent;
using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Review;
using Infra.Stacks.Live;
using Infra.Stacks.Review;

namespace Infra.Cli.Commands;

internal sealed class ReachCommand : StackCommand
{
    private const string End =
        "A key, PROJECT:KEY, an address, a range or a ${variable}; to list flows, *, a pattern or internet";

    private readonly Argument<string> from,
        to,
        traffic;
    private readonly LiveOptions live;

    public ReachCommand()
        : base(
            "reach",
            "Say whether a flow is allowed, and by which rows. Exits 0 only for a certain yes.",
            "sgctl reach web db tcp/5432 --stack prod"
        )
    {
        from = AddArgument("FROM", End);
        to = AddArgument("TO", End);
        traffic = AddArgument("TRAFFIC", "Such as tcp/443, udp/8000-8100, https, icmp/8 or all");
        live = new LiveOptions(this, isOptional: true);
        All = new AllOptions(this, Stack);
    }

    public override string[] ListsOnFailure => ["ends"];

    protected override FindingPolicy Policy => FindingPolicy.Ignore;

    protected override bool NeedsIds(ParseResult parsed) => live.IsGiven(parsed);

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        RuleSet LiveRules(Plan stack)
        {
            var ec2 = live.Open(parsed, reply.Diagnostics, stack.Spec.Loaded.Provider);
            return Drift.RulesOf(stack, Drift.Find(stack, ec2, wholeVpc: false));
        }

        var question = live.IsGiven(parsed)
            ? new ReachQuestion(LiveRules(plan), parsed.GetRequiredValue(traffic), LiveRules)
            : new ReachQuestion(plan.RuleSet, parsed.GetRequiredValue(traffic));
        var (flows, verdict, isList) = question.Answer(parsed.GetRequiredValue(from), parsed.GetRequiredValue(to));
        if (isList)
        {
            var json = ReachOutput.Json(flows, verdict);
            return reply.Send(ExitCode(verdict), json, text => ReachOutput.Write(text, flows));
        }

        return reply.Send(
            ExitCode(verdict),
            ReachOutput.Json(flows[0]),
            text => ReachText.Lines(flows[0]).Select(Wording.Printable).ToList().ForEach(text.WriteLine)
        );
    }

    protected override int RunAll(ParseResult parsed, StackSelection selection, StackReplies replies)
    {
        string[] ends = [parsed.GetRequiredValue(from), parsed.GetRequiredValue(to)];
        var elsewhere = new ConcurrentBag<RepositoryStack>();
        RunEach(parsed, selection, replies, (stack, reply, plan) =>
        {
            if (!ReachParty.AreOf(plan, ends))
            {
                elsewhere.Add(stack);
            }

            return Run(parsed, reply, plan);
        });

        // A question about some stacks is no mistake in the others.
        if (elsewhere.Count < replies.All.Count())
        {
            elsewhere.ToList().ForEach(replies.Drop);
        }

        // An open question asks whether there is any such flow.
        bool isOpen = Array.Exists(ends, ReachParty.IsWildcard);
        int best = replies.All.Select(one => one.Value.Kept.ExitCode).DefaultIfEmpty(Reply.No).Min();
        return replies.Send(isOpen && replies.Worst != Reply.BadInput ? best : replies.Worst, null, replies.WriteEach);
    }

    private static int ExitCode(Verdict verdict) => verdict == Verdict.Allowed ? Reply.Fine : Reply.No;
}
