namespace Infra.TestSupport;

/// <summary>
/// Lets a project deploy with the <c>pulumi</c> on PATH, to a loopback endpoint and a backend of its own.
/// </summary>
public static class Engine
{
    // The program of 'sgctl init', with the libraries that the tool carries. It is built once, and the stacks share it.
    private static readonly Lazy<string> Program = new(() =>
    {
        var folder = new TempFolder();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        var shell = new Shell(folder.Path);
        shell.Sgctl("init .").Expect();
        shell
            .Run(
                "dotnet",
                "build",
                "infra",
                "-o",
                "built",
                "-warnaserror",
                "-p:NuGetAudit=false",
                "--disable-build-servers"
            )
            .Expect();
        return folder.At("built/Infra.dll");
    });

    /// <summary>What is missing, and how to get it. Null if nothing is.</summary>
    public static string? Missing { get; } =
        Shell.Find("pulumi") is null ? "Needs pulumi on PATH, and the Pulumi packages: install it from Pulumi."
        : Shell.Find("moto_server") is null ? "Needs moto_server on PATH: pip install 'moto[server]'."
        : Shell.Find("aws") is null ? "Needs the AWS CLI on PATH, to follow the advice that sgctl prints."
        : null;

    /// <summary>
    /// Writes the project's Pulumi.yaml, which takes any version, and gives the shell to deploy it in.
    /// </summary>
    public static Shell Prepare(TempFolder project, string endpoint)
    {
        project.Write(
            "Pulumi.yaml",
            $"name: security-groups\nruntime:\n  name: dotnet\n  options:\n    binary: '{Program.Value}'\n"
        );
        return In(project, endpoint);
    }

    /// <summary>Writes a project of <c>sgctl init</c> into a folder. It takes any version of Pulumi.</summary>
    public static void Init(TempFolder folder, string name)
    {
        new Shell(folder.Path).Sgctl($"init {name}").Expect();
        folder.Replace($"{name}/Pulumi.yaml", "requiredPulumiVersion", "#");
    }

    public static Shell In(TempFolder project, string endpoint) =>
        new(project.Path, endpoint)
        {
            Variables =
            {
                ["PULUMI_BACKEND_URL"] = new Uri(Directory.CreateDirectory(project.At(".state")).FullName).AbsoluteUri,
                ["PULUMI_CONFIG_PASSPHRASE"] = "test",
                ["PULUMI_SKIP_UPDATE_CHECK"] = "true",
            },
        };
}
