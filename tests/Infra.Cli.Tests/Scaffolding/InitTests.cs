using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Scaffolding;

public class InitTests : ProjectTest
{
    [Theory]
    [InlineData("dev")]
    [InlineData("prod")]
    public void A_new_project_checks_with_no_warning(string stack)
    {
        Assert.Contains("sgctl deploy --stack dev", Sgctl("init new").Expect().Output);
        Assert.Contains("5 rules, with 0 warnings", Sgctl($"check --project new --stack {stack}").Expect().Output);
    }

    [Theory]
    [InlineData("dev")]
    [InlineData("prod")]
    public void A_stack_file_links_the_schema_of_the_settings(string stack)
    {
        Sgctl("init new").Expect();
        string link = Regex.Match(Project.Read($"new/Pulumi.{stack}.yaml"), @"\$schema=(.*)").Groups[1].Value;
        Assert.Equal(File.ReadAllText(Repository.At(link)), Project.Read($"new/{link}"));
    }

    [Fact]
    public void An_upgrade_replaces_the_libraries_of_the_first_release()
    {
        Sgctl("init new").Expect();
        string[] fresh = Project.Snapshot();
        File.Delete(Directory.GetFiles(Project.At("new/packages"), "*.nupkg").Single());
        File.Delete(Project.At("new/infra/settings.schema.json"));
        Project.Write("new/packages/SecurityGroups.Core.0.1.0.nupkg", "old");
        Project.Write(
            "new/infra/Infra.csproj",
            Regex.Replace(
                Project.Read("new/infra/Infra.csproj"),
                "Bundle\" Version=\".*\"",
                "Components\" Version=\"0.1.0\""
            )
        );
        Sgctl("init new --upgrade").Expect();
        Assert.Equal(fresh, Project.Snapshot());
    }

    [Fact]
    public void Nothing_is_written_if_one_file_exists()
    {
        Project.Write("new/config/rules.csv", "mine");
        Refuses("init new", "SG001", "nothing was written");
    }
}
