using Infra.Deploy.Gate;
using Infra.Stacks.Live;

namespace Infra.Cli.Output;

/// <summary>The answer of <c>sgctl verify --pulumi-preview</c>.</summary>
internal sealed class GateOutput(GateResult result, List<Blocker> blockers)
{
    private readonly DriftOutput drift = new(result.Drift);

    public GateOutput(GateResult result)
        : this(result, result.Blockers) { }

    public int ExitCode => blockers.Count == 0 ? Reply.Fine : Reply.No;

    public JsonFields Json => new(BlockersJson.Of(blockers), new NotComparedJson(result.NotCompared), drift.Json);

    public void WriteText(TextWriter text)
    {
        WriteDrift(text);
        WriteBlockers(text);
        if (blockers.Count == 0)
        {
            text.WriteLine(
                result.NotCompared.Count > 0
                    ? "Nothing that sgctl could compare blocks 'pulumi up'. It cannot tell for the rest."
                    : $"Nothing blocks 'pulumi up'{(drift.Count > 0 ? ", not even the drift above" : "")}."
            );
        }
    }

    public void WriteDrift(TextWriter text)
    {
        drift.WriteText(text);
        text.WriteSection("Not compared:", result.NotCompared.Select(line => $"  {line}."));
    }

    public void WriteBlockers(TextWriter text)
    {
        WriteBlockers(text, "'pulumi up' would fail, or may cut traffic:", blockers);
        if (blockers.Count > 0)
        {
            text.WriteLine($"Do not deploy: {Wording.Count(blockers.Count, "problem")}.");
        }
    }

    public static void WriteBlockers(TextWriter text, string title, List<Blocker> blockers) =>
        text.WriteSection(
            title,
            blockers.SelectMany(blocker => new[] { $"  {blocker.Message}", $"    Way out: {blocker.Fix}" })
        );
}
