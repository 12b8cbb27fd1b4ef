using System.Globalization;
using Infra.FlowLogs.Usage;
using Infra.Stacks.Writing;

namespace Infra.Cli.Output;

/// <summary>The two forms of <c>sgctl usage</c>.</summary>
internal sealed class UsageOutput(StackUsage usage)
{
    public static string Totals(StackUsage usage) =>
        string.Join(
            ", ",
            Enum.GetValues<UseStatus>()
                .Reverse()
                .Select(status =>
                    $"{usage.Rules.Count(use => use.Status == status)} {status.ToString().ToLowerInvariant()}"
                )
        );

    /// <summary>What a reader must know before acting on the statuses.</summary>
    public static IEnumerable<string> Cautions(StackUsage usage)
    {
        var shared = usage.Rules.Where(use =>
            use.AlsoReadBy.Count > 0 && (use.Status == UseStatus.Unused || use.Narrower.Count > 0)
        );
        foreach (var same in shared.GroupBy(use => Wording.List(use.AlsoReadBy, 10), use => $"{use.Rule.Location}"))
        {
            yield return $"Shared: {Wording.List(same.Distinct(), 50)} is also read by the stack {same.Key}, which "
                + "these logs do not cover.";
        }

        foreach (
            var use in usage.Rules.Where(use =>
                use.Reason is not null && !usage.Period.Gaps.ContainsKey(use.Rule.Rule.Group)
            )
        )
        {
            yield return $"Unknown: {use.Rule.Rule}, since {use.Reason}.";
        }

        if (usage.Unexplained.Cuts.Count > 0)
        {
            yield return "Some accepted connections match no rule. The rules that could have allowed them are marked "
                + "'possible'.";
        }
    }

    public UsageJson Json =>
        new(
            usage.Period.ToJson(),
            usage.Rules.Select(use => new JsonFields(
                RowJson.Of(use.Rule),
                RowJson.Of(use.Rule.Rule),
                new UseJson(
                    use.StatusName,
                    use.Records,
                    PeriodOutput.Iso(use.LastSeen),
                    use.Narrower,
                    use.Days,
                    use.Reason,
                    use.AlsoReadBy
                )
            )),
            CutOutput.ToJson(usage.Unexplained),
            usage.Unexplained.Unlisted
        );

    public void WriteText(TextWriter text)
    {
        new Terminal(text).Table(
            ["Status", "Rule", "Days", "Records", "Last seen", "Row"],
            usage
                .Rules.OrderBy(use => use.Status)
                .Select(use =>
                    new[]
                    {
                        use.StatusName,
                        use.Rule.Rule.ToString(),
                        use.Days.ToString(CultureInfo.InvariantCulture),
                        $"{use.Records}",
                        PeriodOutput.Minute(use.LastSeen),
                        use.Rule.Location.ToString(),
                    }
                )
        );
        if (CutOutput.Rows(usage.Unexplained) is { Count: > 0 } rows)
        {
            var terminal = new Terminal(text);
            terminal.Heading(
                "Accepted, though no rule is known to admit it",
                rows.Count > CutOutput.MostRows ? "--json has the rest." : null
            );
            terminal.Table(CutOutput.Headers, rows.Take(CutOutput.MostRows));
        }

        string header = string.Join(',', MergedRows.UsualColumns.Select(MergedRows.HeaderOf));
        text.WriteSection(
            $"Narrower rows that allow what was seen:\n{header}",
            usage
                .Rules.Where(use => use.Narrower.Count > 0)
                .SelectMany(use => use.Narrower.Prepend($"# for {use.Rule.Rule} ({use.Rule.Location})"))
        );
        text.WriteLine($"Rules: {Totals(usage)}.");
        foreach (string sentence in usage.Period.Sentences().Concat(Cautions(usage)))
        {
            text.WriteLine(Wording.Printable(sentence));
        }
    }
}
