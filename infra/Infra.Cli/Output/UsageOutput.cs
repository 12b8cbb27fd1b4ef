using System.Text.Json;
using Infra.Operations.Usage;
using Infra.Operations.Writing;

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

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WritePeriod(usage.Period);
        json.WriteList("rules", usage.Rules, use =>
        {
            json.WriteRow(use.Rule);
            json.WriteRule(use.Rule.Rule);
            json.WriteString("status", use.StatusName);
            json.WriteNumber("records", use.Records);
            json.WriteString("lastSeen", PeriodOutput.Iso(use.LastSeen));
            json.WriteTexts("narrower", use.Narrower);
        });
    }

    public void WriteText(TextWriter text)
    {
        new Terminal(text).Table(
            ["Status", "Rule", "Records", "Last seen", "Row"],
            usage
                .Rules.OrderBy(use => use.Status)
                .Select(use =>
                    new[]
                    {
                        use.StatusName,
                        use.Rule.Rule.ToString(),
                        $"{use.Records}",
                        PeriodOutput.Minute(use.LastSeen),
                        use.Rule.Location.ToString(),
                    }
                )
        );
        string header = string.Join(',', MergedRows.UsualColumns.Select(MergedRows.HeaderOf));
        text.WriteSection(
            $"Narrower rows that allow what was seen:\n{header}",
            usage
                .Rules.Where(use => use.Narrower.Count > 0)
                .SelectMany(use => use.Narrower.Prepend($"# for {use.Rule.Rule} ({use.Rule.Location})"))
        );
        text.WriteLine($"Rules: {Totals(usage)}.");
        foreach (string sentence in usage.Period.Sentences())
        {
            text.WriteLine(Wording.Printable(sentence));
        }
    }
}
