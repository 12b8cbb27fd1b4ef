using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Terraform.State;
using Infra.Terraform.Surgery;

namespace Infra.Cli.Commands;

internal sealed class SurgeryCommand : SgctlCommand
{
    private readonly Option<string> state,
        plan;
    private readonly Option<string[]> varFiles,
        terraformVarFiles = new("-var-file") { Hidden = true };
    private readonly Option<string?> file;
    private readonly LiveOptions live;

    public SurgeryCommand()
        : base(
            "surgery",
            "Write the import blocks that move inline rules to standalone ones inside Terraform.",
            "sgctl surgery --state state.json --plan plan.json --out imports.tf"
        )
    {
        state = this.AddOption<string>("--state", "FILE", "The current state; - for standard input");
        plan = this.AddOption<string>(
            "--plan",
            "FILE",
            "'terraform show -json' of the refactored configuration's plan"
        );
        state.Required = plan.Required = true;
        file = this.AddOption<string?>(
            "--out",
            "FILE",
            "The file for the import blocks. Without it, a script for older Terraform is printed"
        );
        varFiles = this.AddOption<string[]>("--var-file", "FILE", "A file of variables for the script; repeatable");
        Options.Add(terraformVarFiles);
        live = new LiveOptions(this);
    }

    public override string[] ListsOnFailure => ["removals", "imports", "files"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var (stateFile, planFile) = (
            parsed.Session.Read(parsed.GetRequiredValue(state), reply.Diagnostics),
            parsed.Session.Read(parsed.GetRequiredValue(plan), reply.Diagnostics)
        );
        var current = TerraformState.Read(stateFile.Bytes, stateFile.Name, reply.Diagnostics);
        var changes = TerraformPlan.Read(planFile.Bytes, planFile.Name);
        var place = new Location(planFile.Name);
        var surgery = SurgeryPlan.Of(
            current,
            changes,
            place,
            live.OpenRegions(parsed, reply.Diagnostics, current),
            reply.Diagnostics
        );
        string? path = parsed.GetValue(file);
        if (path is not null)
        {
            surgery.CheckBlocks(current, changes, place, reply.Diagnostics);
        }

        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        if (path is not null)
        {
            var files = parsed.Session.Files();
            files.WriteOwn(path, SurgeryOutput.Marker, surgery.Blocks());
            files.Commit();
        }

        string script = surgery.Script(
            current.Program,
            [.. parsed.GetValue(varFiles) ?? [], .. parsed.GetValue(terraformVarFiles) ?? []]
        );
        return reply.Send(
            Reply.Fine,
            new SurgeryJson(
                surgery.Removals,
                surgery.Imports.Select(import => new ImportJson(import.Address, import.Id)),
                script,
                path is null ? [] : [path]
            ),
            text =>
                text.Write(
                    path is null
                        ? script
                        : Wording.Printable(
                            $"Wrote {path} with {Wording.Count(surgery.Imports.Count, "import")}. Plan again: "
                                + "no rule should be created or destroyed. Then apply, and delete the file."
                        ) + "\n"
                )
        );
    }
}
