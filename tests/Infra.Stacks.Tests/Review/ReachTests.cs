namespace Infra.Stacks.Tests.Review;

public class ReachTests
{
    [Theory]
    [InlineData("tcp,5432,db", "tcp,5432,web", "Allowed Allowed Allowed")]
    [InlineData("all,,0.0.0.0/0", "tcp,5000-6000,web", "Allowed Allowed Allowed")]
    [InlineData("all,,db", "tcp,5432,10.0.0.0/17 10.0.128.0/17", "Allowed Allowed Allowed")]
    [InlineData("tcp,443,db", "tcp,5432,web", "Denied Denied Allowed")]
    [InlineData("tcp,5432,db", "udp,5432,web", "Denied Allowed Denied")]
    [InlineData("tcp,5432,db", "tcp,5432,192.168.0.0/16", "Denied Allowed Denied")]
    [InlineData("tcp,5432,db", "tcp,5432,10.0.1.0/24", "Depends Allowed Depends")]
    [InlineData("tcp,5432,pl-0123abcd", "tcp,5432,web", "Depends Depends Allowed")]
    [InlineData("tcp,5432,pl-0123abcd", "tcp,1,web", "Denied Depends Denied")]
    public void A_flow_between_groups_needs_both_ends(string egress, string ingress, string verdicts)
    {
        var plan = Stack("vpc: {cidr: 10.0.0.0/16}", Head + $"web,out,{egress}\ndb,in,{ingress}").Valid();
        var reach = Asking.Reach(plan, "web", "DB", "tcp/5432");
        Assert.Equal(verdicts, string.Join(' ', reach.Sides.Select(reach.VerdictOf).Prepend(reach.Verdict)));
    }

    [Theory]
    [InlineData("web", "10.0.0.5", "Depends")]
    [InlineData("web", "0.0.0.0/0", "Depends")]
    [InlineData("pl-0123abcd", "203.0.113.5", "Depends")]
    [InlineData("${vpc_cidr}", "10.0.0.5", "Depends")]
    [InlineData("${vpc_cidr}", "2001:db8::1", "Denied")]
    [InlineData("10.0.0.0/8", "web", "Depends")]
    [InlineData("sg-0123abcd", "sg-0123abcd", "Allowed")]
    public void What_the_files_do_not_say_is_never_a_yes(string peer, string from, string verdict) =>
        Assert.Equal(
            verdict,
            $"{Asking.Reach(Table($"db,in,tcp,22,{peer}", "web,out,all,,db").Valid(), from, "db", "ssh").Verdict}"
        );

    [Theory]
    [InlineData("wbe", "did you mean 'web'?")]
    [InlineData("10.0.0.1", "neither end")]
    public void A_question_with_no_answer_is_an_error(string from, string fix) =>
        Assert.Contains(
            fix,
            Assert
                .Throws<InputException>(() => Asking.Reach(Table("web,in,tcp,1,self").Valid(), from, "10.0.0.2", "1"))
                .Message
        );
}
