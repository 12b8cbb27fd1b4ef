using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Deploy.Runs;
using Infra.Stacks.Live;
using Infra.Stacks.Review;

namespace Infra.Cli.Output;

/// <summary>What <c>sgctl deploy</c> shows before it asks, and its JSON.</summary>
internal sealed class DeployOutput(PreparedDeployment prepared)
{
    private const int MostListed = 50;

    private readonly StepChanges? changes = prepared.Changes;
    private readonly GateOutput gate = new(prepared.Gate, prepared.Blockers);

    /// <summary>The change in traffic, without what is kept open for another stack.</summary>
    public DiffOutput Diff
    {
        get
        {
            var (traffic, rules) = (changes?.Traffic ?? new([], []), changes?.Rules ?? new(0, 0, []));
            int kept = prepared.Kept.SelectMany(change => change.Rules).DistinctBy(row => row.Resource).Count();
            return new(
                "Against what is deployed",
                traffic with { Closed = [.. traffic.Closed.Except(prepared.Kept)] },
                rules with { Deleted = Math.Max(rules.Deleted - kept, 0) }
            );
        }
    }

    // Where one of these has stopped the deployment, it is among the blockers.
    private List<Blocker> Doubts => prepared.Blockers.Count == 0 ? prepared.Gate.UnattendedBlockers : [];

    /// <summary>Whether there is an error other than a finding, or a failure of Pulumi.</summary>
    public static bool HasBadInput(DiagnosticBag diagnostics) =>
        diagnostics
            .Sorted()
            .Exists(one => one.Severity == Severity.Error && one.Code != Codes.Pulumi && !one.IsFinding());

    /// <summary>What to do about a deployment that has ended, and still waits.</summary>
    public static string Waiting(string stack, Holdback holdback) =>
        $"{stack} waits for {Wording.List(holdback.Stacks, 20)}: deploy that, and then run this command again."
        + (holdback.Steps.Any(step => step.IsRule) ? " In an emergency, --no-wait closes the old traffic now." : "");

    public void WriteReview(TextWriter text) => WriteReview(text, withTraffic: true);

    public void WriteReview(TextWriter text, bool withTraffic)
    {
        gate.WriteDrift(text);
        if (changes is not null)
        {
            text.WriteSection("Live already, and to be imported:", Listed(changes.Imported));
            text.WriteSection("Resources:", Listed(changes.Others));
            text.WriteSection("No longer protected:", Listed(changes.Unprotected));
            WriteWaits(text);
            if (withTraffic)
            {
                Diff.WriteText(text);
            }

            GateOutput.WriteBlockers(text, "\nMake sure that this is meant:", Doubts);
        }

        gate.WriteBlockers(text);
    }

    public JsonFields Json(string? digest) =>
        new(
            gate.Json,
            Diff.Json,
            new ReviewJson(
                BlockersJson.Of(Doubts).Blockers,
                changes?.Imported ?? [],
                from step in prepared.Deployment?.Preview.Steps ?? []
                where step.Writes
                select new StepJson(step.Op, step.Type, step.Name),
                digest
            ),
            new KeptJson(prepared.Kept.Select(DiffOutput.ToJson)),
            new WaitsJson(prepared.Holdback.Stacks)
        );

    private void WriteWaits(TextWriter text)
    {
        static string Line(TrafficChange kept) =>
            $"{kept.Group} {kept.Direction.Name()} {kept.Services} {kept.Direction.Preposition()} {kept.FlowEnd.Label}";
        var waits = prepared.Holdback.Waits.Select(wait => $"{wait.Stack} has yet to {wait.For}").Distinct();
        text.WriteSection("Waiting for other stacks:", Listed(waits.ToList()));
        text.WriteSection("This traffic stays open until then:", Listed(prepared.Kept.ConvertAll(Line)));
    }

    // A deletion is never among those that are only counted.
    private static IEnumerable<string> Listed(List<PreviewStep> steps)
    {
        static string Line(PreviewStep step) =>
            $"{step.Op} {(step.WritesToAws ? step.Type.Split(':')[^1] : step.Type)} {step.Name}";
        return Listed(steps.Where(step => !step.Deletes).Select(Line).ToList())
            .Concat(steps.Where(step => step.Deletes).Select(step => $"  {Line(step)}"));
    }

    private static IEnumerable<string> Listed(List<string> items) =>
        items
            .Take(MostListed)
            .Concat(items.Count > MostListed ? [$"and {items.Count - MostListed} more"] : [])
            .Select(item => $"  {item}");
}
