using System.CommandLine;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Operations.Review;

namespace Infra.Cli.Commands;

internal sealed class ReachCommand : StackCommand
{
    private readonly Argument<string> from,
        to,
        traffic;

    public ReachCommand()
        : base(
            "reach",
            "Say whether a flow is allowed, and by which rows. Exits 0 only for a certain yes.",
            "sgctl reach web db tcp/5432 --stack prod"
        )
    {
        from = AddArgument("FROM", "A group's key, an address or a range");
        to = AddArgument("TO", "A group's key, an address or a range");
        traffic = AddArgument("TRAFFIC", "Such as tcp/443, udp/8000-8100, https, icmp/8 or all");
    }

    public override string[] ListsOnFailure => ["ends"];

    protected override FindingPolicy Policy => FindingPolicy.Ignore;

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        var reach = Reach.Ask(
            plan,
            parsed.GetRequiredValue(from),
            parsed.GetRequiredValue(to),
            parsed.GetRequiredValue(traffic)
        );
        return reply.Send(
            reach.Verdict == Verdict.Allowed ? Reply.Fine : Reply.No,
            ToJson(reach),
            text =>
            {
                foreach (string line in Lines(reach))
                {
                    text.WriteLine(Wording.Printable(line));
                }
            }
        );
    }

    private static ReachJson ToJson(Reach reach) =>
        new(
            reach.Verdict == Verdict.Allowed,
            reach.Verdict.ToString().ToLowerInvariant(),
            reach.Ends.Select(end => new EndJson(
                end.Group,
                end.Direction.Name(),
                end.Verdict.ToString().ToLowerInvariant(),
                end.Rules.Select(RowJson.Of),
                end.Conditions.Select(one => new JsonFields(new ConditionJson(one.If), RowJson.Of(one.Rule)))
            ))
        );

    private static IEnumerable<string> Lines(Reach reach)
    {
        yield return $"{reach.Services} from {reach.From.Name} to {reach.To.Name}: "
            + reach.Verdict switch
            {
                Verdict.Allowed => "allowed.",
                Verdict.Partly => "allowed only for some of these addresses or ports.",
                Verdict.Depends => "it depends on what the files do not say.",
                _ => "not allowed.",
            };
        foreach (var end in reach.Ends)
        {
            yield return $"  {end.Direction.Name()} of {end.Group}: "
                + end.Verdict switch
                {
                    Verdict.Allowed => "allows it",
                    Verdict.Partly => "allows a part",
                    Verdict.Depends when end.Conditions.Count == 0 =>
                        "may allow it, by rules that the files do not have",
                    Verdict.Depends => "may allow it",
                    _ => "missing, no rule allows it",
                };
            foreach (var (rule, condition) in end.Rules.Select(rule => (rule, "")).Concat(end.Conditions))
            {
                yield return $"    {rule.Location}: {rule.Rule}{(condition == "" ? "" : $", if {condition}")}";
            }
        }

        if (reach.Ends.Count == 1 && reach.Verdict != Verdict.Denied)
        {
            yield return $"  {(reach.From.Kind == PeerKind.Group ? reach.To : reach.From).Name} is outside this stack: "
                + "its own rules are not checked.";
        }
    }
}
