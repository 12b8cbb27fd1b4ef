using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Terraform.Export;

namespace Infra.Cli.Commands;

internal sealed class ExportDataCommand : StackCommand
{
    private readonly Option<string> file;

    public ExportDataCommand()
        : base(
            "data",
            "Write the data blocks by which Terraform code finds the stack's groups.",
            "sgctl export data --stack dev --out groups.tf"
        )
    {
        file = this.AddOption<string>("--out", "FILE", "The .tf file to write");
        file.Required = true;
    }

    public override string[] ListsOnFailure => ["files"];

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        string path = parsed.GetRequiredValue(file);
        var files = parsed.Session.Files();
        files.WriteOwn(path, DataExport.Marker, DataExport.Write(plan));
        files.Commit();
        return reply.Send(
            Reply.Fine,
            new FilesJson([path]),
            text => text.WriteLine(Wording.Printable($"Wrote {path}. Use a group as data.aws_security_group.KEY.id."))
        );
    }
}
