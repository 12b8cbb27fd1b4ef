using Infra.Stacks.Live;

namespace Infra.Cli.Output;

/// <summary>The differences between a stack and EC2. Foreign rules stand apart, and are none.</summary>
internal sealed class DriftOutput(List<Difference> found)
{
    private readonly List<Difference> differences = found.FindAll(item => !item.IsAccounted);
    private readonly List<Difference> foreign = found.FindAll(item => item.Kind == DifferenceKind.Foreign);

    /// <summary>The rows of the policy that EC2 goes against.</summary>
    public List<Diagnostic> Breaches { get; init; } = [];

    public int Count => differences.Count;

    public DriftJson Json => new(differences.Select(DifferenceJson.Of), foreign.Select(DifferenceJson.Of));

    public void WriteText(TextWriter text)
    {
        text.WriteSection("The policy is broken in EC2:", Breaches.Select(one => $"  {one.Location}: {one.Message}"));
        text.WriteSection("Traffic differs:", differences.Where(d => d.IsTraffic).Select(Line));
        text.WriteSection(
            "Descriptions, tags or IDs differ, which changes no traffic:",
            differences.Where(d => !d.IsTraffic).Select(Line)
        );
        text.WriteSection("Someone else manages these rules. They count against the quota:", foreign.Select(Line));
        foreach (var rows in differences.Select(d => d.Keep).OfType<KeepingRow>().GroupBy(row => row.File))
        {
            string file = rows.Key ?? "a new file under 'ruleFiles'",
                header = rows.Key is null ? $"\n{StrayRows.Header}" : "";
            text.WriteSection(
                $"To keep a stray, add its row to {file}, and run 'sgctl deploy', which imports it:{header}",
                rows.Select(row => row.Line)
            );
        }

        text.WriteSection("To revoke a stray rule:", differences.Select(d => d.Revoke));
    }

    private static string Line(Difference d) =>
        $"  {d.KindName,-8}{(d.Rule is null ? $"{d.Group}: " : "")}{d.Message} ({d.Location?.ToString() ?? d.LiveId})"
        + d.Cause switch
        {
            null when d.Kind == DifferenceKind.Unknown => ": the program may have added it",
            null => "",
            "removed" => ": it was removed outside Pulumi, and 'sgctl deploy --refresh' restores it",
            _ => ": it is not deployed yet",
        };
}
