using Infra.Core.Planning;
using Infra.Deploy.Runs;

namespace Infra.Cli.Output;

/// <summary>What <c>sgctl deploy --all</c> shows before it asks, and afterwards.</summary>
internal sealed class ManyDeploymentsOutput(
    string folder,
    List<(RepositoryStack Stack, StackRun Run)> stacks,
    DeployRun deployment
)
{
    private readonly List<StackRun> runs = stacks.ConvertAll(one => one.Run);

    public static string NameOf(StackStatus status) =>
        status switch
        {
            StackStatus.NotDeployed => "not deployed",
            StackStatus.PartlyDeployed => "partly deployed",
            _ => status.ToString().ToLowerInvariant(),
        };

    public IEnumerable<string> Files =>
        deployment.Files.Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'));

    public void WriteReview(TextWriter text)
    {
        foreach (var run in runs)
        {
            using var own = new StringWriter { NewLine = "\n" };
            new DeployOutput(run.Prepared).WriteReview(own, withTraffic: false);
            if (own.ToString().Trim('\n') is { Length: > 0 } said)
            {
                text.WriteLine($"== {Wording.Printable(run.Name)}\n{said}\n");
            }
        }

        var compared = stacks.FindAll(one =>
            one.Run.Prepared.Deployment is not null || one.Run.Status == StackStatus.Unchanged
        );
        if (compared.Count > 0)
        {
            var diffs = compared.ConvertAll(one => (one.Stack, new DeployOutput(one.Run.Prepared).Diff));
            new ManyDiffsOutput(folder, diffs).WriteText(text);
        }

        GateOutput.WriteBlockers(text, "\nNo stack is deployed:", deployment.Blockers);
    }

    public void WriteResult(TextWriter text, bool isDryRun)
    {
        foreach (var run in runs)
        {
            text.WriteSection(
                $"'exclusive' has revoked in {run.Name}:",
                run.Revoked.Select(stray => $"  {stray.Message}")
            );
        }

        if (isDryRun && deployment.IsFine)
        {
            var changing = runs.Where(run => run.Question is not null);
            text.WriteSection("Digests:", changing.Select(run => $"  {run.Name}: {run.Prepared.Digest}"));
            text.WriteLine($"This was a dry run: nothing was deployed. Its digest is {deployment.Digest}");
            return;
        }

        foreach (var same in runs.GroupBy(run => run.Status).OrderBy(same => same.Key))
        {
            string names = same.Key == StackStatus.Unchanged
                ? Wording.Count(same.Count(), "stack")
                : string.Join(", ", same.Select(run => run.Name));
            string status = NameOf(same.Key);
            text.WriteLine(Wording.Printable($"{char.ToUpperInvariant(status[0])}{status[1..]}: {names}."));
        }

        foreach (var run in runs.Where(run => deployment.IsFine && run.Status == StackStatus.PartlyDeployed))
        {
            text.WriteLine(Wording.Printable(DeployOutput.Waiting(run.Name, run.Holdback)));
        }

        if (Files.Any())
        {
            text.WriteLine(Wording.Printable($"Wrote {string.Join(", ", Files)}. Commit that."));
        }
    }
}
