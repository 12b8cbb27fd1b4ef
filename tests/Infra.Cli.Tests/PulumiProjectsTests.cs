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
    public void The_Pulumi_projects_are_built_and_tested_only_with_dotnet_test_c_Pulumi() =>
        Assert.True(File.Exists(Repository.At("infra/Infra.Program/bin/Pulumi/net10.0/Infra.Program.dll")));
}
