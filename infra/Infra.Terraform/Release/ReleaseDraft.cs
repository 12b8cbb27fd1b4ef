using System.Text;
using DiffPlex.Renderer;
using Infra.Stacks.Writing;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>The ways in which a root module can be edited.</summary>
internal enum ReleaseStrategy
{
    /// <summary>No other environment runs the code, so the blocks give way to <c>removed</c> and <c>data</c>.</summary>
    DeleteBlocks,

    /// <summary>Others may run it, so the blocks get a switch that only this environment turns on.</summary>
    SwitchOff,

    /// <summary>The blocks were deleted for another workspace, and this one only needs its own IDs.</summary>
    AddWorkspace,

    /// <summary>The last environment is released, so the switched blocks can go.</summary>
    DeleteSwitchedBlocks,
}

/// <summary>Chooses how a root module is edited, and stages that.</summary>
internal sealed class ReleaseDraft
{
    private readonly TerraformFolder folder;
    private readonly FileChanges files;
    private readonly TerraformCode code;
    private readonly Sharing sharing;
    private readonly TerraformState state;
    private readonly List<StateResource> going;
    private readonly Dictionary<string, string> keys;

    public ReleaseDraft(
        TerraformFolder folder,
        FileChanges files,
        TerraformState state,
        List<StateResource> going,
        ProjectAdoptions project
    )
    {
        (this.folder, this.files, this.state, this.going, keys) = (folder, files, state, going, project.Keys);
        code = new TerraformCode(files, folder.Surroundings.Variable("TF_DATA_DIR"));
        sharing = new Sharing(folder, code, going, going.Count == 0 ? null : project.StackOf(going[0].GroupId)?.Stack);
    }

    /// <summary>The adopted resources in the state.</summary>
    public IReadOnlyList<StateResource> Going => going;

    public List<HandEdit> ByHand { get; private set; } = [];

    /// <summary>The addresses to take out of the state, where no <c>removed</c> block may do that.</summary>
    public List<string> Removing { get; private set; } = [];

    /// <summary>The folders with edited files, as the user would name them.</summary>
    public List<string> Folders =>
        [.. files.Paths.Select(path => Path.GetDirectoryName(At(path).File) is [_, ..] name ? name : ".").Distinct()];

    public string Diff =>
        string.Concat(
            files.Paths.Select(path =>
                UnidiffRenderer.GenerateUnidiff(
                    Before(path),
                    After(path),
                    path,
                    path,
                    ignoreWhitespace: false,
                    contextLines: 1
                )
            )
        );

    /// <param name="isNotShared">The user's word that no other environment has these groups in the code.</param>
    /// <param name="diagnostics">Takes the warnings.</param>
    public void Stage(bool isNotShared, DiagnosticBag diagnostics)
    {
        var shared = new SharedEdits(code, state);
        switch (Choose(isNotShared, shared))
        {
            case ReleaseStrategy.DeleteBlocks:
                var edits = new ReleaseEdits(code, state, keys, folder.TakesLifecycle) { ValueOf = ValueOf };
                edits.Stage(going, folder.OutputsOf);
                ByHand = edits.ByHand;
                break;
            case ReleaseStrategy.SwitchOff:
                sharing.Stage(files, going, shared.StageSwitch(going, sharing.SharedFile, folder.OutputsOf));
                sharing.Explain(diagnostics);
                (ByHand, Removing) = (shared.ByHand, [.. shared.Leaving]);
                break;
            case ReleaseStrategy.AddWorkspace:
                shared.StageWorkspace(going, sharing.Workspace, keys);
                break;
            case ReleaseStrategy.DeleteSwitchedBlocks:
                LastEdits.Stage(code, state);
                break;
        }

        foreach (var (file, text) in Leftovers.Find(code, state, going))
        {
            diagnostics.Warn(Codes.Leftover, At(file), text);
        }

        // A file that 'fmt' would have changed before stays as its owners keep it.
        bool IsTidy(string text) => text == "" || folder.Format(text) == text;
        foreach (string path in files.Paths.Where(path => IsTidy(Before(path))).ToList())
        {
            files.Write(path, folder.Format(After(path)));
        }
    }

    /// <summary>Plans the other users of the edited files. It comes before those are written.</summary>
    /// <param name="planFile">Where plans are saved. With null, the others are named and not planned.</param>
    /// <param name="diagnostics">Is warned of those that are not planned.</param>
    public OtherPlans PlanOthers(string? planFile, DiagnosticBag diagnostics)
    {
        var others = new OtherPlans(planFile, diagnostics);
        var deleted = code.Root.FindAll(block => block.IsDeleted).ConvertAll(block => block.Address);
        others.AddWorkspaces(folder, sharing.OtherWorkspaces, deleted);
        sharing.Users.Of(files.Paths.Select(files.FullPath)).ForEach(others.AddRoot);
        return others;
    }

    private ReleaseStrategy Choose(bool isNotShared, SharedEdits shared)
    {
        if (going.Count == 0)
        {
            return ReleaseStrategy.DeleteSwitchedBlocks;
        }

        bool IsInCode(string address) =>
            code.Root.Exists(block => block.Address == address) || code.InJson(address).Any(found => found.Declares);
        bool hasBlocks = going.Select(one => one.Steps[0].Block).Distinct().Any(IsInCode),
            mayBeShared = sharing.Sign is not null && !isNotShared;
        if (sharing.IsSwitched || (mayBeShared && hasBlocks))
        {
            return ReleaseStrategy.SwitchOff;
        }

        bool wasReleasedElsewhere = !hasBlocks && sharing.OtherWorkspaces.Count > 0 && shared.HasRemoved(going);
        return wasReleasedElsewhere ? ReleaseStrategy.AddWorkspace : ReleaseStrategy.DeleteBlocks;
    }

    private string? ValueOf(HclBlock block, string expression) =>
        folder.ValueOf(block.Address.Split('.') is ["output", var name] ? name : null, expression);

    private string Before(string path) =>
        File.Exists(files.FullPath(path)) ? File.ReadAllText(files.FullPath(path)) : "";

    private string After(string path) => Encoding.UTF8.GetString(files.Read(path, int.MaxValue));

    private Location At(string path) =>
        new(Path.GetRelativePath(folder.Surroundings.Folder, files.Target(path)).Replace('\\', '/'));
}
