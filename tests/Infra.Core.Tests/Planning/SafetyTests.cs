namespace Infra.Core.Tests.Planning;

public class SafetyTests
{
    [Fact]
    public void A_guard_holds_its_groups_rules_and_every_rule_that_names_it()
    {
        var plan = Stack(
                "groups: {db: {renamedFrom: old}}",
                Head + "db,in,tcp,1,self\ndb,in,tcp,2,web\nweb,out,tcp,2,db\nweb,in,tcp,3,::/0"
            )
            .Valid();
        var guard = plan.Guards[0];
        Assert.Equal(["db-ingress-tcp-1-db", "db-ingress-tcp-2-web", "web-egress-tcp-2-db"], guard.Rules);
        Assert.Equal(("db", true, "old"), (guard.Group.Key, guard.Group.Protect, Assert.Single(guard.Group.Aliases)));
        Assert.Equal(3, plan.Guards[1].Rules.Count);
    }

    [Theory]
    [InlineData("{description: lb*}", "would revoke")]
    [InlineData("{}", "every rule")]
    public void Foreign_rules_need_a_pattern_and_a_group_that_is_not_exclusive(string entry, string text) =>
        Stack($"groups: {{a: {{exclusive: true}}}}\nforeignRules: [{entry}]").Fails("SG040", 3, text);

    [Fact]
    public void A_list_that_exists_keeps_the_rules_name_and_counts_in_its_family()
    {
        const string Lists =
            "prefixLists: {cdn: {id: pl-0123abcd, maxEntries: 55}, six: {id: pl-0123abce, maxEntries: 55, "
            + "addressFamily: IPv6}}";
        var result = Stack(Lists, Head + "a,in,tcp,443,${cdn_prefix_list_id} ${six_prefix_list_id}");
        Assert.Equal(["a-ingress-tcp-443-pl-0123abcd", "a-ingress-tcp-443-pl-0123abce"], result.Names());
        Assert.Empty(result.Plan.PrefixLists);
        Stack(Lists, Head + "a,in,tcp,80;443,pl-0123abcd").Fails("SG028", 2, "110 IPv4");
    }

    [Fact]
    public void A_long_prefix_list_gets_a_warning_and_its_descriptions_are_free_text()
    {
        string ranges = string.Join(", ", Enumerable.Range(0, 100).Select(i => $"10.0.{i}.0/24"));
        var result = Stack($"prefixLists: {{l: [{ranges}, {{cidr: 10.1.0.0/24, description: Büro}}]}}");
        Assert.Equal("Büro", result.Valid().PrefixLists[0].Entries[^1].Description);
        Assert.Contains("at most 100", Assert.Single(result.With("SG301")).Message);
    }

    [Fact]
    public void A_peer_with_and_without_its_account_is_one_rule_under_either_name()
    {
        var rule = Assert.Single(Table("a,in,tcp,1,sg-0123abcd", "a,in,tcp,1,111122223333/sg-0123abcd").Valid().Rules);
        Assert.Equal(
            ("a-ingress-tcp-1-111122223333/sg-0123abcd", "a-ingress-tcp-1-sg-0123abcd"),
            (rule.Resource, Assert.Single(rule.Aliases))
        );
    }

    [Fact]
    public void A_range_that_may_be_the_VPCs_own_gets_a_warning() =>
        Assert.Contains(
            "VPC's range",
            Assert.Single(Table("a,in,tcp,1,${vpc_cidr} 10.0.0.0/16 10.0.0.0/8").With("SG012")).Message
        );

    [Theory]
    [InlineData("icmp,8/8,10.0.0.0/8", 1)]
    [InlineData("icmpv6,8,::/0", 1)]
    [InlineData("icmpv6,all,${vpc_cidr}", 1)]
    [InlineData("icmp,3/4,10.0.0.0/8", 0)]
    [InlineData("icmpv6,ping,self", 0)]
    public void An_ICMP_rule_that_matches_no_packet_gets_a_warning(string cells, int count) =>
        Assert.Equal(count, Table($"a,in,{cells}").With("SG035").Length);
}
