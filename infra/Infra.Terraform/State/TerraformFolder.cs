using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;

namespace Infra.Terraform.State;

/// <summary>A root module, through the user's <c>terraform</c> or <c>tofu</c>.</summary>
internal sealed class TerraformFolder
{
    private const string Probe = "sgctl_module_outputs";

    private readonly OtherProgram program;
    private readonly string[] variables;

    /// <param name="path">The folder.</param>
    /// <param name="surroundings">The folder that paths start from, the environment and the log.</param>
    /// <param name="varFiles">The files of variables that its plans take.</param>
    public TerraformFolder(string path, Surroundings surroundings, params IEnumerable<string> varFiles)
    {
        (Surroundings, FullPath) = (surroundings, surroundings.At(path));
        Path = path != "" && Directory.Exists(FullPath)
            ? path
            : throw new InputException(
                Codes.FileAccess,
                "there is no such folder: give the one in which you run Terraform",
                new Location(path)
            );
        program = new OtherProgram(ProgramOf(new DiskFiles(FullPath)), FullPath, Codes.Terraform, surroundings)
        {
            Variables = { ["TF_INPUT"] = "0", ["TF_IN_AUTOMATION"] = "1" },
        };
        Workspace = surroundings.Variable("TF_WORKSPACE");
        VarFiles = [.. varFiles.Select(surroundings.At)];
        variables = [.. VarFiles.Select(file => $"-var-file={file}")];
    }

    /// <summary>The folder as the user gave it.</summary>
    public string Path { get; }

    public string FullPath { get; }

    /// <summary>Null for the one that <c>workspace select</c> has chosen.</summary>
    public string? Workspace { get; private init; }

    public Surroundings Surroundings { get; }

    /// <summary>As full paths.</summary>
    public List<string> VarFiles { get; }

    /// <summary>Whether plans run on a server, which may refuse to save one.</summary>
    public bool RunsRemotely => Backend?.Text("type") is "remote" or "cloud";

    /// <summary>The settings that say where the state is, as <c>init</c> was given them.</summary>
    public IEnumerable<string> StatePlace =>
        "bucket key path prefix address storage_account_name container_name"
            .Split(' ')
            .Select(name => Backend?.Child("config")?.Text(name))
            .OfType<string>();

    public string Program => program.Name;

    /// <summary>False for an OpenTofu before 1.10, which refuses <c>lifecycle</c> in a <c>removed</c> block.</summary>
    public bool TakesLifecycle =>
        Encoding.UTF8.GetString(Require("version", program.Read("version")).Output) is var text
        && !Regex.IsMatch(text, @"^OpenTofu v1\.[0-9]\.");

    private JsonElement? Backend
    {
        get
        {
            var files = new DiskFiles(FullPath);
            string path = $"{Surroundings.Variable("TF_DATA_DIR") ?? ".terraform"}/terraform.tfstate";
            return !files.Exists(path) ? null
                : JsonFile.Read(files.Read(path, Limits.JsonBytes), path, "what 'init' writes", root =>
                    root.Child("backend")?.Clone()
                );
        }
    }

    private string ProbeFile => System.IO.Path.Combine(FullPath, $"{Probe}.tf");

    /// <summary>Says before anything is imported that the release may need another way.</summary>
    public void WarnOfRemoteRuns(DiagnosticBag diagnostics)
    {
        if (RunsRemotely)
        {
            diagnostics.Warn(
                Codes.Terraform,
                new Location(Path),
                "this backend may plan remotely and refuse to save a plan. Then release with --edit-only, and check "
                    + "the remote run's plan with 'sgctl verify --terraform-plan'"
            );
        }
    }

    /// <summary>Deletes the file with which <see cref="OutputsOf"/> asks. A killed run may have left it.</summary>
    public void RemoveProbe()
    {
        if (File.Exists(ProbeFile))
        {
            File.Delete(ProbeFile);
        }
    }

    public (TerraformState State, byte[] Bytes) Pull(DiagnosticBag diagnostics)
    {
        byte[] bytes = Require("state pull", program.Read("state", "pull")).Output;
        return bytes.Length > 1
            ? (Own(TerraformState.Read(bytes, Path, diagnostics)), bytes)
            : throw new InputException(
                Codes.Terraform,
                $"{Program} has no state here: check the folder, and select the workspace",
                new Location(Path)
            );
    }

    /// <summary>The state, which may be empty. Null where it cannot be read.</summary>
    public TerraformState? Peek()
    {
        var ignored = new DiagnosticBag();
        if (program.Read("state", "pull") is not { Succeeded: true } run)
        {
            return null;
        }

        // A workspace that was never applied prints at most a line break.
        return run.Output.Length > 1
            ? Failure.AsDefault(() => Own(TerraformState.Read(run.Output, Path, ignored)))
            : new TerraformState(Path, ignored);
    }

    /// <summary>
    /// The values of expressions by their text, such as the outputs of modules, which no state holds. Null where they
    /// cannot be had.
    /// </summary>
    public JsonElement? OutputsOf(List<string> expressions)
    {
        string map = TerraformNames.Map(expressions.Select(text => (TerraformNames.Quoted(text), text)));
        string all = $"base64encode(jsonencode({map.Replace('\n', ' ')}))";
        var run = program.Ask($"try(nonsensitive({all}), {all})\n", ["console", .. variables]);
        if (Decoded(run) is { } json)
        {
            return JsonElement.Parse(json);
        }

        return run.WasInterrupted || RunsRemotely ? null : Planned(map);
    }

    /// <summary>The root module's outputs, with a mark in place of each sensitive one.</summary>
    public JsonObject Outputs() =>
        JsonFile.Read(
            Require("output", program.Read("output", "-json")).Output,
            Path,
            "the output of 'terraform output -json'",
            root => new JsonObject(
                root.EnumerateObject()
                    .Select(output =>
                        KeyValuePair.Create(
                            output.Name,
                            output.Value.Flag("sensitive")
                                ? LookupResolver.Secret
                                : JsonNode.Parse(output.Value.GetProperty("value").GetRawText())
                        )
                    )
            )
        );

    /// <summary>Saves a plan, and gives its JSON.</summary>
    public byte[] Plan(string file)
    {
        Surroundings.Log.WriteLine($"Planning with {Program}.");
        return SavePlan(file);
    }

    /// <summary>The plan of code that someone else runs. Null where it cannot be made.</summary>
    public byte[]? TryPlan(string file) => Failure.AsDefault(() => SavePlan(file, "-lock=false"));

    /// <summary>The same folder in one workspace. It takes no file of variables, which would be another's.</summary>
    public TerraformFolder In(string workspace)
    {
        var other = new TerraformFolder(Path, Surroundings) { Workspace = workspace };
        other.program.Variables["TF_WORKSPACE"] = workspace;
        return other;
    }

    /// <summary>The selected workspace, and the others. An empty <c>default</c> is none.</summary>
    public (string Current, List<string> Others) Workspaces()
    {
        string Text(params string[] command) =>
            program.Read(command) is { Succeeded: true } run ? Encoding.UTF8.GetString(run.Output) : "";
        string current = Text("workspace", "show").Trim() is { Length: > 0 } shown ? shown : "default";

        // With TF_WORKSPACE set, a paragraph follows the list.
        var all = Regex.Matches(Text("workspace", "list"), @"(?m)^[* ] (\S+)\r?$").Select(line => line.Groups[1].Value);
        bool IsUsed(string name) => name != "default" || In(name).Peek()?.Dependencies.Count > 0;
        return (current, [.. all.Except([current]).Where(IsUsed)]);
    }

    /// <summary>A value as code: that of an output, or of an expression. Null for a secret.</summary>
    public string? ValueOf(string? output, string expression)
    {
        if (output is not null)
        {
            return Outputs()[output] is { } value && $"{value}" != LookupResolver.Secret ? value.ToJsonString() : null;
        }

        var run = program.Ask($"base64encode(jsonencode({expression}))\n", ["console", .. variables]);
        return Decoded(run) is { } json ? Encoding.UTF8.GetString(json) : null;
    }

    /// <summary>Code as <c>fmt</c> leaves it, or as it is where that fails.</summary>
    public string Format(string text) =>
        program.Ask(text, ["fmt", "-"]) is { Succeeded: true, Output.Length: > 0 } run
            ? Encoding.UTF8.GetString(run.Output)
            : text;

    public void Forget(IEnumerable<string> addresses) =>
        Require("state rm", program.Read(["state", "rm", .. addresses]));

    public void Apply(string file) => Require("apply", program.Read("apply", "-no-color", file));

    private TerraformState Own(TerraformState state)
    {
        (state.Program, state.Folder, state.Workspace) = (Program, Path, Workspace);
        return state;
    }

    private static byte[]? Decoded(ProgramRun console) =>
        console.Succeeded
        && Regex.Match(Encoding.UTF8.GetString(console.Output), "(?m)^\"([A-Za-z0-9+/=]+)\"") is { Success: true } text
            ? Convert.FromBase64String(text.Groups[1].Value)
            : null;

    // The console does not know a resource whose count is 0, nor an output that mentions one. A plan does, but shows
    // only the root module's outputs. So the module gets one more, for as long as the plan takes.
    private JsonElement? Planned(string expression)
    {
        using var scratch = new Scratch();
        string plan = scratch.At("outputs.plan");
        using var interrupts = new HeldInterrupts();
        try
        {
            File.WriteAllText(
                ProbeFile,
                "# 'sgctl release' writes this file for a moment. If you find it, delete it.\n"
                    + TerraformNames.Block($"output \"{Probe}\"", ("value", expression), ("sensitive", "true"))
            );
            Surroundings.Log.WriteLine($"Asking {Program} for the outputs of modules.");
            return JsonFile.Read(
                SavePlan(plan, "-refresh=false"),
                Path,
                "the output of 'terraform show -json'",
                root => root.Child("output_changes")?.Child(Probe)?.Child("after")?.Clone()
            );
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return null;
        }
        finally
        {
            RemoveProbe();
        }
    }

    private byte[] SavePlan(string file, params string[] options)
    {
        Require("plan", program.Read(["plan", "-no-color", .. options, $"-out={file}", .. variables]));
        return Require("show", program.Read("show", "-json", file)).Output;
    }

    private ProgramRun Require(string command, ProgramRun run)
    {
        string said = Wording.Shorten(
            string.Join(' ', run.Log.Select(line => line.Trim()).Where(line => line != "")),
            3000
        );
        string fix = command switch
        {
            _ when run.Said("No value for required variable") => "give sgctl the values with --var-file FILE",
            "plan" when RunsRemotely => "if the backend saves no plan, add --edit-only",
            _ => "fix the cause",
        };
        string end = run.WasInterrupted ? "was interrupted:" : $"failed ({said}): {fix}, and";
        return run.Succeeded
            ? run
            : throw new InputException(
                Codes.Terraform,
                $"'{Program} {command}' {end} run this command again",
                new Location(Path)
            );
    }

    // 'init' names its program in the lock file.
    private string ProgramOf(DiskFiles files)
    {
        const string Lock = ".terraform.lock.hcl";
        bool isTofu =
            (
                files.Exists(Lock)
                && Encoding
                    .UTF8.GetString(files.Read(Lock, Limits.YamlBytes))
                    .Contains("tofu", StringComparison.Ordinal)
            )
            || files.Exists(".opentofu-version")
            || files.Match("*.tofu").Count > 0;
        return Surroundings.Variable("TF") ?? (isTofu ? "tofu" : "terraform");
    }
}
