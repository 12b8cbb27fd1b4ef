namespace Infra.Cli.Tests.Deploy;

/// <summary>Which runs of Pulumi a stack of more than 100 rules gets.</summary>
public sealed class LargeStackTests : DeploymentTest
{
    public LargeStackTests() => Project.Stack("rulesPerGroup: 300", Rules + Rows(1000));

    private static string Rows(int first) =>
        string.Concat(Enumerable.Range(first, 100).Select(port => $"web,ingress,tcp,{port},10.0.0.0/8,\n"));

    private string[] Runs(string options = "")
    {
        Pulumi.Calls.Clear();
        Deploy(options);
        return [.. Calls("up").Select(call => call.Contains("--target") ? "targets" : "whole")];
    }

    [Theory]
    [InlineData("", "", "targets whole", "targets")]
    [InlineData("options: {refresh: always}", "", "whole", "whole")]
    [InlineData("", "--refresh", "whole", "whole")]
    public void A_refresh_takes_one_whole_run(string line, string option, string first, string edit)
    {
        Append("Pulumi.yaml", line);
        Assert.Equal(first.Split(' '), Runs(option));
        Append("rules.csv", "web,ingress,tcp,80,10.0.0.0/8,");
        Assert.Equal([edit], Runs(option));
    }

    [Fact]
    public void A_row_that_is_live_already_takes_whole_runs()
    {
        Deploy();
        Ec2.AddRule(Ec2.Groups[0], "tcp", 2000, 2000, "10.0.0.0/8");
        Append("rules.csv", Rows(2000) + "web,ingress,tcp,80,10.0.0.0/8,");
        Assert.Equal(["whole"], Runs().Distinct());
        Sgctl("verify").Expect();
    }
}
