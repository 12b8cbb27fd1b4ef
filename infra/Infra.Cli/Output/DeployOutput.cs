using System.Text.Json;
using Infra.Operations.Deploying;
using Infra.Operations.Live.Gate;

namespace Infra.Cli.Output;

/// <summary>What <c>sgctl deploy</c> shows before it asks, and its JSON.</summary>
internal sealed class DeployOutput
{
    private const int MostListed = 50;

    public GateResult Gate { get; set; } = new();

    /// <summary>Null where the gate blocks.</summary>
    public StepChanges? Changes { get; set; }

    public bool IsDeployed { get; set; }

    private DiffOutput Diff =>
        new("Against what is deployed", Changes?.Traffic ?? new([], []), Changes?.Rules ?? new(0, 0, []));

    /// <summary>Null where only Pulumi's own records change.</summary>
    public string? Question(string stack) =>
        Changes switch
        {
            { Imported.Count: > 0, Writes: 0 } =>
                $"Import {Wording.Count(Changes.Imported.Count, "resource")} into the stack {stack}, with no write "
                    + "to AWS?",
            { Imported.Count: > 0 } =>
                $"Import {Wording.Count(Changes.Imported.Count, "resource")} into the stack {stack}, and deploy the "
                    + "rest?",
            { Writes: > 0 } => $"Deploy this to {stack}?",
            _ => null,
        };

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
        json.WriteBoolean("deployed", IsDeployed);
    }

    private static IEnumerable<string> Listed(List<string> items) =>
        items
            .Take(MostListed)
            .Concat(items.Count > MostListed ? [$"and {items.Count - MostListed} more"] : [])
            .Select(item => $"  {item}");
}
