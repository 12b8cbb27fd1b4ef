namespace Infra.Cli.Tests.Deploy;

/// <summary>An entry that a list gains opens traffic, and one that it loses closes some.</summary>
public sealed class PrefixListTests : TwoTeamsTest
{
    private const string Own = "orders/rules.csv";

    public PrefixListTests()
    {
        Lists("10.1.0.0/16, 10.2.0.0/16", "10.3.0.0/16, 10.4.0.0/16");
        Append(Own, "api,ingress,tcp,8080,${east_prefix_list_id}\napi,ingress,tcp,8080,${west_prefix_list_id}");
        Deploy("--all");
    }

    [Fact]
    public void A_range_that_moves_to_its_own_row_stays_in_the_list_until_the_rule_is_there()
    {
        Lists("10.1.0.0/16", "10.3.0.0/16, 10.4.0.0/16");
        Append(Own, "api,ingress,tcp,8080,10.2.0.0/16");
        Pulumi.Writes.Refuses = write => write[0] == '+';
        Assert.Empty(Deploy("--project orders", 1));

        Pulumi.Writes.Refuses = _ => false;
        Assert.Equal(["+ api-dev ingress 8080 10.2.0.0/16", "~ east-dev 10.1.0.0/16"], Deploy("--project orders"));
    }

    [Fact]
    public void A_range_that_moves_between_lists_is_added_first()
    {
        Lists("10.1.0.0/16", "10.2.0.0/16, 10.3.0.0/16, 10.4.0.0/16");
        Assert.Equal(
            ["~ west-dev 10.2.0.0/16 10.3.0.0/16 10.4.0.0/16", "~ east-dev 10.1.0.0/16"],
            Deploy("--project orders")
        );
    }

    [Fact]
    public void New_entries_come_before_the_revocations_of_another_stack()
    {
        Lists("10.1.0.0/16, 10.2.0.0/16, 10.5.0.0/16", "10.3.0.0/16, 10.4.0.0/16");
        Project.Replace(Own, "api,egress,udp,53,10.0.0.2/32\n", "");
        Project.Replace("billing/rules.csv", "app,egress,udp,53,10.0.0.2/32\n", "");
        Assert.Equal("~--", string.Concat(Deploy("--all").Select(write => write[0])));
    }

    [Fact]
    public void Lists_that_exchange_ranges_have_no_safe_order_and_the_two_steps_work()
    {
        Lists("10.1.0.0/16, 10.3.0.0/16", "10.2.0.0/16, 10.4.0.0/16");
        var blocker = Assert.Single(Json("--project orders --yes", 1).Each("blockers"));
        Assert.Equal("gap", $"{blocker["kind"]}");
        Assert.Contains("two steps", $"{blocker["fix"]}");
        Assert.Empty(Pulumi.Writes.Take());

        Lists("10.1.0.0/16, 10.2.0.0/16, 10.3.0.0/16", "10.2.0.0/16, 10.3.0.0/16, 10.4.0.0/16");
        Assert.Equal(2, Deploy("--project orders").Length);
        Lists("10.1.0.0/16, 10.3.0.0/16", "10.2.0.0/16, 10.4.0.0/16");
        Assert.Equal(2, Deploy("--project orders").Length);
    }

    // Pulumi cannot change a list by itself while a rule that uses it is to be deleted.
    [Fact]
    public void A_list_that_grows_while_its_rule_changes_takes_one_whole_run()
    {
        Lists("10.1.0.0/16, 10.2.0.0/16, 10.5.0.0/16", "10.3.0.0/16, 10.4.0.0/16");
        Project.Replace(Own, "8080,${east", "8081,${east");
        Project.Replace(Flows, "7000", "7001");
        Assert.Equal("+~++---", string.Concat(Deploy("--all").Select(write => write[0])));
        Sgctl("verify --all").Expect();

        Lists("10.1.0.0/16, 10.2.0.0/16, 10.3.0.0/16, 10.5.0.0/16", "10.4.0.0/16");
        Project.Replace(Own, "8081,${east", "8080,${east");
        Assert.Equal(["gap"], Json("--project orders --yes", 1).Pluck("blockers", "kind"));
    }

    [Theory]
    [InlineData("1", 1)]
    [InlineData("2", 0)]
    public void Each_entry_that_goes_counts_for_maxClosed(string limit, int exitCode)
    {
        Set("orders", "maxClosed", limit);
        Lists("10.1.0.0/16", "10.3.0.0/16");
        var kinds = Json("--project orders --yes", exitCode).Pluck("blockers", "kind");
        Assert.Equal(exitCode == 1 ? ["closes"] : [], kinds);
    }

    [Fact]
    public void Verify_finds_an_entry_that_the_files_do_not_have()
    {
        var (id, list) = Ec2.PrefixLists.Single(one => one.Value.Name == "east-dev");
        Ec2.PrefixLists[id] = list with { Entries = ["10.1.0.0/16", "0.0.0.0/1"] };
        string output = Sgctl("verify --project orders").Expect(1).Output;
        Assert.Contains("0.0.0.0/1", output);
        Assert.Contains("10.2.0.0/16", output);
    }

    private void Lists(string east, string west)
    {
        static string List(string entries) => $"{{ maxEntries: 5, entries: [{entries}] }}";
        Set("orders", "prefixLists", $"{{ east: {List(east)}, west: {List(west)} }}");
    }
}
