namespace Infra.Cli.Tests.Stacks;

public class GoneFileTests : ProjectTest
{
    [Fact]
    public void The_diff_names_a_file_that_has_gone_and_not_one_that_was_renamed()
    {
        Project.Stack("ruleFiles: ['*.csv']");
        Project.Write("a.csv", Head + "web,egress,tcp,80,10.0.0.0/8,");
        Project.Write("b.csv", Head + "web,egress,tcp,81 82,10.0.0.0/8,");
        Shell.Git("init");
        Shell.Git("add", ".");
        Shell.Git("commit", "-m", "Rules");
        File.Move(Project.At("b.csv"), Project.At("c.csv"));
        Assert.Equal("", Sgctl("diff --against HEAD").Expect().Errors);
        File.Delete(Project.At("c.csv"));
        Assert.Contains(
            "the whole file b.csv has gone, which closes the traffic of 2 rules",
            Sgctl("diff --against HEAD --format markdown").Expect(1).Output
        );
    }
}
