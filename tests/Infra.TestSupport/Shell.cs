using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Infra.Cli.Inputs;

namespace Infra.TestSupport;

/// <summary>How a process ended.</summary>
public sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>Throws, with all that the process printed, unless it ended with this code.</summary>
    public Outcome Expect(int exitCode = 0) =>
        ExitCode == exitCode
            ? this
            : throw new InvalidOperationException($"Exit code {ExitCode} in place of {exitCode}.\n{Output}\n{Errors}");
}

/// <summary>Runs programs in a folder. Whatever speaks AWS gets dummy keys and a loopback endpoint.</summary>
/// <param name="Folder">The working directory.</param>
/// <param name="Endpoint">The stand-in for AWS. The default is a port where nothing listens.</param>
public sealed record Shell(string Folder, string Endpoint = "http://127.0.0.1:9")
{
    public static readonly string Tool = Checkout.At(
        $"infra/Infra.Cli/bin/{new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name}/net10.0/sgctl.dll"
    );

    public Dictionary<string, string> Variables { get; init; } = [];

    public byte[] Input { get; init; } = [];

    /// <summary>Whether sgctl gets a process of its own, as it must to be sent a signal.</summary>
    public bool NeedsProcess { get; init; }

    /// <summary>The path of a program on PATH, or null.</summary>
    public static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program))
            .FirstOrDefault(File.Exists);

    /// <summary>Runs sgctl with the words of a command line, and then any arguments that hold spaces.</summary>
    public Outcome Sgctl(string words, params string[] more)
    {
        string[] arguments = [.. words.Split(' '), .. more];

        // The AWS SDK takes its own variables, and the files of its profiles, from the process.
        bool hasProfiles = File.Exists(ProfileFile("config")) || File.Exists(ProfileFile("credentials"));
        bool setsSdk = Variables.Keys.Any(name => name.StartsWith("AWS_", StringComparison.Ordinal));
        if (NeedsProcess || hasProfiles || setsSdk)
        {
            return Run("dotnet", [Tool, .. arguments]);
        }

        using MemoryStream input = new(Input),
            output = new(),
            errors = new();
        int exitCode = Cli.Commands.Sgctl.Run(arguments, new Session(Folder, AllVariables(), input, output, errors));
        static string Text(MemoryStream stream) => Encoding.UTF8.GetString(stream.ToArray());
        return new Outcome(exitCode, Text(output), Text(errors));
    }

    public Outcome Git(params string[] arguments) =>
        Run(
                "git",
                [
                    "-c",
                    "user.name=test",
                    "-c",
                    "user.email=test@example.com",
                    "-c",
                    "commit.gpgsign=false",
                    .. arguments,
                ]
            )
            .Expect();

    public Outcome Run(string program, params string[] arguments)
    {
        using var process = Start(program, arguments);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.StandardInput.BaseStream.Write(Input);
        process.StandardInput.Close();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        return new Outcome(
            process.ExitCode,
            output.Result.ReplaceLineEndings("\n"),
            errors.Result.ReplaceLineEndings("\n")
        );
    }

    public Process Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        start.Environment.Clear();
        foreach (var (name, value) in AllVariables())
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    private Dictionary<string, string> AllVariables()
    {
        string[] withheld = ["AWS_", "TF_", "PULUMI_", "GIT_", "MSBUILD"];
        var all = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => !withheld.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)))
            .ToDictionary(name => name, name => Environment.GetEnvironmentVariable(name)!);
        foreach (var (name, value) in Isolation().Concat(Variables))
        {
            all[name] = value;
        }

        return all;
    }

    private string ProfileFile(string kind) => Path.Combine(Folder, $"no-{kind}");

    private Dictionary<string, string> Isolation() =>
        new()
        {
            ["AWS_ENDPOINT_URL"] = Endpoint,
            ["AWS_ACCESS_KEY_ID"] = "test",
            ["AWS_SECRET_ACCESS_KEY"] = "test",
            ["AWS_DEFAULT_REGION"] = "us-east-1",
            ["AWS_CONFIG_FILE"] = ProfileFile("config"),
            ["AWS_SHARED_CREDENTIALS_FILE"] = ProfileFile("credentials"),
            ["AWS_EC2_METADATA_DISABLED"] = "true",
            ["AWS_EC2_METADATA_SERVICE_ENDPOINT"] = "http://127.0.0.1:9",
            ["CHECKPOINT_DISABLE"] = "1",
            // The provider spends a third of its start on collecting garbage.
            ["GOGC"] = "400",
            ["TF_INPUT"] = "0",
            ["TF_CLI_ARGS"] = "-no-color",
        };
}
