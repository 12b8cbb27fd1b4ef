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
        Assert.Equal(File.ReadAllText(Checkout.At(link)), Project.Read($"new/{link}"));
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
    public void An_upgrade_of_a_project_with_no_reference_names_the_line_to_add()
    {
        const string ProgramFile = "new/infra/Infra.csproj";
        Sgctl("init new").Expect();
        string[] fresh = Project.Snapshot();
        Project.Write(ProgramFile, Regex.Replace(Project.Read(ProgramFile), "<PackageReference .*/>", "<!-- -->"));

        string errors = Sgctl("init new --upgrade").Expect(2).Errors;
        Project.Replace(ProgramFile, "<!-- -->", Regex.Match(errors, "add (<.*/>) to an ItemGroup").Groups[1].Value);
        Sgctl("init new --upgrade").Expect();
        Assert.Equal(fresh, Project.Snapshot());

        File.Delete(Project.At(ProgramFile));
        Assert.Contains("there is no such file", Sgctl("init new --upgrade").Expect(2).Errors);
    }

    [Theory]
    [InlineData("team-a", "team-a")]
    [InlineData("My groups (new)", "My-groups-new")]
    [InlineData("2024", "groups-2024")]
    [InlineData("aws", "groups-aws")]
    [InlineData("сеть", "groups-[0-9a-f]{6}")]
    public void A_new_project_is_named_after_its_folder(string folder, string name)
    {
        Sgctl("init", folder).Expect();
        Assert.Matches($"(?m)^name: {name}$", Project.Read($"{folder}/Pulumi.yaml"));
        Assert.Contains("0 warnings", Sgctl("check --stack dev --project", folder).Expect().Output);
    }

    [Fact]
    public void A_setting_that_pulumi_config_set_puts_under_the_projects_name_is_not_lost_in_silence()
    {
        Sgctl("init new").Expect();
        File.AppendAllText(Project.At("new/Pulumi.dev.yaml"), "  new:exclusive: true\n");
        Assert.Contains("write 'security-groups:exclusive'", Sgctl("check --project new -s dev").Expect().Errors);
    }

    [Fact]
    public void The_providers_old_setting_for_a_role_fails_the_check_and_no_preview()
    {
        Project.Stack("aws:assumeRole: {roleArn: 'arn:aws:iam::123456789012:role/a'}", Head + "a,egress,all,,::/0,");
        Refuses("check", "SG009", "write 'aws:assumeRoles'");
        Sgctl("preview").Expect();
    }

    [Fact]
    public void Nothing_is_written_if_one_file_exists()
    {
        Project.Write("new/config/rules.csv", "mine");
        Refuses("init new", "SG001", "nothing was written");
    }
}
