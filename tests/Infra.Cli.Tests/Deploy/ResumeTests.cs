namespace Infra.Cli.Tests.Deploy;

/// <summary>After a failure, <c>--expect</c> allows what is left of the review, and nothing else.</summary>
public sealed class ResumeTests : TwoTeamsTest
{
    public ResumeTests()
    {
        Deploy("--all");
        Project.Replace(Flows, "7000", "7001");
        Append("orders/rules.csv", "api,egress,tcp,25,10.0.0.0/8");
    }

    [Theory]
    [InlineData("+ api-dev egress 25")]
    [InlineData("+ api-dev ingress 7001")]
    [InlineData("+ app-dev egress 7001")]
    [InlineData("- app-dev egress 7000")]
    [InlineData("- api-dev ingress 7000")]
    public void The_same_command_finishes_wherever_it_failed(string write)
    {
        string command = FailAt(write, "--all");
        Sgctl(command).Expect();
        Assert.Equal(5, Pulumi.Writes.Take().Length);
        Sgctl("verify --all").Expect();
    }

    [Fact]
    public void One_stack_finishes_in_the_same_way()
    {
        Sgctl(FailAt("- api-dev ingress 7000", "--project orders --no-wait")).Expect();
        Assert.Equal("- api-dev ingress 7000 app-dev", Pulumi.Writes.Take()[^1]);
    }

    [Fact]
    public void A_job_that_waited_finishes_with_its_digest()
    {
        string command = $"deploy --project orders --expect {Json("--project orders --dry-run")["digest"]}";
        Sgctl(command).Expect(1);
        Deploy("--project billing");
        Sgctl(command).Expect();
        Assert.Equal(["- api-dev ingress 7000 app-dev"], Pulumi.Writes.Take());
    }

    [Theory]
    [InlineData("orders/rules.csv", "tcp,25", "tcp,26")]
    [InlineData("billing/rules.csv", "udp,53", "udp,54")]
    [InlineData("orders/rules.csv", "api,ingress,tcp,443,${office}\n", "")]
    [InlineData(Flows, "7001", "7000")]
    public void An_edit_after_the_failure_needs_a_new_review(string file, string old, string edit)
    {
        string command = FailAt("+ app-dev egress 7001", "--all");
        Pulumi.Writes.Take();
        Project.Replace(file, old, edit);
        Assert.Equal(["digest"], Sgctl($"{command} --json").Expect(1).Json.Pluck("blockers", "kind"));
        Assert.Empty(Pulumi.Writes.Take());
    }

    [Theory]
    [InlineData("description", "Queries")]
    [InlineData("tags", "Team=orders")]
    public void The_digest_covers_a_rule_that_waits_for_a_new_group(string column, string value)
    {
        Append("billing/rules.csv", "batch,egress,udp,53,10.0.0.2/32");
        string Digest(string cell)
        {
            string head = $"source,destination,protocol,port,{column}";
            Project.Write(Flows, $"{head}\nbilling:batch,orders:api,tcp,80,{cell}\n");
            return $"{Json("--project orders --dry-run")["digest"]}";
        }

        Assert.NotEqual(Digest(value), Digest($"{value}2"));
    }

    // Gives the command that failed.
    private string FailAt(string write, string options)
    {
        string command = $"deploy {options} --expect {Json($"{options} --dry-run")["digest"]}";
        Pulumi.Writes.Refuses = one => one.StartsWith(write, StringComparison.Ordinal);
        Assert.Contains("same command again", Sgctl(command).Expect(1).Errors);
        Pulumi.Writes.Refuses = _ => false;
        return command;
    }
}
