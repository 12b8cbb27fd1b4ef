using System.Text;
using System.Text.RegularExpressions;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Release;

/// <summary>The signs that other environments run a root module's code, and where this one's values go.</summary>
internal sealed class Sharing
{
    private const string OwnValues = "sgctl-released.auto.tfvars";

    private readonly TerraformFolder folder;

    public Sharing(TerraformFolder folder, TerraformCode code, List<StateResource> going)
    {
        this.folder = folder;
        (Workspace, OtherWorkspaces) = folder.Workspaces();
        var tops = going.Select(resource => resource.Steps[0].Block).ToHashSet();
        var touched = code
            .Root.Where(block => tops.Contains(block.Address))
            .Concat(tops.SelectMany(top => HclReference.To(top, code.Root)).Select(use => use.Owner));
        Users = new CodeUsers(folder);
        SharedFile = touched.Select(block => block.File.Path).Distinct().FirstOrDefault(Users.Share);
        IsSwitched = code.Root.Exists(block => block.Address == $"variable.{SwitchEdits.Variable}");
        HasOpenBackend = code.Root.Exists(IsOpenBackend);
        Sign =
            IsSwitched ? "another environment has been released from it"
            : OtherWorkspaces.Count > 0 ? $"it has the workspaces {Wording.List(OtherWorkspaces.Prepend(Workspace))}"
            : Workspace != "default" ? $"it runs in the workspace {Workspace}"
            : folder.VarFiles.Count > 0 ? "its plans take a file of variables"
            : SharedFile is not null ? $"{SharedFile} is linked, or part of another root module"
            : HasOpenBackend ? "its backend is chosen by 'init'"
            : null;
    }

    /// <summary>Why the code may be shared. Null where nothing says so.</summary>
    public string? Sign { get; }

    public string Workspace { get; }

    public List<string> OtherWorkspaces { get; }

    public CodeUsers Users { get; }

    /// <summary>A file that is to be edited, and that other root modules may run.</summary>
    public string? SharedFile { get; }

    /// <summary>Whether the root module has the switch already.</summary>
    public bool IsSwitched { get; }

    /// <summary>The file of variables that takes this environment's IDs, from the root module.</summary>
    public string ValuesFile =>
        folder.VarFiles is [.., var last] ? Path.GetRelativePath(folder.FullPath, last).Replace('\\', '/') : OwnValues;

    private bool HasOpenBackend { get; }

    /// <summary>Stages the entries that switch these resources off, in this environment alone.</summary>
    public void Stage(FileChanges files, List<StateResource> going, IEnumerable<(string Key, string Value)> kept)
    {
        if ((HasOpenBackend && folder.VarFiles.Count == 0) || ValuesFile.EndsWith(".json", StringComparison.Ordinal))
        {
            throw new InputException(
                Codes.Usage,
                $"other environments may run this code, since {Sign}, and sgctl needs a place for this one's IDs: give "
                    + "as the last --var-file a .tfvars file that only its plans take, which may be new and empty. If "
                    + "there is no other, pass --not-shared"
            );
        }

        string text = files.Exists(ValuesFile) ? Encoding.UTF8.GetString(files.Read(ValuesFile, Limits.YamlBytes)) : "";
        var start = new Regex($@"(?m)^{SwitchEdits.Variable}\s*=\s*\{{[ \t]*\r?\n");
        if (!start.IsMatch(text))
        {
            text += $"{(text == "" ? "" : text[^1] == '\n' ? "\n" : "\n\n")}# Written by 'sgctl release'. Without it, "
                + $"Terraform would create these again.\n{SwitchEdits.Variable} = {{\n}}\n";
        }

        // A module that is switched off as a whole asks for its own key.
        var calls = going.Where(one => one.Steps.Count > 1).OrderBy(one => one.Group is null);
        var lines = SwitchEdits
            .Entries(going, 0, $"{Workspace}/")
            .Concat(calls.Select(one => (Key: $"\"{Workspace}/{one.Steps[0].Block}\"", Value: $"\"{one.GroupId}\"")))
            .Concat(kept.Select(entry => (Key: $"\"{Workspace}/{entry.Key}\"", entry.Value)))
            .DistinctBy(entry => entry.Key)
            .Where(entry => !text.Contains(entry.Key, StringComparison.Ordinal))
            .Select(entry => $"  {entry.Key} = {entry.Value}\n");
        files.Write(ValuesFile, start.Replace(text, opening => opening.Value + string.Concat(lines), 1));
    }

    public void Explain(DiagnosticBag diagnostics)
    {
        diagnostics.Warn(
            Codes.SharedCode,
            new Location(folder.Path),
            $"other environments may run this code, since {Sign}. So it gets a switch, which {ValuesFile} turns on for "
                + "this one alone. sgctl cannot see or plan a second backend. Once no other environment has these "
                + "groups, --not-shared deletes the blocks"
        );
        var git = new OtherProgram("git", folder.FullPath, Codes.FileAccess, folder.Surroundings);
        if (new DiagnosticBag().Try(null, () => git.Read("check-ignore", "-q", ValuesFile)) is { Succeeded: true })
        {
            diagnostics.Warn(
                Codes.SharedCode,
                new Location(folder.Path),
                $"git ignores {ValuesFile}, and a plan without it creates the groups again: add it with 'git add -f', "
                    + "or give its value to each place that plans"
            );
        }
    }

    // With no place for the state in the code, each 'init' may name another.
    private static bool IsOpenBackend(HclBlock block) =>
        block.Address == "terraform"
        && block.Tokens.SkipWhile(token => token.Text != "backend").TakeWhile(token => token.Text != "}").ToList()
            is [_, ..] backend
        && !backend.Exists(token => token.Text is "key" or "path" or "prefix" or "address" or "workspaces");
}
