namespace Infra.Cli.Tests.Ec2;

public class Ec2ReadingTests : Ec2Test
{
    private const string Command = "adopt --state state.json";

    private Shell WithVariable(string name, string value) => Shell with { Variables = new() { [name] = value } };

    [Fact]
    public void Every_page_is_read()
    {
        Ec2.PageSize = 1;
        Adopt();
        Assert.Equal(2 + 3, Ec2.Calls.Count);
        Assert.Equal(3, Listing.Of(Sgctl("preview --json").Expect().Json).Length);
    }

    [Fact]
    public void Many_groups_are_read_in_batches_and_a_raised_quota_is_kept()
    {
        var groups = Enumerable.Range(0, 250).Select(n => Ec2.AddGroup($"g{n}")).ToList();
        groups.ForEach(group => Ec2.AddRule(group, "tcp", 1, 1, group.Id));
        Enumerable.Range(2, 70).ToList().ForEach(port => Ec2.AddRule(groups[0], "tcp", port, port, "10.0.0.0/8"));
        Sgctl($"adopt {string.Join(' ', groups.Select(group => $"--group-id {group.Id}"))}").Expect();
        Assert.Equal(1 + 2, Ec2.Calls.Count);
        Assert.Equal(320, Listing.Of(Sgctl("preview --json").Expect().Json).Length);
    }

    [Fact]
    public void Throttling_is_retried()
    {
        Ec2.Failure = call => call == 2 ? (503, "RequestLimitExceeded") : null;
        Adopt();
        Assert.Equal(3, Ec2.Calls.Count);
    }

    [LongTheory]
    [InlineData(503, "RequestLimitExceeded", "throttled")]
    [InlineData(400, "RequestExpired", "expired")]
    [InlineData(401, "AuthFailure", "does not accept the credentials")]
    [InlineData(403, "UnauthorizedOperation", "ec2:DescribeSecurityGroupRules")]
    public void A_failure_after_the_first_call_gives_one_message_and_writes_nothing(
        int status,
        string code,
        string text
    )
    {
        Ec2.Failure = call => call > 1 ? (status, code) : null;
        Refuses(Command, "SG108", text, shell: WithVariable("AWS_MAX_ATTEMPTS", "2"));
    }

    [Fact]
    public void An_endpoint_that_does_not_answer_gives_one_message() =>
        Refuses(
            Command,
            "SG108",
            "cannot be reached",
            shell: WithVariable("AWS_MAX_ATTEMPTS", "1") with
            {
                Endpoint = $"http://127.0.0.1:{Loopback.FreePort()}",
            }
        );

    [Fact]
    public void Missing_credentials_give_one_message() =>
        Refuses(
            Command,
            "SG108",
            "sign in",
            shell: Shell with
            {
                Variables = new() { ["AWS_ACCESS_KEY_ID"] = "", ["AWS_SECRET_ACCESS_KEY"] = "" },
            }
        );

    [Fact]
    public void The_wrong_region_is_named()
    {
        Refuses($"{Command} --region eu-west-1", "SG107", "not in eu-west-1: the state says us-east-1");
        Project.Stack("aws:region: us-east-1");
        Refuses($"{Command} --region eu-west-1", "SG108", "deploys this stack to us-east-1");
        WithVariable("AWS_REGION", "eu-west-1").Sgctl(Command).Expect();
    }

    [Fact]
    public void With_no_region_set_the_states_is_used()
    {
        Ec2.Region = "eu-west-1";
        Project.Replace("state.json", "us-east-1", Ec2.Region);
        var adopted = WithVariable("AWS_DEFAULT_REGION", "").Sgctl($"{Command} --json").Expect().Json;
        Assert.Equal(["db", "web"], adopted.Pluck("groups", "key"));
    }

    [Fact]
    public void A_missing_group_is_named_and_can_be_left_out()
    {
        Ec2.Groups.Remove(Db);
        Refuses(Command, "SG107", $"{Db.Id} is not in us-east-1");
        Assert.Equal(["web"], Adopt($"--except {Db.Id} --json").Json.Pluck("groups", "key"));
    }

    [LongFact]
    public void A_long_read_shows_progress()
    {
        Ec2.Delay = TimeSpan.FromSeconds(2.5);
        Assert.Contains("Reading groups from EC2: 0 so far", Adopt().Errors);
    }
}
