using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Operations.Review;

namespace Infra.Cli.Output;

/// <summary>The answers of <c>sgctl reach</c>: one flow with both ends, or a list of flows.</summary>
internal static class ReachOutput
{
    public static FlowsJson Json(List<Reach> flows, Verdict whole) =>
        new(
            whole == Verdict.Allowed,
            Name(whole),
            flows.Select(flow => new FlowJson(
                flow.From.Label,
                flow.To.Label,
                $"{flow.Services}",
                Name(flow.Verdict),
                RowsOf(flow).Select(RowJson.Of)
            ))
        );

    public static void Write(TextWriter text, List<Reach> flows)
    {
        if (flows.Count == 0)
        {
            text.WriteLine("No such flow is allowed.");
            return;
        }

        new Terminal(text).Table(
            ["From", "To", "Traffic", "Verdict", "Rows"],
            flows.Select<Reach, string?[]>(flow =>
                [flow.From.Label, flow.To.Label, $"{flow.Services}", Name(flow.Verdict), Phrases.Rows(RowsOf(flow))]
            )
        );
    }

    public static ReachJson Json(Reach reach) =>
        new(
            reach.Verdict == Verdict.Allowed,
            Name(reach.Verdict),
            reach.Sides.Select(end => new EndJson(
                end.Group,
                end.Direction.Name(),
                Name(reach.VerdictOf(end)),
                end.Rules.Select(RowJson.Of),
                end.Conditions.Select(one => new JsonFields(new ConditionJson(one.If), RowJson.Of(one.Rule)))
            ))
        );

    public static IEnumerable<string> Lines(Reach reach)
    {
        yield return $"{reach.Services} from {reach.From.Label} to {reach.To.Label}: "
            + reach.Verdict switch
            {
                Verdict.Allowed => "allowed.",
                Verdict.Partly => "allowed only for some of these addresses or ports.",
                Verdict.Depends => "it depends on what the files do not say.",
                _ => "not allowed.",
            };
        foreach (var end in reach.Sides)
        {
            yield return $"  {end.Direction.Name()} of {end.Group}: "
                + reach.VerdictOf(end) switch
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

        if (reach.Sides.Count == 1 && reach.Verdict != Verdict.Denied)
        {
            yield return $"  {(reach.From.Kind == PeerKind.Group ? reach.To : reach.From).Label} is outside this "
                + "stack: its own rules are not checked.";
        }
    }

    private static string Name(Verdict verdict) => verdict.ToString().ToLowerInvariant();

    private static IEnumerable<PlannedRule> RowsOf(Reach flow) =>
        flow.Sides.SelectMany(side => side.Rules.Union(side.Conditions.Select(condition => condition.Rule)))
            .Where(rule => ServiceSet.Of(rule.Rule.Service).Overlaps(flow.Services));
}
