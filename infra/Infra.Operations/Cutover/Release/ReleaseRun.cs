using Infra.Core.Reading.Files;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Release;

/// <summary>Makes one root module let go: edit, ask, plan, check, save the state, apply.</summary>
/// <param name="folder">The root module.</param>
/// <param name="project">What the stacks have adopted.</param>
/// <param name="showEdits">Is called once the edits are known, before the question.</param>
/// <param name="diagnostics">Takes the problems.</param>
internal sealed class ReleaseRun(
    TerraformFolder folder,
    ProjectAdoptions project,
    Action<ReleaseRun> showEdits,
    DiagnosticBag diagnostics
)
{
    public TerraformFolder Folder => folder;

    /// <summary>The stack that the user has named, if any.</summary>
    public string? Stack { get; init; }

    /// <summary>The user's word that no other environment has the groups in this code, whatever its signs.</summary>
    public bool IsNotShared { get; init; }

    /// <summary>Whether to stop after the edits, for a plan that is made elsewhere.</summary>
    public bool EditsOnly { get; init; }

    /// <summary>The folders with edited files, as the user would name them.</summary>
    public List<string> Edited { get; private set; } = [];

    /// <summary>Whether the edits are written, and no plan has checked them.</summary>
    public bool AwaitsPlan { get; private set; }

    public string Diff { get; private set; } = "";

    public List<HandEdit> ByHand { get; private set; } = [];

    public List<Blocker> Blockers { get; private set; } = [];

    /// <summary>The file with the state from before, once it may have changed.</summary>
    public string? Backup { get; private set; }

    public int Forgotten { get; private set; }

    public bool IsReleased { get; private set; }

    /// <summary>Gives whether Terraform has let go, or in a dry run whether sgctl can make every edit.</summary>
    /// <param name="confirm">Asks the user. Null is a dry run.</param>
    public bool Run(Func<string, bool>? confirm)
    {
        if (confirm is not null)
        {
            WriteJournal.Recover(folder.FullPath);
        }

        folder.RemoveProbe();
        var files = new FileChanges(folder.FullPath);
        UnfinishedWrite.Refuse(files);
        var (state, bytes) = folder.Pull(diagnostics);
        var going = state.Resources.FindAll(project.IsAdopted);
        Blockers =
        [
            .. going
                .Select(resource => resource.GroupId)
                .Where(project.IsPending)
                .Select(project.StackOf)
                .Distinct()
                .Select(stack => ReleaseCheck.NotImported(stack!)),
        ];
        if (Blockers.Count > 0)
        {
            return false;
        }

        CheckWorkspace(going);
        var draft = going.Count > 0 || IsNotShared ? new ReleaseDraft(folder, files, state, project) : null;
        draft?.Stage(IsNotShared, diagnostics);
        if (draft is null || going.Count + files.Paths.Count == 0)
        {
            return IsReleased = true;
        }

        (Diff, ByHand, Edited) = (draft.Diff, draft.ByHand, draft.Folders);
        showEdits(this);
        if (confirm is null || ByHand.Exists(edit => edit.IsOpen))
        {
            return ByHand.Count == 0;
        }

        try
        {
            bool forgets = going.Count > 0 && (!EditsOnly || draft.Removing.Count > 0);
            string more = forgets ? $", and let {folder.Program} forget {Wording.Count(going.Count, "resource")}" : "";
            if (!confirm($"Make these edits{more}?"))
            {
                throw new InputException(
                    Codes.Terraform,
                    "nothing was changed: when you are ready, run this command again"
                );
            }

            return EditsOnly ? Write(files, draft, bytes) : IsReleased = Apply(files, draft, forgets ? bytes : null);
        }
        catch (InputException problem) when (problem.Code == Codes.Terraform)
        {
            diagnostics.Error(problem);
            return false;
        }
    }

    // Terraform goes by the selected workspace, whichever stack the user has named.
    private void CheckWorkspace(List<StateResource> going)
    {
        bool IsMeant(StateResource resource) =>
            project.IsAdopted(resource) && (Stack is null || project.StackOf(resource.GroupId)?.Stack == Stack);
        if (going.Exists(IsMeant))
        {
            return;
        }

        var (current, others) = folder.Workspaces();
        if (others.Find(name => folder.In(name).Peek()?.Resources.Exists(IsMeant) == true) is { } meant)
        {
            throw new InputException(
                Codes.Usage,
                $"the adopted groups are in the workspace {meant}, and {current} is selected: run this again with "
                    + $"TF_WORKSPACE={meant}",
                new Location(folder.Path)
            );
        }
    }

    // The plan of a pull request must never be one that destroys the groups.
    private bool Write(FileChanges files, ReleaseDraft draft, byte[] state)
    {
        using var interrupts = new HeldInterrupts();
        string? backup = draft.Removing.Count > 0 ? Save(state) : null;
        files.Commit();
        if ((Backup = backup) is not null)
        {
            Forget(draft.Removing);
        }

        AwaitsPlan = true;
        return ByHand.Count == 0;
    }

    /// <param name="files">The edits.</param>
    /// <param name="draft">What they are for.</param>
    /// <param name="state">The state to save. Null where it has nothing to forget.</param>
    private bool Apply(FileChanges files, ReleaseDraft draft, byte[]? state)
    {
        using var scratch = new Scratch();
        using var interrupts = new HeldInterrupts();
        string planFile = scratch.At("release.plan");
        var others = draft.PlanOthers(scratch.At("other.plan"), diagnostics);
        if (interrupts.WasInterrupted)
        {
            return false;
        }

        files.Commit();
        bool stands = false;
        try
        {
            var check = new ReleaseCheck(project, null) { Removing = draft.Removing };
            check.Run(folder.Plan(planFile), $"{folder.Program} show");
            (Blockers, Forgotten) = (check.Problems.Count > 0 ? check.Problems : others.Check(), check.Forgotten);
            if (Blockers.Count > 0 || interrupts.WasInterrupted)
            {
                return false;
            }

            // Once the state may have changed, the old code would create the groups again.
            (Backup, stands) = (state is null ? null : Save(state), true);
            if (draft.Removing.Count > 0)
            {
                Forget(draft.Removing);
            }
            else if (state is not null)
            {
                folder.Apply(planFile);
            }

            return true;
        }
        finally
        {
            if (!stands)
            {
                files.Undo();
            }
        }
    }

    // Until this has run, the edited code would destroy them.
    private void Forget(List<string> going)
    {
        try
        {
            folder.Forget(going);
        }
        catch (InputException problem)
        {
            throw new InputException(
                problem.Code,
                $"{problem.Message}. Apply no plan until then: it would destroy the groups",
                problem.Location
            );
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
            using var file = new FileStream(folder.Surroundings.At(path), options);
            file.Write(state);
            Drafts.Flush(file);
            return path;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Codes.FileAccess, $"cannot save the state: {problem.Message}", new Location(path));
        }
    }
}
