using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Operations.Live;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Terraform;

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
        variables = [.. varFiles.Select(file => $"-var-file={surroundings.At(file)}")];
    }

    /// <summary>The folder as the user gave it.</summary>
    public string Path { get; }

    public string FullPath { get; }

    public Surroundings Surroundings { get; }

    public string Program => program.Name;

    /// <summary>False for an OpenTofu before 1.10, which refuses <c>lifecycle</c> in a <c>removed</c> block.</summary>
    public bool TakesLifecycle =>
        Encoding.UTF8.GetString(Require("version", program.Read("version")).Output) is var text
        && !Regex.IsMatch(text, @"^OpenTofu v1\.[0-9]\.");

    private string ProbeFile => System.IO.Path.Combine(FullPath, $"{Probe}.tf");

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
        var state =
            bytes.Length > 1
                ? TerraformState.Read(bytes, Path, diagnostics)
                : throw new InputException(
                    Codes.Terraform,
                    $"{Program} has no state here: check the folder, and select the workspace",
                    new Location(Path)
                );
        (state.Program, state.Folder) = (Program, Path);
        return (state, bytes);
    }

    /// <summary>
    /// The outputs of modules by their addresses, which no state holds. Null where they cannot be had.
    /// </summary>
    public JsonElement? OutputsOf(List<string> modules)
    {
        string map = TerraformNames.Map(modules.Select(module => ($"\"{module}\"", module)));
        string all = $"base64encode(jsonencode({map}))";
        var run = program.Ask($"try(nonsensitive({all}), {all})\n", ["console", .. variables]);
        var answer = Regex.Match(Encoding.UTF8.GetString(run.Output), "^\"([A-Za-z0-9+/=]+)\"", RegexOptions.Multiline);
        return run.Succeeded && answer.Success ? JsonElement.Parse(Convert.FromBase64String(answer.Groups[1].Value))
            : run.WasInterrupted ? null
            : Planned(map);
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

    public void Apply(string file) => Require("apply", program.Read("apply", "-no-color", file));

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
        string end = run.WasInterrupted ? "was interrupted:" : $"failed ({said}): mend the cause, and";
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
