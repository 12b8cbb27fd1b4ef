using Infra.Stacks.Review;

namespace Infra.Stacks.Tests.Review;

public class DiffTests
{
    private static string Diff(PlanResult before, PlanResult after)
    {
        var diff = TrafficDiff.Between(before.Valid(), after.Valid());
        return string.Join(
            "; ",
            diff.Opened.Select(change => $"+{change.Services} {change.FlowEnd.Name}")
                .Concat(diff.Closed.Select(change => $"-{change.Services} {change.FlowEnd.Name}"))
        );
    }

    [Theory]
    [InlineData("tcp,80-90,10.0.0.0/8", "tcp,80-85;86-90,10.0.0.0/9 10.128.0.0/9", "")]
    [InlineData("tcp,80,::/0", "tcp,80,::/1 8000::/1 2001:db8::/32", "")]
    [InlineData("tcp,80,0.0.0.0/0 ::/0", "tcp,80,0.0.0.0/0 ::/0 self pl-0123abcd", "")]
    [InlineData("tcp,80,0.0.0.0/0", "tcp,80,0.0.0.0/0 ::/0", "+tcp/80 ::/0")]
    [InlineData("tcp,80,10.0.0.0/8", "tcp,80,self", "+tcp/80 a; -tcp/80 10.0.0.0/8")]
    [InlineData("tcp,80-90,self", "tcp,85-95,self", "+tcp/91-95 a; -tcp/80-84 a")]
    [InlineData("tcp,443,self", "all,,self", "+all traffic except tcp/443 a")]
    [InlineData("icmp,,self", "icmp,8,self", "-icmp/all except icmp type 8 a")]
    public void Only_traffic_counts(string before, string after, string expected) =>
        Assert.Equal(expected, Diff(Table($"a,in,{before}"), Table($"a,in,{after}")));

    [Fact]
    public void A_rename_changes_no_traffic_and_no_resource()
    {
        var before = Stack("", Head + "web,in,tcp,1,self\ndb,in,tcp,2,web");
        var after = Stack("groups: {app: {renamedFrom: web}}", Head + "app,in,tcp,1,self\ndb,in,tcp,2,app");
        Assert.Equal("", Diff(before, after));
        Assert.Equivalent(
            new ResourceDiff(0, 0, []),
            ResourceDiff.Between(before.Plan, after.Plan, true),
            strict: true
        );
    }

    [Fact]
    public void A_new_entry_in_a_prefix_list_opens_traffic()
    {
        const string Rules = Head + "a,in,tcp,22,${o_prefix_list_id}";
        Assert.Equal(
            "+tcp/22 10.2.0.0/16",
            Diff(
                Stack("prefixLists: {o: [10.1.0.0/16]}", Rules),
                Stack("prefixLists: {o: [10.1.0.0/16, 10.2.0.0/16]}", Rules)
            )
        );
    }

    [Fact]
    public void A_secret_that_was_set_again_counts_as_a_change()
    {
        static PlanResult With(string text) =>
            Stack($"variables: {{o: {{secure: {text}}}}}", Head + "a,in,tcp,22,${o}");
        Assert.Equal("", Diff(With("x"), With("x")));
        Assert.StartsWith("+tcp/22 ${o}; -", Diff(With("x"), With("y")));
    }

    [Fact]
    public void Old_and_new_rules_must_fit_the_quota_together()
    {
        static Plan With(string ports) => Stack("rulesPerGroup: 3", Head + $"a,in,tcp,{ports},self").Valid();
        var diff = ResourceDiff.Between(With("1;2;3"), With("1;2;4"), true);
        Assert.Equal((1, 1, "SG206"), (diff.Created, diff.Deleted, Assert.Single(diff.Warnings).Code));
    }

    [Theory]
    [InlineData("groups: {a: {description: New}}", "description of 'a'")]
    [InlineData("groups: {a: {name: other}}", "name of 'a'")]
    [InlineData("groups: {a: {}}\nvpc: {cidr: 10.0.0.0/16}", "VPC of 'a'")]
    [InlineData("groups: {b: {}}", "renamedFrom: a")]
    public void A_group_that_would_be_replaced_gets_a_warning(string after, string text) =>
        Assert.Contains(
            text,
            Assert
                .Single(ResourceDiff.Between(Stack("groups: {a: {}}").Valid(), Stack(after).Valid(), true).Warnings)
                .Message
        );
}
