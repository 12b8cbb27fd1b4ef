using System.CommandLine;
using Infra.Cli.Deploying;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Reading.Files;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Terraform;

namespace Infra.Cli.Commands;

internal sealed class ReleaseCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly Option<string[]> folders,
        varFiles;
    private readonly Option<bool> yes,
        dryRun;

    public ReleaseCommand()
        : base(
            "release",
            "Make Terraform let go of the adopted groups. It edits the code, and checks and applies the plan.",
            "sgctl release --terraform-dir ../network --stack prod"
        )
    {
        stack = new StackOptions(this, takesRules: false, takesConfig: false);
        folders = this.AddOption<string[]>("--terraform-dir", "DIR", "The root module; repeatable");
        folders.Required = true;
        varFiles = this.AddOption<string[]>(
            "--var-file",
            "FILE",
            "A file of variables that its plans need; repeatable"
        );
        yes = this.AddOption<bool>("--yes", null, "Do not ask");
        dryRun = this.AddOption<bool>("--dry-run", null, "Show the edits, and make none");
    }

    public override string[] ListsOnFailure => ["releases"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new DiskFiles(stack.Root(parsed));
        UnfinishedWrite.Refuse(files);
        var project = new ProjectAdoptions(files);
        if (
            project.Keys.Count == 0
            || (stack.GivenStack(parsed) is { } name && StackLoader.Load(files, name).Adopted is null)
        )
        {
            throw new InputException(CommandMessages.NothingToRelease());
        }

        var runs = parsed
            .GetRequiredValue(folders)
            .Distinct()
            .Select(path => new ReleaseRun(new TerraformFolder(path, parsed.GetValue(varFiles) ?? []), project, reply))
            .ToList();
        Func<string, bool>? confirm = parsed.GetValue(dryRun)
            ? null
            : question => parsed.GetValue(yes) || Confirmation.Ask(question);
        int started = 0;
        bool isDone = runs.TrueForAll(run => ++started > 0 && run.Run(confirm));
        return reply.Send(
            isDone ? Reply.Fine : Reply.No,
            json =>
            {
                json.WriteBoolean("dryRun", confirm is null);
                json.WriteList("releases", runs[..started], run => run.WriteJson(json));
            },
            text => runs[..started].ForEach(run => run.WriteText(text))
        );
    }
}
