using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Takes the adopted groups out of one root module: it drafts the edits, asks, writes them, plans, checks the plan,
/// saves a backup of the state, and applies. The edits are undone on any failure before the backup, and never after it,
/// since the old code would then create the groups again.
/// </summary>
/// <param name="folder">The root module.</param>
/// <param name="project">What the project's stacks have adopted.</param>
/// <param name="stack">The one stack whose groups are released. Null is all.</param>
/// <param name="diagnostics">Takes the problems.</param>
internal sealed class ReleaseRun(
    TerraformFolder folder,
    ProjectAdoptions project,
    string? stack,
    DiagnosticBag diagnostics
)
{
    private readonly ProjectAdoptions adopted = stack is null ? project : project.Only(stack);

    /// <summary>The user's word that no other environment has the groups in this code, whatever its signs.</summary>
    public bool IsNotShared { get; init; }

    /// <summary>Whether to stop after the edits, for a plan that is made elsewhere.</summary>
    public bool EditsOnly { get; init; }

    /// <param name="showEdits">Is called once the edits are known, before the question.</param>
    /// <param name="confirm">Asks the user. Null is a dry run.</param>
    public ReleaseResult Run(Action<ReleaseResult> showEdits, Func<string, bool>? confirm)
    {
        if (confirm is not null)
        {
            WriteJournal.Recover(folder.FullPath);
        }

        folder.RemoveProbe();
        var files = new FileChanges(folder.FullPath);
        UnfinishedWrite.Refuse(files);
        var (state, bytes) = folder.Pull(diagnostics);
        var going = state.Resources.FindAll(adopted.IsAdopted);
        WarnOfOtherStacks(state.Resources.Except(going));
        if (NotImported(going) is [_, ..] blockers)
        {
            return new(folder, ReleaseStatus.Stopped) { Blockers = blockers };
        }

        if (going.Count == 0)
        {
            RefuseWrongWorkspace();
        }

        // With --not-shared there may still be switched blocks to delete.
        if (going.Count == 0 && !IsNotShared)
        {
            return new(folder, ReleaseStatus.NothingToRelease);
        }

        var draft = new ReleaseDraft(folder, files, state, going, adopted);
        draft.Stage(IsNotShared, diagnostics);
        if (going.Count == 0 && files.Paths.Count == 0)
        {
            return new(folder, ReleaseStatus.NothingToRelease);
        }

        var stopped = new ReleaseResult(folder, ReleaseStatus.Stopped)
        {
            Diff = draft.Diff,
            ByHand = draft.ByHand,
            Edited = draft.Folders,
        };
        showEdits(stopped);
        if (confirm is null)
        {
            return stopped with { Status = ReleaseStatus.DryRun };
        }

        bool needsUser = draft.ByHand.Exists(edit => edit.IsKnownUndone);
        return needsUser ? stopped : AskAndWrite(new(files, draft, bytes, stopped), confirm);
    }

    private ReleaseResult AskAndWrite(Staged staged, Func<string, bool> confirm)
    {
        string resources = Wording.Count(staged.Draft.Going.Count, "resource"),
            more = ChangesState(staged.Draft) ? $", and let {folder.Program} forget {resources}" : "";
        if (!confirm($"Make these edits{more}?"))
        {
            diagnostics.Error(Codes.Terraform, null, "nothing was changed: when you are ready, run this command again");
            return staged.Stopped;
        }

        try
        {
            return Write(staged);
        }
        catch (InputException problem) when (problem.Code == Codes.Terraform)
        {
            diagnostics.Error(problem);
            return staged.Stopped;
        }
    }

    // With --edit-only, the state still loses what no 'removed' block can name. Otherwise the plan of the pull request
    // would destroy those groups.
    private bool ChangesState(ReleaseDraft draft) => EditsOnly ? draft.Removing.Count > 0 : draft.Going.Count > 0;

    private ReleaseResult Write(Staged staged)
    {
        var (files, draft, state, result) = staged;
        using var scratch = new Scratch();
        using var interrupts = new HeldInterrupts();
        string planFile = scratch.At("release.plan");
        var others = draft.PlanOthers(EditsOnly ? null : scratch.At("other.plan"), diagnostics);
        if (interrupts.WasInterrupted)
        {
            return result;
        }

        files.Commit();
        bool editsStay = false;
        try
        {
            var check = new ReleaseCheck(adopted, null) { Removing = draft.Removing };
            if (!EditsOnly)
            {
                check.Run(folder.Plan(planFile), $"{folder.Program} show");
            }

            result = result with { Blockers = check.Problems.Count > 0 ? check.Problems : others.Check() };
            if (result.Blockers.Count > 0 || interrupts.WasInterrupted)
            {
                return result;
            }

            result = result with { Backup = ChangesState(draft) ? Save(state) : null, Forgotten = check.Forgotten };
            editsStay = true;
        }
        finally
        {
            if (!editsStay)
            {
                files.Undo();
            }
        }

        if (ChangesState(draft) && !TryChangeState(draft.Removing, planFile))
        {
            return result with { Status = ReleaseStatus.FailedHalfway };
        }

        // A plan that passes shows that the user has made the other edits.
        return EditsOnly
            ? result with { Status = ReleaseStatus.AwaitsPlan }
            : result with { Status = ReleaseStatus.Released, ByHand = [] };
    }

    private bool TryChangeState(List<string> removing, string planFile)
    {
        try
        {
            if (removing.Count > 0)
            {
                folder.Forget(removing);
            }
            else
            {
                folder.Apply(planFile);
            }

            return true;
        }
        catch (InputException problem) when (problem.Code == Codes.Terraform)
        {
            string danger = removing.Count > 0 ? ". Apply no plan until then: it would destroy the groups" : "";
            diagnostics.Error(problem.Code, problem.Location, problem.Message + danger);
            return false;
        }
    }

    private List<Blocker> NotImported(List<StateResource> going) =>
        [
            .. going
                .Select(resource => resource.GroupId)
                .Where(adopted.IsPending)
                .Select(adopted.StackOf)
                .Distinct()
                .Select(owner => ReleaseCheck.NotImported(owner!)),
        ];

    private void WarnOfOtherStacks(IEnumerable<StateResource> staying)
    {
        foreach (var same in staying.Where(project.IsAdopted).GroupBy(one => project.StackOf(one.GroupId)!.Stack))
        {
            diagnostics.Warn(
                Codes.Terraform,
                new Location(folder.Path),
                $"the stack {same.Key} has adopted {Wording.List(same.Select(one => one.Address), 3)}, which "
                    + $"{folder.Program} still manages: to release that too, run this with --stack {same.Key}"
            );
        }
    }

    // Terraform goes by the selected workspace, whichever stack the user has named.
    private void RefuseWrongWorkspace()
    {
        var (current, others) = folder.Workspaces();
        if (others.Find(name => folder.In(name).Peek()?.Resources.Exists(adopted.IsAdopted) == true) is { } meant)
        {
            throw new InputException(
                Codes.Usage,
                $"the adopted groups are in the workspace {meant}, and {current} is selected: run this again with "
                    + $"TF_WORKSPACE={meant}",
                new Location(folder.Path)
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

    /// <summary>A release that is ready to be written.</summary>
    /// <param name="Files">The staged edits.</param>
    /// <param name="Draft">What they are for.</param>
    /// <param name="State">The state as it was pulled, for the backup.</param>
    /// <param name="Stopped">The result if nothing is changed.</param>
    private sealed record Staged(FileChanges Files, ReleaseDraft Draft, byte[] State, ReleaseResult Stopped);
}
