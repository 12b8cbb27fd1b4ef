using System.Text.RegularExpressions;
using Infra.Stacks.Programs;

namespace Infra.Deploy.Engine;

/// <summary>
/// Shows the steps of one run of Pulumi, and each of its messages once. Pulumi first prints a line whenever anything
/// about a resource changes, and then, under "Diagnostics:", repeats the messages of each resource.
/// </summary>
/// <param name="show">Takes the lines that are worth showing.</param>
/// <param name="warnings">The warnings that have been shown, in any run or by sgctl. New ones are added.</param>
internal sealed partial class PulumiLog(Action<string> show, ISet<string> warnings)
{
    private const string Diagnostics = "Diagnostics:",
        Warning = "warning: ";

    private readonly HashSet<string> steps = [];
    private string? section,
        resource;
    private bool isInDiagnostics,
        isInWarning;

    public void Add(string line)
    {
        if (line == Diagnostics)
        {
            (section, isInDiagnostics) = (line, true);
        }
        else if (!isInDiagnostics)
        {
            AddProgress(line);
        }
        else if (line is [not ' ', ..])
        {
            (section, resource, isInWarning) = (null, null, false);
            show(line);
        }
        else if (Heading().IsMatch(line))
        {
            (resource, isInWarning) = (line, false);
        }
        else
        {
            AddMessage(line);
        }
    }

    /// <summary>What a run says of its failure, on one line.</summary>
    public static string Cause(ProgramRun run)
    {
        int start = run.Log.FindIndex(line => line is Diagnostics or "Policies:" or "Policy Violations:");
        var reports = start < 0 ? run.Log : run.Log[start..];
        var lines = new List<string>();
        var log = new PulumiLog(line => lines.Add(line.Trim()), new HashSet<string>());
        bool isSummary = false;
        foreach (string line in reports)
        {
            isSummary = line is "Resources:" or "Outputs:" || (isSummary && line is not [not ' ', ..]);
            if (!isSummary && !Routine().IsMatch(line))
            {
                log.Add(line);
            }
        }

        return Wording.Shorten(string.Join(' ', lines.Where(line => line != Diagnostics)), 2000);
    }

    private void AddProgress(string line)
    {
        if (Status().Match(line) is not { Success: true } status)
        {
            if (!Filler().IsMatch(line))
            {
                show(line);
            }

            return;
        }

        // The stack's own line carries the build's output, and our components write nothing.
        string step = status.Groups["step"].Value.TrimEnd();
        bool isOfResource = status.Groups["package"].Value is not ("pulumi" or "security-groups");
        if (isOfResource && Change().IsMatch(step) && steps.Add(step))
        {
            show(step);
        }
    }

    private void AddMessage(string line)
    {
        string text = line.Trim();
        if (text.StartsWith(Warning, StringComparison.Ordinal))
        {
            (text, isInWarning) = (text[Warning.Length..], true);
        }
        else if (text.StartsWith("error: ", StringComparison.Ordinal))
        {
            isInWarning = false;
        }

        if (text == "" || NotReached().IsMatch(text) || (isInWarning && !warnings.Add(text)))
        {
            return;
        }

        // A heading waits until there is something to show under it.
        foreach (string heading in new[] { section, resource }.OfType<string>())
        {
            show(heading);
        }

        (section, resource) = (null, null);
        show(line);
    }

    // " +  aws:ec2:Vpc vpc creating (0s) warning: …". The step is all but the message.
    [GeneratedRegex(@"^(?<step> [-+~=<>* ]{2} ?(?<package>[\w-]+):\S+ \S.*?)( (warning|error): .*| \d+ \w+s?\s*)?$")]
    private static partial Regex Status();

    [GeneratedRegex(@"\b(creat|updat|delet|replac|import)(ing|ed)\b|failed")]
    private static partial Regex Change();

    [GeneratedRegex(@"^(@ \w+\.*|(Updating|Destroying|Previewing update) \(.*\):?|\s*)$")]
    private static partial Regex Filler();

    [GeneratedRegex(@"^  \S+ \(.*\):$")]
    private static partial Regex Heading();

    // After one step of a saved plan has failed, Pulumi reports each step that it did not get to as an error.
    [GeneratedRegex("expected resource operations for .* but none were seen")]
    private static partial Regex NotReached();

    [GeneratedRegex(@"^(Duration: |\s*warning: |\s*error: (update|preview) failed$)")]
    private static partial Regex Routine();
}
