using System.Text;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Cells;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;
using Infra.Terraform.Hcl;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>The signs that other environments run a root module's code, and where this one's values go.</summary>
internal sealed class Sharing
{
    private const string OwnValues = "sgctl-released.auto.tfvars";

    // A file such as common.tfvars is passed to the plans of every environment.
    private static readonly string[] CommonNames = ["all", "any", "base", "both", "common", "global", "shared"];

    private readonly TerraformFolder folder;
    private readonly string? stack;

    /// <param name="folder">The root module.</param>
    /// <param name="code">Its code.</param>
    /// <param name="going">The adopted resources.</param>
    /// <param name="stack">The stack that has them.</param>
    public Sharing(TerraformFolder folder, TerraformCode code, List<StateResource> going, string? stack)
    {
        (this.folder, this.stack) = (folder, stack);
        (Workspace, OtherWorkspaces) = folder.Workspaces();
        var tops = going.Select(resource => resource.Steps[0].Block).ToHashSet();
        var touched = code
            .Root.Where(block => tops.Contains(block.Address))
            .Concat(tops.SelectMany(top => HclReference.To(top, code.Root)).Select(use => use.Owner));
        Users = new CodeUsers(folder);
        SharedFile = touched.Select(block => block.File.Path).Distinct().FirstOrDefault(Users.Share);
        IsSwitched = code.Root.Exists(block => block.Address == $"variable.{SwitchEdits.Variable}");
        HasPartialBackend = code.Root.Exists(IsPartialBackend);
        Sign = FindSign();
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
    public string ValuesFile
    {
        get
        {
            var all = folder.VarFiles.ConvertAll(one => Path.GetRelativePath(folder.FullPath, one).Replace('\\', '/'));
            string[] names = [.. new[] { stack, Workspace }.OfType<string>().Except(["default"])];
            bool IsNamedForIt(string path) =>
                Words.OfName(path).Append(Path.GetFileNameWithoutExtension(path)).Intersect(names).Any();
            return all.FindLast(IsNamedForIt) ?? all.LastOrDefault() ?? OwnValues;
        }
    }

    private bool HasPartialBackend { get; }

    /// <summary>Stages the entries that switch these resources off, in this environment alone.</summary>
    public void Stage(FileChanges files, List<StateResource> going, IEnumerable<(string Key, string Value)> kept)
    {
        // Entries are kept apart by their workspace, but two backends may have the same one.
        bool isCommon =
            ValuesFile == "terraform.tfvars"
            || (ValuesFile.EndsWith(".auto.tfvars", StringComparison.Ordinal) && !ValuesFile.Contains('/'))
            || CommonNames.Contains(Spelling.Fold(Path.GetFileNameWithoutExtension(ValuesFile)));
        if ((HasPartialBackend && isCommon) || ValuesFile.EndsWith(".json", StringComparison.Ordinal))
        {
            throw new InputException(
                Codes.Usage,
                $"other environments may run this code, since {Sign}, and sgctl needs a place for this one's IDs: add "
                    + $"a --var-file that only its plans take, such as a new and empty {stack}.tfvars. If there is no "
                    + "other, pass --not-shared"
            );
        }

        string text = files.Exists(ValuesFile) ? Encoding.UTF8.GetString(files.Read(ValuesFile, Limits.YamlBytes)) : "";
        var start = new Regex($@"(?m)^{SwitchEdits.Variable}\s*=\s*\{{[ \t]*\r?\n");
        if (!start.IsMatch(text))
        {
            text += $"{BlankLineAfter(text)}# Written by 'sgctl release'. Without it, Terraform would create these "
                + $"again.\n{SwitchEdits.Variable} = {{\n}}\n";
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
        if (git.TryRead("check-ignore", "-q", ValuesFile) is { Succeeded: true })
        {
            diagnostics.Warn(
                Codes.SharedCode,
                new Location(folder.Path),
                $"git ignores {ValuesFile}, and a plan without it creates the groups again: add it with 'git add -f', "
                    + "or give its value to each place that plans"
            );
        }
    }

    private string? FindSign() =>
        this switch
        {
            { IsSwitched: true } => "another environment has been released from it",
            { OtherWorkspaces.Count: > 0 } =>
                $"it has the workspaces {Wording.List(OtherWorkspaces.Prepend(Workspace))}",
            { Workspace: not "default" } => $"it runs in the workspace {Workspace}",
            { folder.VarFiles.Count: > 0 } => "its plans take a file of variables",
            { SharedFile: not null } => $"{SharedFile} is linked, or part of another root module",
            { HasPartialBackend: true } => "its backend is chosen by 'init'",
            _ => null,
        };

    private static string BlankLineAfter(string text) =>
        text switch
        {
            "" => "",
            [.., '\n'] => "\n",
            _ => "\n\n",
        };

    // Where the code does not give the whole place of the state, each 'init' may name another.
    private bool IsPartialBackend(HclBlock block) =>
        block.Address == "terraform"
        && block.Tokens.SkipWhile(token => token.Text != "backend").Select(token => token.Text.Trim('"')).ToList()
            is [_, ..] backend
        && (
            !backend.Exists(word => word is "key" or "path" or "prefix" or "address" or "workspaces")
            || !folder.StatePlace.All(backend.Contains)
        );
}
