namespace Infra.Cli.Tests.Stacks;

/// <summary>Edits that leave the rules alone, and may still cut traffic.</summary>
public class HiddenCutTests : ProjectTest
{
    private const string List = "prefixLists: {sites: {entries: [{cidr: 10.0.0.0/8, description: Office}]}}";

    [Theory]
    [InlineData("Office", "Head office", "out of the prefix list")]
    [InlineData("us-east-1", "eu-west-1", "create every group and rule anew")]
    [InlineData("exclusive: false", "exclusive: true", "revoke every stray of web")]
    public void Diff_says_so_and_exits_1(string before, string after, string warning)
    {
        Project.Stack(
            $"aws:region: us-east-1\nexclusive: false\n{List}",
            Head + "web,egress,tcp,1,${sites_prefix_list_id},"
        );
        Shell.Git("init");
        Shell.Git("add", ".");
        Shell.Git("commit", "-m", "Before");
        Project.Replace("Pulumi.dev.yaml", before, after);
        var outcome = Sgctl("diff --against HEAD").Expect(1);
        Assert.Contains(warning, outcome.Errors);
        Assert.DoesNotContain("No change", outcome.Output);
    }
}
