namespace Infra.Cli.Tests.Deploy;

/// <summary>A stack is not previewed if its program is the starter's, and its state and EC2 equal its plan.</summary>
public sealed class UnchangedTests : DeploymentTest
{
    private const string Settings = """
        aws:region: us-east-1
        prefixLists: { office: { maxEntries: 5, entries: [10.1.0.0/16, 10.2.0.0/16] } }
        """;

    public UnchangedTests()
    {
        Array.ForEach(["Pulumi.yaml", StackFile], name => File.Delete(Project.At(name)));
        Sgctl("init .").Expect();
        File.Delete(Project.At("Pulumi.prod.yaml"));
        Project.Write("Pulumi.yaml", "name: security-groups\nruntime: dotnet\nmain: infra\n");
        Project.Stack(Settings, Rules + "web,ingress,tcp,8080,${office_prefix_list_id},\n");
        Deploy();
        Pulumi.Calls.Clear();
    }

    [Theory]
    [InlineData("", "dev is unchanged: 1 group and 3 rules")]
    [InlineData("--all", "Unchanged: 1 stack.")]
    public void An_unchanged_stack_needs_no_preview(string options, string text)
    {
        Assert.Contains(text, Sgctl($"deploy {options}".Trim()).Expect().Output);
        Assert.Empty(Calls("preview"));
        Assert.Empty(Calls("up"));
    }

    [Theory]
    [InlineData("rules.csv", "443,10.0.0.0/8,", "443,10.0.0.0/8,Web")]
    [InlineData("rules.csv", "443", "444")]
    [InlineData(StackFile, "maxEntries: 5", "maxEntries: 6")]
    [InlineData(StackFile, "config:", "config:\n  security-groups:protectGroups: false")]
    [InlineData(StackFile, "config:", "config:\n  security-groups:tags: { Team: web }")]
    [InlineData(StackFile, "config:", "config:\n  aws:defaultTags: { tags: { Team: web } }")]
    [InlineData("infra/Program.cs", "return", "System.Console.Beep();\nreturn")]
    [InlineData("infra/Infra.csproj", "</Project>", "<ItemGroup /></Project>")]
    [InlineData("Pulumi.yaml", "main: infra", "main: other")]
    public void An_edit_is_previewed(string file, string old, string edit)
    {
        Project.Replace(file, old, edit);
        Sgctl("deploy --dry-run").Expect();
        Assert.Single(Calls("preview"));
    }

    [Theory]
    [InlineData("infra/More/Network.cs")]
    [InlineData("Directory.Packages.props")]
    public void A_file_that_can_change_the_program_is_previewed(string file)
    {
        Project.Write(file, "class Mine;");
        Deploy();
        Assert.Single(Calls("preview"));
    }

    [Fact]
    public void A_rule_that_was_revoked_by_hand_is_reported_and_the_advice_restores_it()
    {
        Ec2.Rules.RemoveAll(rule => rule.From == 443);
        Assert.Contains("sgctl deploy --refresh", Sgctl("deploy --all --yes").Expect().Errors);
        Assert.Equal(["+ web-dev ingress 443 10.0.0.0/8"], Deploy("--all --refresh"));
    }

    [Fact]
    public void An_entry_that_a_killed_run_has_saved_goes_when_the_files_are_reverted()
    {
        string files = Project.Read(StackFile);
        Project.Replace(StackFile, "10.2.0.0/16", "10.2.0.0/16, 10.9.0.0/16");
        Deploy("--all");
        Pulumi.Stacks["security-groups/dev"].History.RemoveAt(1);

        Project.Write(StackFile, files);
        Sgctl("verify").Expect(1);
        Assert.Equal(["~ office-dev 10.1.0.0/16 10.2.0.0/16"], Deploy("--all"));
    }
}
