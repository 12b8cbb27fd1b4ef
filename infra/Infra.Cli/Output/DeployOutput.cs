using Infra.Operations.Deploying;
using Infra.Operations.Live.Gate;

namespace Infra.Cli.Output;

/// <summary>What <c>sgctl deploy</c> shows before it asks, and its JSON.</summary>
internal sealed class DeployOutput(PreparedDeployment prepared)
{
    private const int MostListed = 50;

    private readonly StepChanges? changes = prepared.Changes;
    private readonly GateOutput gate = new(prepared.Gate, prepared.Blockers);

    public DiffOutput Diff =>
        new("Against what is deployed", changes?.Traffic ?? new([], []), changes?.Rules ?? new(0, 0, []));

    // Where a doubt has stopped the deployment, it is among the blockers.
    private List<Blocker> Doubts => prepared.Blockers.Count == 0 ? prepared.Gate.Doubts : [];

    public void WriteReview(TextWriter text) => WriteReview(text, withTraffic: true);

    public void WriteReview(TextWriter text, bool withTraffic)
    {
        gate.WriteDrift(text);
        if (changes is not null)
        {
            text.WriteSection("Live already, and to be imported:", Listed(changes.Imported));
            text.WriteSection("Resources:", Listed(changes.Others));
            text.WriteSection("No longer protected:", Listed(changes.Unprotected));
            if (withTraffic)
            {
                Diff.WriteText(text);
            }

            GateOutput.WriteBlockers(text, "\nMake sure that this is meant:", Doubts);
        }

        gate.WriteBlockers(text);
    }

    public JsonFields Json =>
        new(
            gate.Json,
            Diff.Json,
            new ReviewJson(
                BlockersJson.Of(Doubts).Blockers,
                changes?.Imported ?? [],
                from step in prepared.Deployment?.Preview.Steps ?? []
                where step.Writes
                select new StepJson(step.Op, step.Type, step.Name),
                prepared.Digest
            )
        );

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
