using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Stacks.Live;
using Infra.Terraform.Export;

namespace Infra.Cli.Commands;

internal sealed class ExportTerraformCommand : StackCommand
{
    private readonly Option<string> folder;
    private readonly Option<bool> importLive;
    private readonly LiveOptions live;

    public ExportTerraformCommand()
        : base("terraform", "Write the stack as main.tf.json.", "sgctl export terraform --stack dev --out terraform")
    {
        folder = this.AddOption<string>("--out", "DIR", "The folder to write to");
        folder.Required = true;
        importLive = this.AddOption<bool>(
            "--import-live",
            null,
            "Add import blocks for the VPC, groups and rules that are deployed"
        );
        live = new LiveOptions(this);
    }

    public override string[] ListsOnFailure => ["files"];

    protected override bool NeedsIds(ParseResult parsed) => true;

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        string path = Path.Combine(parsed.GetRequiredValue(folder), "main.tf.json");
        var files = parsed.Session.Files();

        if (!parsed.GetValue(importLive))
        {
            live.NoteIdle(parsed, reply.Diagnostics, importLive.Name);
        }

        var ids = parsed.GetValue(importLive)
            ? Drift.LiveIds(plan, live.Open(parsed, reply.Diagnostics, plan.Spec.Loaded.Provider))
            : null;
        files.WriteOwn(path, TerraformDocument.Marker, TerraformExport.Write(plan, ids));
        files.Commit();
        return reply.Send(
            Reply.Fine,
            new FilesJson([path]),
            text =>
                text.WriteLine(
                    Wording.Printable($"Wrote {path} with {Phrases.Totals(plan)}. Put your provider block beside it.")
                )
        );
    }
}
