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

        var code = new TerraformCode(files, folder.Surroundings.Variable("TF_DATA_DIR"));
        var edits = new ReleaseEdits(code, state, project.Keys, folder.TakesLifecycle);
        edits.Stage(going, folder.OutputsOf);
        ByHand = edits.ByHand;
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
        if (confirm is null)
        {
            return ByHand.Count == 0;
        }

        using var scratch = new Scratch();
        try
        {
            return IsReleased = confirm(
                $"Make these edits, and let {folder.Program} forget {Wording.Count(going.Count, "resource")}?"
            )
                ? Apply(files, bytes, scratch.At("release.plan"))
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

    private bool Apply(FileChanges files, byte[] state, string planFile)
    {
        using var interrupts = new HeldInterrupts();
        files.Commit();
        try
        {
            var check = new ReleaseCheck(project, null).Run(folder.Plan(planFile), $"{folder.Program} show");
            (Blockers, Forgotten) = (check.Problems, check.Forgotten);
            if (Blockers.Count > 0 || interrupts.WasInterrupted)
            {
                return false;
            }

            Backup = Save(state);
            folder.Apply(planFile);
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
