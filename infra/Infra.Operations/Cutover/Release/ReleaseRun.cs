using System.Text;
using DiffPlex.Renderer;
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

    /// <summary>The user's word that no other environment runs the code, whatever its signs.</summary>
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
        if (going.Count == 0 || Blockers.Count > 0)
        {
            return IsReleased = Blockers.Count == 0;
        }

        var sharing = Stage(files, state, going);
        Diff = string.Concat(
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
        showEdits(this);
        if (confirm is null || ByHand.Exists(edit => edit.IsOpen))
        {
            return ByHand.Count == 0;
        }

        if (EditsOnly)
        {
            AwaitsPlan = confirm("Make these edits?");
            if (AwaitsPlan)
            {
                files.Commit();
            }

            return AwaitsPlan && ByHand.Count == 0;
        }

        using var scratch = new Scratch();
        try
        {
            return IsReleased = confirm(
                $"Make these edits, and let {folder.Program} forget {Wording.Count(going.Count, "resource")}?"
            )
                ? Apply(files, bytes, scratch.At("release.plan"), sharing, [.. going.Select(one => one.Address)])
                : throw new InputException(
                    Codes.Terraform,
                    "nothing was changed: when you are ready, run this command again"
                );
        }
        catch (InputException problem) when (problem.Code == Codes.Terraform)
        {
            diagnostics.Error(problem);
            return false;
        }
    }

    /// <summary>Stages the edits. Gives how the code is shared, if it gets the switch.</summary>
    private Sharing? Stage(FileChanges files, TerraformState state, List<StateResource> going)
    {
        var code = new TerraformCode(files, folder.Surroundings.Variable("TF_DATA_DIR"));
        var shared = new SharedEdits(code, state);
        var sharing = new Sharing(folder, code, going);
        bool isDeleted = going.TrueForAll(one => !code.Root.Exists(block => block.Address == one.Steps[0].Block));
        bool needsSwitch = sharing.IsSwitched || (sharing.Sign is not null && !IsNotShared && !isDeleted);
        if (needsSwitch && EditsOnly)
        {
            throw new InputException(
                Codes.Usage,
                $"other environments may run this code, since {sharing.Sign}, and a plan cannot forget for one alone: "
                    + "leave out --edit-only, or pass --not-shared if there is no other"
            );
        }

        if (needsSwitch)
        {
            shared.StageSwitch(going, sharing.SharedFile);
            sharing.Stage(files, going);
            sharing.Explain(diagnostics);
        }
        else if (isDeleted && sharing.OtherWorkspaces.Count > 0 && shared.HasRemoved(going))
        {
            shared.StageWorkspace(going, sharing.Workspace, project.Keys);
        }
        else
        {
            var edits = new ReleaseEdits(code, state, project.Keys, folder.TakesLifecycle)
            {
                ValueOf = (block, text) =>
                    folder.ValueOf(block.Address.Split('.') is ["output", var name] ? name : null, text),
            };
            edits.Stage(going, folder.OutputsOf);
            ByHand = edits.ByHand;
        }

        ByHand.AddRange(shared.ByHand);
        foreach (var (file, text) in Leftovers.Find(code, state, going))
        {
            diagnostics.Warn(Codes.Leftover, At(files, file), text);
        }

        Tidy(files);
        var folders = files.Paths.Select(path => Path.GetDirectoryName(At(files, path).File));
        Edited = [.. folders.Select(name => name is null or "" ? "." : name).Distinct()];
        return needsSwitch ? sharing : null;
    }

    private Location At(FileChanges files, string path)
    {
        var file = new FileInfo(files.FullPath(path));
        string real = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(true)!.FullName;
        return new(Path.GetRelativePath(folder.Surroundings.Folder, real).Replace('\\', '/'));
    }

    // A file that 'fmt' would have changed before stays as its owners keep it.
    private void Tidy(FileChanges files)
    {
        foreach (string path in files.Paths.ToList())
        {
            string before = File.Exists(files.FullPath(path)) ? File.ReadAllText(files.FullPath(path)) : "";
            if (before == "" || folder.Format(before) == before)
            {
                files.Write(path, folder.Format(Encoding.UTF8.GetString(files.Read(path, int.MaxValue))));
            }
        }
    }

    private bool Apply(FileChanges files, byte[] state, string planFile, Sharing? sharing, List<string> going)
    {
        using var interrupts = new HeldInterrupts();
        files.Commit();
        try
        {
            var check = new ReleaseCheck(project, null) { Removing = sharing is null ? [] : going };
            check.Run(folder.Plan(planFile), $"{folder.Program} show");
            (Blockers, Forgotten) = (check.Problems, check.Forgotten);
            Blockers.AddRange(Blockers.Count == 0 ? sharing?.CheckOthers(planFile, diagnostics) ?? [] : []);
            if (Blockers.Count > 0 || interrupts.WasInterrupted)
            {
                return false;
            }

            Backup = Save(state);
            if (sharing is null)
            {
                folder.Apply(planFile);
            }
            else
            {
                Forget(going);
            }

            return true;
        }
        finally
        {
            // Once the state may have changed, the old code would create the groups again.
            if (Backup is null)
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
