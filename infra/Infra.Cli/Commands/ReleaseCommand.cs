using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Reading.Files;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Terraform.Release;
using Infra.Terraform.State;

namespace Infra.Cli.Commands;

internal sealed class ReleaseCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly Option<string[]> folders,
        varFiles;
    private readonly Option<bool> notShared,
        editOnly,
        yes,
        dryRun;

    public ReleaseCommand()
        : base(
            "release",
            "Remove the adopted groups from Terraform without destroying them. It edits the code, and checks and "
                + "applies the plan.",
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
        notShared = this.AddOption<bool>("--not-shared", null, "No other environment needs the blocks: delete them");
        editOnly = this.AddOption<bool>("--edit-only", null, "Make the edits, and leave the plan to a remote run");
        yes = this.AddOption<bool>("--yes", null, "Do not ask");
        dryRun = this.AddOption<bool>("--dry-run", null, "Show the edits, and make none");
    }

    public override string[] ListsOnFailure => ["releases"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new DiskFiles(stack.Root(parsed));
        UnfinishedWrite.Refuse(files);
        var project = new ProjectAdoptions(files, parsed.Programs);
        if (
            project.Keys.Count == 0
            || (stack.GivenStack(parsed) is { } name && StackLoader.Load(files, name).Adopted is null)
        )
        {
            throw new InputException(
                Codes.Usage,
                "the stack has adopted nothing: run 'sgctl adopt --terraform-dir DIR --apply' first"
            );
        }

        var modules = parsed
            .GetRequiredValue(folders)
            .Distinct()
            .Select(path => new TerraformFolder(path, parsed.Surroundings, parsed.GetValue(varFiles) ?? []))
            .ToList();
        Func<string, bool>? confirm = parsed.GetValue(dryRun)
            ? null
            : question => parsed.GetValue(yes) || parsed.Session.Confirm(question);
        void Show(ReleaseResult draft) => reply.SendEarly(new ReleaseRunOutput(draft).WriteEdits);
        var outputs = new List<ReleaseRunOutput>();
        bool isDone = true;
        foreach (var module in modules.TakeWhile(_ => isDone))
        {
            var run = new ReleaseRun(module, project, stack.GivenStack(parsed)?.Split('/')[^1], reply.Diagnostics)
            {
                IsNotShared = parsed.GetValue(notShared),
                EditsOnly = parsed.GetValue(editOnly),
            };
            var result = run.Run(Show, confirm);
            outputs.Add(new ReleaseRunOutput(result));
            isDone = result.IsDone;
        }

        return reply.Send(
            isDone ? Reply.Fine : Reply.No,
            new ReleasesJson(confirm is null, outputs.Select(output => output.Json)),
            text => outputs.ForEach(output => output.WriteText(text))
        );
    }
}
