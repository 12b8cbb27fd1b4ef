namespace Infra.Core.Review;

/// <summary>Explains a verdict by what each end says. <c>sgctl reach</c> and a failed test both show this.</summary>
internal static class ReachText
{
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
}
