using System.Text.Json;
using Infra.Operations.Deploying;
using Infra.Operations.Live.Gate;

namespace Infra.Cli.Output;

/// <summary>What <c>sgctl deploy</c> shows before it asks, and its JSON.</summary>
internal sealed class DeployOutput(PreparedDeployment prepared)
{
    private const int MostListed = 50;

    private GateResult Gate => prepared.Gate;

    private StepChanges? Changes => prepared.Changes;

    private DiffOutput Diff =>
        new("Against what is deployed", Changes?.Traffic ?? new([], []), Changes?.Rules ?? new(0, 0, []));

    public void WriteReview(TextWriter text)
    {
        new GateOutput(Gate).WriteFindings(text);
        if (Changes is not null)
        {
            text.WriteSection("Live already, and to be imported:", Listed(Changes.Imported));
            text.WriteSection(
                "Resources:",
                Listed(Changes.Others.ConvertAll(step => $"{step.Op} {step.Type.Split(':')[^1]} {step.Name}"))
            );
            Diff.WriteText(text);
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        new GateOutput(Gate).WriteJson(json);
        Diff.WriteJson(json);
        json.WriteTexts("imported", Changes?.Imported ?? []);
    }

    private static IEnumerable<string> Listed(List<string> items) =>
        items
            .Take(MostListed)
            .Concat(items.Count > MostListed ? [$"and {items.Count - MostListed} more"] : [])
            .Select(item => $"  {item}");
}
