using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Infra.TestSupport;

/// <summary>A Terraform root module that uses the AWS provider on this computer against a loopback endpoint.</summary>
public sealed class TerraformModule
{
    private const string Override = "SGCTL_TEST_PLUGIN_DIR";

    /// <summary><c>terraform</c>, or what SGCTL_TEST_TERRAFORM names.</summary>
    public static readonly string Program = Environment.GetEnvironmentVariable("SGCTL_TEST_TERRAFORM") ?? "terraform";

    /// <summary>Where the AWS provider is on this computer, if it is.</summary>
    public static readonly string? PluginFolder = Candidates().FirstOrDefault(HasProvider);

    public TerraformModule(string folder, string endpoint, string providerSettings = "")
    {
        Shell = new Shell(folder, endpoint);
        Directory.CreateDirectory(folder);

        // A fixture's own provider blocks get the endpoint from the environment.
        if (Directory.GetFiles(folder, "*.tf").Any(file => File.ReadAllText(file).Contains("provider \"aws\"")))
        {
            return;
        }

        File.WriteAllText(
            Path.Combine(folder, "provider.tf"),
            $$"""
            provider "aws" {
              region                  = "us-east-1"
              skip_metadata_api_check = true
              max_retries             = 5
              endpoints {
                ec2 = "{{endpoint}}"
                iam = "{{endpoint}}"
                sts = "{{endpoint}}"
              }
              {{providerSettings}}
            }
            """
        );
    }

    /// <summary>What is missing for tests with Terraform and moto, and how to get it. Null if nothing is.</summary>
    public static string? Missing { get; } =
        Shell.Find(Program) is null ? "Needs Terraform 1.7 or later on PATH: install it from HashiCorp."
        : Shell.Find("moto_server") is null ? "Needs moto_server on PATH: pip install 'moto[server]'."
        : PluginFolder is null
            ? "Needs Terraform's AWS provider: run 'terraform init' in a module that uses it, "
                + $"and set {Override} to that module's .terraform/providers."
        : null;

    /// <summary>Whether the provider is of version 6 or later, with <c>region</c> and exclusive rules.</summary>
    public static bool HasProvider6 =>
        PluginFolder is not null
        && Directory
            .EnumerateDirectories(PluginFolder)
            .Any(registry =>
                Directory.Exists($"{registry}/hashicorp/aws")
                && Directory
                    .EnumerateDirectories($"{registry}/hashicorp/aws")
                    .Any(version => Path.GetFileName(version)[0] >= '6')
            );

    public Shell Shell { get; }

    public string Run(params string[] arguments) => Shell.Run(Program, arguments).Expect().Output;

    /// <summary>With <c>-plugin-dir</c>, Terraform downloads nothing.</summary>
    public void Init(params string[] options)
    {
        Run(["init", $"-plugin-dir={PluginFolder}", .. options]);

        // With a hash in the lock file, each command would first read the whole provider.
        string path = Path.Combine(Shell.Folder, ".terraform.lock.hcl");
        if (File.Exists(path))
        {
            File.WriteAllText(path, Regex.Replace(File.ReadAllText(path), @"hashes = \[[^\]]*\]", ""));
        }
    }

    /// <summary>Saves a plan, and gives its JSON.</summary>
    public string Plan(params string[] options)
    {
        Run(["plan", "-out=saved.plan", .. options]);
        return Run("show", "-json", "saved.plan");
    }

    /// <summary>The changes of a plan, each as its actions and address: <c>import+update aws_vpc.x</c>.</summary>
    public List<string> Changes(params string[] options) => ChangesIn(Run(["plan", "-json", .. options]));

    /// <summary>Plans and applies, and gives the plan's changes.</summary>
    public List<string> Apply(params string[] options) =>
        ChangesIn(Run(["apply", "-auto-approve", "-json", .. options]));

    // Each command spends seconds on the provider's schema. Reading its log spares a second one to show the plan.
    private static List<string> ChangesIn(string log)
    {
        var messages = log.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!);
        var byType = messages.ToLookup(message => $"{message["type"]}", message => message["change"]);
        if (!byType.Contains("change_summary"))
        {
            throw new InvalidOperationException($"{Program} did not log a plan: {log}");
        }

        return
        [
            .. from change in byType["planned_change"]
            let actions = new[] { change["importing"] is null ? "noop" : "import", $"{change["action"]}" }
                .Except(["noop", "move"])
            where actions.Any()
            select $"{string.Join('+', actions)} {change["resource"]!["addr"]}",
        ];
    }

    // An unpacked provider lies under a folder that is named for its registry.
    private static bool HasProvider(string folder) =>
        Directory.Exists(folder)
        && Directory
            .EnumerateDirectories(folder, "registry.*", new EnumerationOptions())
            .Any(registry => Directory.Exists(Path.Combine(registry, "hashicorp", "aws")));

    // The override, where it is set. Otherwise Terraform's own places, and the folders two levels below the root.
    private static IEnumerable<string> Candidates()
    {
        if (Environment.GetEnvironmentVariable(Override) is { Length: > 0 } given)
        {
            return [Path.GetFullPath(given)];
        }

        string home = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".terraform.d");
        string?[] usual =
        [
            Environment.GetEnvironmentVariable("TF_PLUGIN_CACHE_DIR"),
            $"{home}/plugins",
            $"{home}/plugin-cache",
        ];
        static IEnumerable<string> Below(string folder) =>
            Directory.EnumerateDirectories(folder, "*", new EnumerationOptions());
        return usual
            .OfType<string>()
            .Concat(
                Below(Path.GetPathRoot(home)!)
                    .Where(top => top is not ("/proc" or "/sys" or "/dev" or "/tmp"))
                    .SelectMany(Below)
            );
    }
}
