using Infra.Core.Code;

namespace Infra.TestSupport;

/// <summary>
/// Stands in for <c>dotnet</c> and for a program of the user's own, where Pulumi's packages cannot be had. The program
/// is a function that calls Core as the components do. Its answer is saved beside its source, and so in each revision.
/// </summary>
public sealed class ScriptedProgram : IDisposable
{
    private readonly ScriptedPulumi script = new();
    private readonly TempFolder log = new();

    public ScriptedProgram() =>
        script.AddProgram(
            "dotnet",
            $"""
            echo "$1 $AWS_ACCESS_KEY_ID" >> '{log.Write("calls", "")}'
            if [ "$1" = build ]; then
              if grep -q typo infra/Program.cs; then
                echo "$PWD/infra/Program.cs(3,12): error CS1525: Invalid expression term ';' [$PWD/infra/Infra.csproj]"
                exit 1
              fi
              mkdir -p "$4" && touch "$4/Infra.runtimeconfig.json"
            else
              cp "$SGCTL_DESCRIBE_STACK.json" "$SGCTL_DESCRIBE"
            fi
            """
        );

    /// <summary>Each call of <c>dotnet</c>: its first argument, and the AWS key that it got.</summary>
    public string[] Calls => File.ReadAllLines(log.At("calls"));

    /// <summary>Gives a project a program of its own, which does this for the stack dev.</summary>
    public static void Write(TempFolder folder, Action<MockRun> program, string project = ".")
    {
        string root = Path.GetFullPath(folder.At(project)),
            settings = folder.Read($"{project}/Pulumi.yaml");
        folder.Write($"{project}/Pulumi.yaml", settings.Contains("main:") ? settings : $"{settings}main: infra\n");
        folder.Write($"{project}/infra/Infra.csproj", "<Project />");
        folder.Write($"{project}/infra/Program.cs", "return await StackProgram.RunAsync(Mine.Define);\n");
        folder.Write($"{project}/infra/.gitignore", "obj/\n");
        var variables = new Dictionary<string, string>
        {
            ["SGCTL_DESCRIBE"] = Path.Combine(root, "infra", "dev.json"),
            ["SGCTL_DESCRIBE_ROOT"] = root,
            ["SGCTL_DESCRIBE_STACK"] = "dev",
        };
        var run = MockRun.Requested(variables.GetValueOrDefault)!;
        program(run);
        run.Answer();
    }

    public Shell In(Shell shell) => script.In(shell);

    public void Dispose()
    {
        script.Dispose();
        log.Dispose();
    }
}
