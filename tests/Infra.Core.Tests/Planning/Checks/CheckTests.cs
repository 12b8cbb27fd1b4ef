namespace Infra.Core.Tests.Planning.Checks;

public class CheckTests
{
    [Fact]
    public void All_problems_come_in_one_run()
    {
        var result = Stack(
            "vpc: {id: x}",
            Head + "a,sideways,tcp,99999,10.1.2.3/8\na,in,tcp,x,wbe\nweb,in,tcp,80,${nope}"
        );
        Assert.Equal(
            [
                "Pulumi.dev.yaml:2 SG009",
                "rules.csv:2 SG013",
                "rules.csv:2 SG015",
                "rules.csv:2 SG018",
                "rules.csv:3 SG015",
                "rules.csv:3 SG019",
                "rules.csv:4 SG020",
            ],
            result.Diagnostics.Select(diagnostic => $"{diagnostic.Location} {diagnostic.Code}")
        );
    }

    [Fact]
    public void A_repeated_rule_is_kept_once_with_a_warning_that_names_both_rows()
    {
        var result = Table("a,in,tcp,22,self", "a,in,6,ssh,A");
        Assert.Single(result.Lines());
        Assert.Matches("rules.csv:2 .* rules.csv:3", Assert.Single(result.With("SG012")).Message);
    }

    [Fact]
    public void A_group_with_no_egress_gets_a_warning()
    {
        var result = Csv(Head + "a,in,tcp,22,self\nb,out,tcp,22,a", Finding.NoEgress);
        Assert.Contains("'a'", Assert.Single(result.With("SG029")).Message);
    }

    [Theory]
    [InlineData("a: {name: sg-web}", "SG026")]
    [InlineData("sg-web: {}", "SG026")]
    [InlineData("a: {name: Default}", "SG026")]
    [InlineData("a: {name: Web}, b: {name: web}", "SG026")]
    [InlineData("a: {description: \"caf\u00e9\"}", "SG023")]
    [InlineData("a: {tags: {\"aws:owner\": x}}", "SG024")]
    [InlineData("a: {vpcId: subnet-0123abcd}", "SG009")]
    [InlineData("self: {}", "SG025")]
    public void What_EC2_refuses_in_a_group_is_an_error(string groups, string code) =>
        Stack($"groups: {{{groups}}}").Fails(code, 2);

    [Fact]
    public void Lengths_and_tag_counts_are_checked()
    {
        Stack($"groups: {{a: {{description: {new string('x', 256)}}}}}").Fails("SG023", 2, "255");
        Stack($"groups: {{a: {{tags: {{k: {new string('x', 257)}}}}}}}").Fails("SG024", 2, "256");
        Stack($"groups: {{a: {{tags: {{{string.Join(", ", Enumerable.Range(0, 51).Select(n => $"k{n}: v"))}}}}}}}")
            .Fails("SG024", 2, "50");
    }

    [Fact]
    public void The_quota_counts_each_direction_and_family_and_a_group_in_both()
    {
        const string Rows = Head + "a,in,tcp,1;2,10.0.0.0/8\na,in,tcp,1,::/0\na,in,tcp,1,self\na,out,tcp,1;2;3,::/0\n";
        Assert.Equal(7, Stack("rulesPerGroup: 3", Rows).Lines().Length);
        Stack("rulesPerGroup: 3", Rows + "a,in,tcp,2;3,::/0").Fails("SG028", 6, "4 IPv6 ingress rules");
    }

    [Fact]
    public void Taking_over_the_default_group_of_an_existing_VPC_gets_a_warning()
    {
        var result = Stack("vpc: {id: vpc-0123abcd}\ndefaultGroup: {manageEgress: true}");
        Assert.Equal(["default egress -1 - - 0.0.0.0/0"], result.Lines());
        Assert.True(result.Plan.Groups[0].IsDefault);
        Assert.Contains("revokes", Assert.Single(result.With("SG030")).Message);
    }

    [Fact]
    public void A_rule_for_another_account_never_plans_an_update_that_would_fail() =>
        Assert.Contains("description", Table("a,in,tcp,22,111122223333/sg-0123abcd").Valid().Rules[0].IgnoreChanges);
}
