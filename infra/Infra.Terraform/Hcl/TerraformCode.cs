using System.Text;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;
using Infra.Stacks.Writing;

namespace Infra.Terraform.Hcl;

/// <summary>The code of a root module and of the modules that it calls, each read once.</summary>
/// <param name="files">The root module's folder.</param>
/// <param name="dataFolder">The value of <c>TF_DATA_DIR</c>.</param>
internal sealed class TerraformCode(FileChanges files, string? dataFolder = null)
{
    private readonly Dictionary<string, List<HclDocument>> folders = [];

    public List<HclBlock> Root => field ??= Blocks("");

    public List<HclBlock> Blocks(string folder)
    {
        folder = Path.GetRelativePath(files.Root, files.FullPath(folder));
        if (!folders.TryGetValue(folder, out var documents))
        {
            folders[folder] = documents = [
                .. Files(folder, "tf")
                    .Concat(Files(folder, "tofu"))
                    .Select(path => new HclDocument(path, files.Read(path, Limits.YamlBytes))),
            ];
        }

        return [.. documents.SelectMany(document => document.Blocks)];
    }

    /// <summary>A module's folder from the root's, in one spelling.</summary>
    public string Join(string folder, string source) =>
        Path.GetRelativePath(files.Root, files.FullPath(Path.Join(folder, source))).Replace('\\', '/');

    /// <summary>The lines of the root module's JSON files that declare or use a block. sgctl edits none.</summary>
    public IEnumerable<(Location Place, bool Declares)> InJson(string address)
    {
        string[] parts = address.Split('.');
        foreach (string path in Files(".", "tf.json"))
        {
            byte[] bytes = files.Read(path, Limits.YamlBytes);
            bool declares = JsonFile.Read(bytes, path, "Terraform code", root =>
                (parts[0] == "module" ? root : root.Child("resource"))?.Child(parts[0])?.Child(parts[1]) is not null
            );
            string text = Encoding.UTF8.GetString(bytes),
                pattern = declares ? $@"(?s)""{parts[0]}"".*?(""{parts[1]}"")\s*:" : $@"(?<![\w.])({address})\b";
            foreach (var found in Regex.Matches(text, pattern).Take(declares ? 1 : int.MaxValue))
            {
                yield return (new Location(path, text.AsSpan(0, found.Groups[1].Index).Count('\n') + 1), declares);
            }
        }
    }

    /// <summary>The folder of a module that the team keeps itself, and so may edit.</summary>
    public static string? LocalFolder(HclBlock call) =>
        call["source"]?.Text.Trim('"') is (['.', '/', ..] or ['.', '.', '/', ..]) and var source ? source : null;

    /// <summary>The folder of any module, where <c>init</c> has put it.</summary>
    public string? Folder(HclBlock call)
    {
        string path = Path.Combine(dataFolder ?? ".terraform", "modules", "modules.json");
        string? local = LocalFolder(call);
        if (local is not null || !files.Exists(path))
        {
            return local;
        }

        return JsonFile.Read(files.Read(path, Limits.YamlBytes), path, "the list that 'terraform init' writes", root =>
            root.Items("Modules")
                .Where(module => $"module.{module.Text("Key")}" == call.Address)
                .Select(module => module.Text("Dir"))
                .FirstOrDefault()
        );
    }

    /// <summary>A name for a local value that a module does not have yet.</summary>
    public string NewLocal(string folder, string name)
    {
        var locals = Blocks(folder).FindAll(block => block.Address == "locals");
        while (locals.Exists(block => block[name] is not null))
        {
            name += "_again";
        }

        return name;
    }

    /// <summary>Stages the edits.</summary>
    public void Stage()
    {
        foreach (var document in folders.Values.SelectMany(documents => documents))
        {
            files.Write(document.Path, document.Edited());
        }
    }

    /// <summary>Stages new blocks, in a file of their own. It comes after <see cref="Stage"/>.</summary>
    public void Append(string folder, IEnumerable<string> blocks, string? file = null)
    {
        string path = Join(folder, file ?? "sgctl-released.tf");
        if (string.Concat(blocks) is { Length: > 0 } text)
        {
            string start = files.Exists(path)
                ? Encoding.UTF8.GetString(files.Read(path, Limits.YamlBytes))
                : "# Written by 'sgctl release', for the security groups that Pulumi has taken over.\n";
            files.Write(path, start + text);
        }
    }

    // Terraform passes over hidden files.
    private IEnumerable<string> Files(string folder, string extension) =>
        files.Match($"{folder}/*.{extension}").Where(path => Path.GetFileName(path)[0] != '.');
}
