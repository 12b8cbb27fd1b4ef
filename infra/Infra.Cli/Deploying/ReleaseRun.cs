using System.Text;
using System.Text.Json;
using DiffPlex.Renderer;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Reading.Files;
using Infra.Operations.Cutover.Release;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Cli.Deploying;

/// <summary>Makes one root module let go: edit, ask, plan, check, save the state, apply.</summary>
internal sealed class ReleaseRun(TerraformFolder folder, ProjectAdoptions project, Reply reply)
{
    private string diff = "";
    private List<HandEdit> byHand = [];
    private List<Blocker> blockers = [];
    private string? backup;
    private int forgotten;
    private bool isReleased;

    /// <summary>Gives whether Terraform has let go, or in a dry run whether sgctl can make every edit.</summary>
    /// <param name="confirm">Asks the user. Null is a dry run.</param>
    public bool Run(Func<string, bool>? confirm)
    {
        if (confirm is not null)
        {
            WriteJournal.Recover(folder.Path);
        }

        folder.RemoveProbe();
        var files = new FileChanges(folder.Path);
        UnfinishedWrite.Refuse(files);
        var (state, bytes) = folder.Pull(reply.Diagnostics);
        var going = state.Resources.FindAll(project.IsAdopted);
        blockers =
        [
            .. going
                .Select(resource => resource.GroupId)
                .Where(project.IsPending)
                .Select(project.StackOf)
                .Distinct()
                .Select(stack => ReleaseCheck.NotImported(stack!)),
        ];
        if (going.Count == 0 || blockers.Count > 0)
        {
            return isReleased = blockers.Count == 0;
        }

        var edits = new ReleaseEdits(files, state, project.Keys, folder.TakesLifecycle);
        edits.Stage(going, folder.OutputsOf);
        byHand = edits.ByHand;
        diff = string.Concat(
            files.Paths.Select(path =>
                UnidiffRenderer.GenerateUnidiff(
                    File.Exists(files.FullPath(path)) ? File.ReadAllText(files.FullPath(path)) : "",
                    Encoding.UTF8.GetString(files.Read(path, int.MaxValue)),
                    path,
                    path,
                    ignoreWhitespace: false,
                    contextLines: 1
                )
            )
        );
        reply.SendEarly(text =>
            text.WriteSection(
                $"The edits in {folder.Path}:",
                diff.TrimEnd().ReplaceLineEndings("\n").Replace('\t', ' ').Split('\n').Where(_ => diff != "")
            )
        );
        if (confirm is null)
        {
            return byHand.Count == 0;
        }

        using var scratch = new Scratch();
        try
        {
            return isReleased = confirm(
                $"Make these edits, and let {folder.Program} forget {Wording.Count(going.Count, "resource")}?"
            )
                ? Apply(files, bytes, scratch.At("release.plan"))
                : throw new InputException(LiveMessages.ReleaseDeclined());
        }
        catch (InputException problem) when (problem.Code == Codes.Terraform)
        {
            reply.Diagnostics.Error(problem);
            return false;
        }
    }

    public void WriteText(TextWriter text)
    {
        GateOutput.WriteBlockers(text, $"{folder.Path} cannot let go yet:", blockers);
        text.WriteSection(
            "sgctl cannot make these edits with certainty. Make those that are not made, and run this again:",
            isReleased ? [] : byHand.Select(edit => $"  {edit}")
        );
        text.WriteLine(
            Wording.Printable(
                !isReleased
                    ? backup is null
                        ? $"The code and the state of {folder.Path} are as they were."
                        : $"The code of {folder.Path} is edited, and its plan only forgets. The state from before "
                            + $"is in {backup}."
                    : backup is null
                        ? $"{folder.Path} manages nothing that this project has adopted."
                        : $"{folder.Program} has forgotten {Wording.Count(forgotten, "resource")}, with no change "
                            + $"in AWS or in any output. Commit {folder.Path}. The state from before is in "
                            + $"{backup}, which holds secrets: delete it when you are sure."
            )
        );
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("folder", folder.Path);
        json.WriteBoolean("released", isReleased);
        json.WriteString("diff", diff);
        json.WriteList("handEdits", isReleased ? [] : byHand, edit =>
        {
            json.WriteLocation(edit.Place);
            json.WriteString("edit", edit.Text);
        });
        GateOutput.WriteBlockers(json, blockers);
        json.WriteString("backup", backup);
    }

    private bool Apply(FileChanges files, byte[] state, string planFile)
    {
        using var interrupts = new HeldInterrupts();
        files.Commit();
        try
        {
            var check = new ReleaseCheck(project, null).Run(folder.Plan(planFile), $"{folder.Program} show");
            (blockers, forgotten) = (check.Problems, check.Forgotten);
            if (blockers.Count > 0 || interrupts.WasInterrupted)
            {
                return false;
            }

            backup = Save(state);
            folder.Apply(planFile);
            return true;
        }
        finally
        {
            // Once the state may have changed, the old code would create the groups again.
            if (backup is null)
            {
                files.Undo();
            }
        }
    }

    private string Save(byte[] state)
    {
        string path = Path.Combine(
            folder.Path,
            $"backup-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Environment.ProcessId}.tfstate"
        );
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        try
        {
            using var file = new FileStream(path, options);
            file.Write(state);
            Drafts.Flush(file);
            return path;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException(LiveMessages.BackupFailed(problem.Message), new Location(path));
        }
    }
}
