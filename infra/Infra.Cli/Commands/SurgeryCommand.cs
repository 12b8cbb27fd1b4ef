using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Surgery;
using Infra.Operations.Cutover.Terraform;

namespace Infra.Cli.Commands;

internal sealed class SurgeryCommand : SgctlCommand
{
    private readonly Option<string> state,
        plan;
    private readonly Option<string[]> varFiles;
    private readonly LiveOptions live;

    public SurgeryCommand()
        : base(
            "surgery",
            "Print the script that moves inline rules to standalone ones inside Terraform.",
            "sgctl surgery --state state.json --plan plan.json --var-file prod.tfvars > surgery.sh"
        )
    {
        state = this.AddOption<string>("--state", "FILE", "The current state; - for standard input");
        plan = this.AddOption<string>(
            "--plan",
            "FILE",
            "'terraform show -json' of the refactored configuration's plan"
        );
        state.Required = plan.Required = true;
        varFiles = this.AddOption<string[]>(
            "--var-file",
            "FILE",
            "A -var-file for each import; repeatable",
            "-var-file"
        );
        live = new LiveOptions(this);
    }

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var (stateFile, planFile) = (
            InputFile.Read(parsed.GetRequiredValue(state)),
            InputFile.Read(parsed.GetRequiredValue(plan))
        );
        var current = TerraformState.Read(stateFile.Bytes, stateFile.Name, reply.Diagnostics);
        var script = SurgeryScript.Plan(
            current,
            TerraformPlan.Read(planFile.Bytes, planFile.Name),
            new Location(planFile.Name),
            live.Open(parsed, new ProviderSpec(), current),
            reply.Diagnostics
        );
        string shell = script.Format(parsed.GetValue(varFiles) ?? []);
        return reply.Diagnostics.HasErrors
            ? reply.Fail()
            : reply.Send(
                Reply.Fine,
                json =>
                {
                    json.WriteTexts("removals", script.Removals);
                    json.WriteList("imports", script.Imports, import =>
                    {
                        json.WriteString("address", import.Address);
                        json.WriteString("id", import.Id);
                    });
                    json.WriteString("script", shell);
                },
                text => text.Write(shell)
            );
    }
}
