using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Scaffolding;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Stacks.Writing;

namespace Infra.Cli.Commands;

internal sealed class InitCommand : SgctlCommand
{
    private readonly Argument<string> folder;
    private readonly Option<bool> upgrade,
        newWorkflows;

    public InitCommand()
        : base("init", "Create a project that is ready to deploy. It overwrites nothing.", "sgctl init my-groups")
    {
        folder = AddArgument("DIR", "The project's folder, which need not exist");
        folder.Arity = ArgumentArity.ZeroOrOne;
        upgrade = this.AddOption<bool>("--upgrade", null, "Bring a project's libraries up to this tool's");
        newWorkflows = this.AddRareOption<bool>("--workflows", null, "With --upgrade, write the GitHub workflows anew");
    }

    public override string[] ListsOnFailure => ["files"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        bool isUpgrade = parsed.GetValue(upgrade);
        string root =
            parsed.GetValue(folder) is { Length: > 0 } given ? given
            : isUpgrade ? "."
            : throw Misuse("name a folder");
        bool wasKilled = WriteJournal.Recover(parsed.Surroundings.At(root));
        var files = new FileChanges(parsed.Surroundings.At(root));
        var workflows = new Workflows(files, parsed.Surroundings);
        if (isUpgrade)
        {
            NewProject.Upgrade(files);
            workflows.Pin();
            if (parsed.GetValue(newWorkflows))
            {
                workflows.Write(replaces: true);
            }
        }
        else
        {
            NewProject.Write(files);
            workflows.Write(replaces: false);
            // A file that is there as we would write it is not staged. After a kill that is ours.
            foreach (
                string path in files
                    .Paths.Concat(wasKilled ? ["Pulumi.yml"] : ["Pulumi.yaml", "Pulumi.yml"])
                    .Where(path => Path.Exists(files.FullPath(path)))
            )
            {
                reply.Diagnostics.Error(
                    Codes.FileAccess,
                    new Location(Path.Combine(root, path)),
                    "this exists, so nothing was written: choose another folder"
                );
            }
        }

        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        files.Commit();
        if (isUpgrade && PulumiProject.IsAt(files.Root) && OwnProgram.OldEntry(files) is { } entry)
        {
            reply.Diagnostics.Warn(
                Codes.UnseenCode,
                entry,
                "write StackProgram.RunAsync in place of Deployment.RunAsync here, so that sgctl can see rules in code"
            );
        }

        if (workflows.AreOld)
        {
            reply.Diagnostics.Warn(
                Codes.Libraries,
                null,
                "sgctl has newer GitHub workflows, which keep a project's code away from secrets: 'sgctl init "
                    + "--upgrade --workflows' writes them at the top of the repository, over its earlier ones"
            );
        }

        string done = isUpgrade ? Upgraded(files) : Started(root);
        return reply.Send(
            Reply.Fine,
            new FilesJson(files.Paths),
            text => text.WriteLine(workflows.Advice is { } advice ? $"{done}\n\n{advice}" : done)
        );
    }

    private static string Upgraded(FileChanges files) =>
        $"The project has the libraries of sgctl {ProjectLibraries.ToolVersion}."
        + (files.Paths.Count > 0 ? " Commit the change." : "");

    private static string Started(string root) =>
        $"""
        Wrote a project with the stacks dev and prod. Its rules are in config/rules.csv. Next:

          cd {Shell.Quote(root)}
          sgctl preview --stack dev   # needs no account
          sgctl deploy --stack dev    # needs Pulumi and AWS credentials
        """;
}
