using System.Text.Json;
using Infra.Operations.Live;
using Infra.Operations.Writing;

namespace Infra.Cli.Output;

/// <summary>The differences between a stack and EC2. Foreign rules stand apart, and are none.</summary>
internal sealed class DriftOutput(List<Difference> found)
{
    private readonly List<Difference> differences = found.FindAll(item => item.Kind != DifferenceKind.Foreign);
    private readonly List<Difference> foreign = found.FindAll(item => item.Kind == DifferenceKind.Foreign);

    public int Count => differences.Count;

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteList("differences", differences, difference => WriteJson(json, difference));
        json.WriteList("foreign", foreign, difference => WriteJson(json, difference));
    }

    public void WriteText(TextWriter text)
    {
        text.WriteSection("Traffic differs:", differences.Where(d => d.IsTraffic).Select(Line));
        text.WriteSection(
            "Descriptions, tags or IDs differ, which changes no traffic:",
            differences.Where(d => !d.IsTraffic).Select(Line)
        );
        text.WriteSection("Someone else manages these rules. They count against the quota:", foreign.Select(Line));
        text.WriteSection(
            "The strays as rows. To keep one, add its row and run 'sgctl deploy', which imports "
                + $"it:\n{RuleCsv.HeaderLine}",
            differences.Select(d => d.Row)
        );
        text.WriteSection("To revoke a stray rule:", differences.Select(d => d.Revoke));
    }

    private static string Line(Difference d) =>
        $"  {d.KindName,-8}{(d.Rule is null ? $"{d.Group}: " : "")}{d.Message} ({d.Location?.ToString() ?? d.LiveId})";

    public static void WriteJson(Utf8JsonWriter json, Difference difference)
    {
        json.WriteString("kind", difference.KindName);
        json.WriteBoolean("traffic", difference.IsTraffic);
        json.WriteString("message", difference.Message);
        if (difference.Rule is { } rule)
        {
            json.WriteRule(rule);
        }
        else
        {
            json.WriteString("group", difference.Group);
        }

        json.WriteString("liveId", difference.LiveId);
        json.WriteLocation(difference.Location);
        json.WriteString("csvRow", difference.Row);
        json.WriteString("revoke", difference.Revoke);
    }
}
