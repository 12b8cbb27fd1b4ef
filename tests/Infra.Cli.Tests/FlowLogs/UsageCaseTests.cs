using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.FlowLogs;

/// <summary>Ordinary situations in which a rule that is needed may look idle.</summary>
public class UsageCaseTests
{
    private const string Format =
        "version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action "
        + "log-status tcp-flags pkt-srcaddr pkt-dstaddr flow-direction";

    private static Shell In(string name) => new(Checkout.Fixture($"cases/usage/{name}"));

    private static Outcome Run(string name, params string[] more) =>
        In(name)
            .Sgctl($"{File.ReadLines($"{In(name).Folder}/expected.txt").First()["$ sgctl ".Length..]} --json", more);

    [Theory]
    [InlineData("address-passed-to-another-interface", "possible unknown unknown")]
    [InlineData("gone-interface-of-another-group", "used unknown")]
    [InlineData("interface-newer-than-the-logs", "unused used")]
    [InlineData("narrower-row-drops-seen-traffic", "used used")]
    [InlineData("narrower-row-pins-passing-addresses", "used used used used")]
    [InlineData("nlb-keeps-client-address", "used possible used unknown used")]
    [InlineData("one-interface-logged-briefly", "unknown used")]
    [InlineData("other-files-in-the-bucket", "used")]
    [InlineData("peer-group-in-another-account", "unused possible")]
    [InlineData("records-in-an-envelope", "used")]
    [InlineData("records-skipped-for-the-group", "unknown")]
    [InlineData("rejects-only-for-one-interface", "possible used")]
    [InlineData("traffic-that-is-never-logged", "used used unknown")]
    [InlineData("unused-after-minutes", "unknown")]
    public void Each_rule_gets_the_status_that_the_logs_prove_and_no_doubtful_advice(string name, string statuses)
    {
        var json = Run(name).Expect().Json;
        Assert.Equal(statuses.Split(' '), json.Pluck("rules", "status"));
        Assert.All(json.Each("rules"), rule => Assert.Empty(rule.Each("narrower")));
        Assert.All(json.Each("rules"), rule =>
            Assert.Equal($"{rule["status"]}" == "unknown", rule["reason"] is not null)
        );
    }

    [Theory]
    [InlineData("address-passed-to-another-interface", "cannotTell")]
    [InlineData("nlb-keeps-client-address", "cannotTell")]
    [InlineData("peer-group-in-another-account", "cannotTell")]
    [InlineData("rejects-only-for-one-interface", "cannotTell")]
    public void An_edit_that_the_logs_cannot_clear_fails(string name, string verdict) =>
        Assert.Equal(verdict, $"{Diff(name, "new.csv").Expect(1).Json["cutVerdict"]}");

    [Theory]
    [InlineData("443", 30, "none", 0)]
    [InlineData("443", 40, "cannotTell", 1)]
    [InlineData("21", 30, "cuts", 1)]
    public void Only_an_idle_rule_of_a_covered_group_may_go(string kept, int days, string verdict, int exitCode)
    {
        using var folder = new TempFolder();
        string rules = folder.Write("new.csv", $"group,type,protocol,port,peer\nweb,ingress,tcp,{kept},10.4.9.0/24\n");
        Assert.Equal(
            verdict,
            $"{Diff("interface-newer-than-the-logs", rules, days).Expect(exitCode).Json["cutVerdict"]}"
        );
    }

    [Fact]
    public void With_no_record_left_nothing_can_be_told() =>
        Assert.Equal("cannotTell", $"{Run("no-cut-claimed-without-logs").Json["cutVerdict"]}");

    [Fact]
    public void Connections_that_no_rule_explains_are_listed() =>
        Assert.Equal(840, Run("nlb-keeps-client-address").Json.Each("unexplained").Sum(item => (int)item["records"]));

    [Fact]
    public void The_error_for_a_custom_format_names_the_option_that_reads_it()
    {
        const string Name = "custom-format-with-no-header";
        Assert.Contains("--flow-log-format", Run(Name).Expect(2).Output);
        string aws = string.Join(' ', Format.Split(' ').Select(name => "${" + name + "}"));
        Assert.Equal(["used"], Run(Name, "--flow-log-format", aws).Expect().Json.Pluck("rules", "status"));
    }

    [Fact]
    public void A_row_that_another_stack_reads_is_marked() =>
        Assert.All(Run("rule-file-shared-by-stacks").Json.Each("rules"), rule =>
            Assert.Equal("""["prod"]""", rule["alsoReadBy"].ToJsonString())
        );

    [Fact]
    public void Following_the_advice_cuts_nothing_and_keeps_within_the_quota()
    {
        const string Name = "narrower-row-multiplies";
        using var folder = new TempFolder();
        JsonNode row = Assert.Single(Run(Name).Json["rules"][0].Each("narrower"));
        string rules = folder.Write("new.csv", $"group,type,protocol,port,peer,description\n{row}\n");
        Assert.Equal(9, In(Name).Sgctl("preview --json --rules", rules).Expect().Json.Each("rules").Count());
        Assert.Empty(Diff(Name, rules).Json.Each("cut"));
    }

    [Theory]
    [InlineData("none", "unused", "")]
    [InlineData("skipped each night", "unknown", "AWS skipped records of eni-00000000000000001 in 180 hours")]
    [InlineData("skipped once", "unknown", "in 1 hour")]
    [InlineData("silent each night", "unknown", "has no record for 180 of its hours")]
    [InlineData("no message", "unknown", "the logs have 1 event with no message")]
    [InlineData("empty message", "unknown", "the logs have 1 event with no message")]
    public void Any_gap_shows_however_long_the_logs_are(string gap, string status, string reason)
    {
        var events = new JsonArray();
        for (int hour = 0; hour < 60 * 24; hour++)
        {
            long start = 1930089600 + (hour * 3600);
            bool isNight = hour % 24 is >= 1 and <= 3;
            string head = "2 111122223333 eni-00000000000000001";
            string record = (gap, isNight, hour) is ("skipped each night", true, _) or ("skipped once", _, 9)
                ? $"{head} - - - - - - - {start} {start + 59} - SKIPDATA"
                : $"{head} 192.0.2.9 192.0.2.1 123 123 17 1 1 {start} {start + 59} ACCEPT OK";
            if (!(gap == "silent each night" && isNight))
            {
                events.Add(new JsonObject { ["timestamp"] = start, ["message"] = record });
            }
        }

        if (gap.EndsWith("message", StringComparison.Ordinal))
        {
            events.Add(JsonNode.Parse(gap == "no message" ? """{"timestamp": 1}""" : """{"message": ""}"""));
        }

        using var folder = new TempFolder();
        string log = folder.Write("log.json", new JsonObject { ["events"] = events }.ToJsonString());
        var rule = In("records-skipped-for-the-group")
            .Sgctl("usage --rules rules.csv --live ec2.json --json --flow-logs", log)
            .Json["rules"][0];
        Assert.Equal(status, $"{rule["status"]}");
        Assert.Contains(reason, $"{rule["reason"]}");
    }

    private static Outcome Diff(string name, string rules, int days = 30) =>
        In(name)
            .Sgctl(
                "diff --against-rules rules.csv --flow-logs flows.log.gz --live ec2.json --fail-on cut --min-days "
                    + $"{days} --json --rules",
                rules
            );
}
