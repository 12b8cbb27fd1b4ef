using Infra.Terraform.State;

namespace Infra.Cli.Output;

/// <summary>The answer of <c>sgctl verify --terraform-plan</c>.</summary>
internal sealed class ReleaseOutput(ReleaseCheck check)
{
    public int ExitCode => check.Problems.Count == 0 ? Reply.Fine : Reply.No;

    public BlockersJson Json => BlockersJson.Of(check.Problems);

    public void WriteText(TextWriter text)
    {
        GateOutput.WriteBlockers(text, "This plan is no clean release:", check.Problems);
        text.WriteLine(
            check.Problems.Count > 0
                ? $"Do not apply it: {Wording.Count(check.Problems.Count, "problem")}."
                : $"The plan forgets {Wording.Count(check.Forgotten, "resource")}, and changes nothing in AWS. "
                    + "After it, this state manages nothing that is adopted."
        );
    }
}
