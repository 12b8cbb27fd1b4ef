using Infra.Core.Review;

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
                flow.Rows.Select(RowJson.Of)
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
                [flow.From.Label, flow.To.Label, $"{flow.Services}", Name(flow.Verdict), Phrases.Rows(flow.Rows)]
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

    private static string Name(Verdict verdict) => verdict.ToString().ToLowerInvariant();
}
