namespace Infra.Cli.Tests;

public class InitTests : ProjectTest
{
    [Theory]
    [InlineData("dev")]
    [InlineData("prod")]
    public void A_new_project_checks_with_no_warning(string stack)
    {
        Assert.Contains("pulumi up --stack dev", Sgctl("init new").Expect().Output);
        Assert.Contains("5 rules, with 0 warnings", Sgctl($"check --project new --stack {stack}").Expect().Output);
    }

    [Fact]
    public void Nothing_is_written_if_one_file_exists()
    {
        Project.Write("new/config/rules.csv", "mine");
        Refuses("init new", "SG001", "nothing was written");
    }
}
