namespace Infra.Core.Tests.Planning.Traffic;

public class FindingTests
{
    private static int?[] Found(Finding finding, string rules) =>
        [.. Csv(rules, finding).With(finding.Code()).Select(diagnostic => diagnostic.Location.Line)];

    [Theory]
    [InlineData("tcp,22,0.0.0.0/0", 1)]
    [InlineData("tcp,3000-4000,::/0", 1)]
    [InlineData("all,,2000::/3", 1)]
    [InlineData("udp,all,0.0.0.0/0", 1)]
    [InlineData("tcp,5432,0.0.0.0/1 128.0.0.0/1", 2)]
    [InlineData("tcp,22,11.0.0.0/8 12.0.0.0/8 13.0.0.0/9", 3)]
    [InlineData("tcp,22,0.0.0.0/0 198.51.100.0/24", 1)]
    [InlineData("tcp,443,0.0.0.0/0", 0)]
    [InlineData("icmp,,0.0.0.0/0", 0)]
    [InlineData("all,,10.0.0.0/8 172.16.0.0/12 fc00::/7 198.51.100.0/24", 0)]
    public void Sensitive_ports_open_to_the_internet_are_found(string rule, int count)
    {
        Assert.Equal(count, Found(Finding.Exposed, Head + $"a,in,{rule}").Length);
        Assert.Empty(Found(Finding.Exposed, Head + $"a,out,{rule}"));
    }

    [Fact]
    public void A_rule_that_others_cover_together_names_them() =>
        Assert.Contains(
            "rules.csv:3, rules.csv:4",
            Assert
                .Single(
                    Csv(Head + "a,in,tcp,5-6,self\na,in,tcp,1-5,self\na,in,tcp,6-9,self", Finding.Covered).With("SG202")
                )
                .Message
        );

    [Theory]
    [InlineData("tcp,5432,db", false)]
    [InlineData("all,,10.0.0.0/8", false)]
    [InlineData("tcp,5432,pl-0123abcd", false)]
    [InlineData("tcp,443,0.0.0.0/0", true)]
    [InlineData("tcp,5432,self", true)]
    public void An_ingress_that_its_source_cannot_use_is_found(string egress, bool isFound) =>
        Assert.Equal(isFound ? [2] : [], Found(Finding.OneSided, Head + $"db,in,tcp,5432,web\nweb,out,{egress}"));

    [Theory]
    [InlineData("1;2;3", 0)]
    [InlineData("1;2;3;4", 1)]
    public void A_group_at_four_fifths_of_its_quota_is_found(string ports, int count) =>
        Assert.Equal(
            count,
            Stack("rulesPerGroup: 5", Head + $"a,in,tcp,{ports},self", Finding.NearQuota).With("SG204").Length
        );

    [Fact]
    public void An_expired_rule_is_reported_and_kept()
    {
        const string Rules = "group,type,port,source,expires\na,in,1,self,2030-06-14\na,in,2,self,2030-06-15";
        Assert.Equal([2], Found(Finding.Expired, Rules));
        Assert.Equal(2, Csv(Rules, Finding.Expired).Lines().Length);
    }

    [Theory]
    [InlineData("expires", "01/02/2030", "YYYY-MM-DD")]
    [InlineData("waive", "exposed", "needs a reason")]
    [InlineData("waive", "because", "not a finding")]
    public void A_date_or_waiver_must_be_clear(string column, string value, string fix) =>
        Csv($"group,type,port,source,{column}\na,in,1,self,{value}").Fails("SG033", 2, fix);

    [Fact]
    public void A_stack_can_make_a_finding_an_error_and_a_row_can_waive_it()
    {
        const string Rules = "group,type,port,source,waive\na,in,22,0.0.0.0/0,";
        Assert.NotNull(Stack("", Rules, Finding.Exposed).Plan);
        Stack("failOn: [exposed]", Rules).Fails("SG201", 2);
        Stack("failOn: all", Rules + "covered: another reason").Fails("SG201", 2);
        Assert.Empty(Stack("failOn: all", Rules + "exposed: public bastion; keys only").With("SG201"));
    }
}
