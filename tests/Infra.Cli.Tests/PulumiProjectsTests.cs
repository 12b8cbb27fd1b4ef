namespace Infra.Cli.Tests;

public class PulumiProjectsTests
{
#if PULUMI
    private const string LeftOut = null;
#else
    private const string LeftOut =
        "The Pulumi components, the program and their tests were left out: run 'dotnet test -c Pulumi'.";
#endif

    [Fact(Skip = LeftOut)]
    public void The_Pulumi_projects_are_built_and_tested_only_with_dotnet_test_c_Pulumi()
    {
        string[] solution = File.ReadAllLines(Checkout.At("Infra.sln"));
        int Built(string configuration) => solution.Count(line => line.Contains($".{configuration}|Any CPU.Build.0"));
        int projects = solution.Count(line => line.Contains(".csproj"));
        Assert.Equal((projects, projects - 3), (Built("Pulumi"), Built("Debug")));
    }
}
