using System.Text.RegularExpressions;

namespace Infra.Operations.Programs;

/// <summary>
/// Shows what Pulumi prints. After one step of a saved plan has failed, Pulumi reports each step that it did not get to
/// as an error of its own. Those are left out, with their headings.
/// </summary>
internal sealed partial class PulumiLog(Action<string> show)
{
    private string? heading;

    public void Add(string line)
    {
        if (Heading().IsMatch(line))
        {
            heading = line;
        }
        else if (!Noise().IsMatch(line) && (heading is null || line != ""))
        {
            if (heading is not null)
            {
                show(heading);
            }

            heading = null;
            show(line);
        }
    }

    /// <summary>What a run says of its failure, on one line.</summary>
    public static string Cause(ProgramRun run)
    {
        int start = run.Log.FindIndex(line => line is "Diagnostics:" or "Policies:" or "Policy Violations:");
        var reports = start < 0 ? run.Log : run.Log[start..];
        var lines = new List<string>();
        var log = new PulumiLog(line => lines.Add(line.Trim()));
        bool isSummary = false;
        foreach (string line in reports)
        {
            isSummary = line is "Resources:" or "Outputs:" || (isSummary && line is not [not ' ', ..]);
            if (!isSummary && !Routine().IsMatch(line))
            {
                log.Add(line);
            }
        }

        return Wording.Shorten(string.Join(' ', lines.Where(line => line != "")), 2000);
    }

    [GeneratedRegex(@"^  \S+ \(.*\):$")]
    private static partial Regex Heading();

    [GeneratedRegex(@"expected resource operations for .* but none were seen|^\s+\S+ \S+  1 error\s*$")]
    private static partial Regex Noise();

    [GeneratedRegex(@"^(Diagnostics:$|Duration: |\s*warning: |\s*error: (update|preview) failed$)")]
    private static partial Regex Routine();
}
