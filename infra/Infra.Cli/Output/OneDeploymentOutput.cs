using Infra.Deploy.Runs;

namespace Infra.Cli.Output;

/// <summary>What <c>sgctl deploy</c> of one stack shows before it asks, and afterwards.</summary>
internal sealed class OneDeploymentOutput(StackRun run, DeployRun deployment, RunContext context)
{
    private readonly bool isDryRun = context.Approval.IsDryRun;

    private DeployOutput Review =>
        new(run.Shown with { OtherBlockers = [.. run.Prepared.OtherBlockers, .. deployment.Blockers] });

    private IEnumerable<string> Files =>
        deployment.Files.Select(path => Path.GetRelativePath(run.Plan!.Spec.Files.Root, path).Replace('\\', '/'));

    public JsonFields Json(bool isDone) =>
        new(
            new DryRunJson(isDryRun),
            Review.Json(deployment.Digest),
            new DeployedJson(isDone && !isDryRun, run.Revoked.Select(DifferenceJson.Of)),
            new FilesJson(Files)
        );

    public void WriteReview(TextWriter text) => Review.WriteReview(text);

    public void WriteResult(TextWriter text, bool isDone)
    {
        text.WriteSection("'exclusive' has revoked:", run.Revoked.Select(stray => $"  {stray.Message}"));
        if (isDone)
        {
            text.WriteLine(Wording.Printable(Success()));
        }
        else if (run.Status == StackStatus.PartlyDeployed && run.Holdback.Waits.Count > 0)
        {
            text.WriteLine(Wording.Printable(DeployOutput.Waiting(run.Plan!.Stack, run.Holdback)));
        }

        if (Files.Any())
        {
            text.WriteLine(Wording.Printable($"Wrote {string.Join(", ", Files)}. Commit that."));
        }
    }

    private string Success()
    {
        var plan = run.Plan!;
        if (isDryRun)
        {
            return $"This was a dry run: nothing was deployed. Its digest is {deployment.Digest}";
        }

        if (context.Mode.Destroys)
        {
            return $"{plan.Stack} is destroyed, and holds nothing.";
        }

        return $"{plan.Stack} is {(run.HasStarted ? "deployed" : "unchanged")}: {Phrases.Totals(plan)}.";
    }
}
