using Infra.Core.Reading.Cells;

namespace Infra.Core.Tests.Reading.Cells;

public class CellTests
{
    private static PlanResult Traffic(string protocol, string ports) =>
        Table($"a,in,\"{protocol}\",\"{ports}\",10.0.0.0/8");

    [Theory]
    [InlineData("TCP", "443.0", "tcp/443")]
    [InlineData("6.0", "443,0", "tcp/443")]
    [InlineData("tcp", "'443", "tcp/443")]
    [InlineData("tcp", "8080 \u2013 8090", "tcp/8080-8090")]
    [InlineData("tcp", "8080 to 8090", "tcp/8080-8090")]
    [InlineData("tcp", "80,443", "tcp/443 tcp/80")]
    [InlineData("tcp", "22,443", "tcp/22 tcp/443")]
    [InlineData("tcp", "80\n443", "tcp/443 tcp/80")]
    [InlineData("tcp/udp", "dns", "tcp/53 udp/53")]
    [InlineData("", "udp/53; 443/tcp; SSH", "tcp/22 tcp/443 udp/53")]
    [InlineData("", "ntp", "udp/123")]
    [InlineData("udp", "https", "udp/443")]
    [InlineData("tcp", "All", "tcp/all")]
    [InlineData("All traffic", "all", "all traffic")]
    [InlineData("'-1", "'-1", "all traffic")]
    [InlineData("icmp", "", "icmp/all")]
    [InlineData("icmp", "8", "icmp type 8")]
    [InlineData("1", "3/4", "icmp type 3 code 4")]
    [InlineData("icmpv6", "ping", "icmpv6 type 128")]
    [InlineData("esp", "n/a", "protocol 50")]
    public void Traffic_is_read_as_people_write_it(string protocol, string ports, string expected) =>
        Assert.Equal(
            expected,
            string.Join(' ', Traffic(protocol, ports).Valid().Rules.Select(rule => rule.Rule.Service))
        );

    [Theory]
    [InlineData("tcp", "", "SG015", "needs a port")]
    [InlineData("tcp", "-1", "SG015", "0-65535")]
    [InlineData("tcp", "65536", "SG015", "out of range")]
    [InlineData("tcp", "90-80", "SG015", "write 80-90")]
    [InlineData("tcp", "022", "SG015", "leading zero")]
    [InlineData("tcp", "3,306", "SG015", "one port or two")]
    [InlineData("tcp", "3 306", "SG015", "one port or two")]
    [InlineData("tcp", "8.000", "SG015", "not a port")]
    [InlineData("tcp", "1e3", "SG015", "not a port")]
    [InlineData("tcp", "12-Jan", "SG015", "is a date")]
    [InlineData("tcp", "Jan-25", "SG015", "is a date")]
    [InlineData("tcp", "1/12/2026", "SG015", "is a date")]
    [InlineData("tcp", "2026-01-12", "SG015", "is a date")]
    [InlineData("tcp", "htps", "SG015", "did you mean 'http")]
    [InlineData("tcp", "udp/53", "SG014", "contradicts")]
    [InlineData("", "dns", "SG014", "tcp and on udp")]
    [InlineData("", "all", "SG014", "which protocol")]
    [InlineData("", "", "SG014", "no protocol and no port")]
    [InlineData("https", "443", "SG014", "as the port")]
    [InlineData("256", "", "SG014", "out of range")]
    [InlineData("all", "https", "SG016", "every port")]
    [InlineData("50", "500", "SG016", "every port")]
    [InlineData("icmp", "-1/3", "SG015", "code -1")]
    public void Traffic_with_two_readings_or_none_is_an_error(
        string protocol,
        string ports,
        string code,
        string text
    ) => Traffic(protocol, ports).Fails(code, 2, text);

    [Theory]
    [InlineData("10.1/16")]
    [InlineData("010.0.0.0/8")]
    [InlineData("0x0a.0.0.0/8")]
    [InlineData("167772160/8")]
    [InlineData("10.0.0.256/32")]
    [InlineData("10.0.0.0/33")]
    [InlineData("10.0.0.0/08")]
    [InlineData("10.0.0.0/255.0.0.0")]
    [InlineData("10.0.0.1-10.0.0.9")]
    [InlineData("10.0.0.1")]
    [InlineData("fe80::%eth0/64")]
    [InlineData("::ffff:10.0.0.0/104")]
    [InlineData("1234/sg-0123456789abcdef0")]
    [InlineData("*")]
    public void An_address_that_nobody_meant_is_an_error(string peer) => Table($"a,in,tcp,22,{peer}").Fails("SG018", 2);

    [Theory]
    [InlineData("10.0.0.0/8, 2001:DB8:0::/32", "10.0.0.0/8 2001:db8::/32")]
    [InlineData("self;pl-0123abcd|SG-0123ABCD", "a pl-0123abcd sg-0123abcd")]
    [InlineData("[\"\"10.0.0.0/8\"\", \"\"10.1.0.0/16\"\"]", "10.0.0.0/8 10.1.0.0/16")]
    public void A_cell_may_list_several_peers(string cell, string expected) =>
        Assert.Equal(
            expected,
            string.Join(' ', Table($"a,in,tcp,22,\"{cell}\"").Valid().Rules.Select(rule => rule.Rule.Peer))
        );

    [Fact]
    public void A_column_for_one_kind_of_peer_refuses_another() =>
        Csv("group,type,port,cidr_ipv4\na,in,22,::/0").Fails("SG018", 2, "an IPv4 range");

    [Fact]
    public void A_from_port_with_no_to_port_is_an_error() =>
        Csv("group,type,from_port,to_port,source\na,in,22,,10.0.0.0/8").Fails("SG015", 2, "give both");

    [Theory]
    [InlineData("action", "Block")]
    [InlineData("verdict", "deny")]
    [InlineData("enabled", "no")]
    [InlineData("status", "Disabled")]
    [InlineData("disabled", "yes")]
    public void A_row_that_is_not_meant_to_allow_is_an_error(string column, string value) =>
        Csv($"group,type,port,source,{column}\na,in,22,0.0.0.0/0,{value}").Fails("SG022", 2, value);

    [Fact]
    public void A_source_port_cannot_be_dropped_silently() =>
        Csv("group,type,port,source,source_port\na,in,22,0.0.0.0/0,53").Fails("SG015", 2, "source port");

    [Fact]
    public void With_both_ends_the_direction_picks_the_peer()
    {
        const string Both = "group,type,port,source,destination\n";
        Assert.Equal(
            ["a egress tcp 53 53 10.1.0.0/16", "a ingress tcp 22 22 10.0.0.0/8"],
            Csv(Both + "a,in,22,10.0.0.0/8,a\na,out,53,,10.1.0.0/16").Lines()
        );
        Csv(Both + "a,in,22,0.0.0.0/0,10.0.0.5/32").Fails("SG018", 2, "all members");
    }

    [Fact]
    public void Every_service_name_gives_its_documented_port()
    {
        string docs = File.ReadAllText(Checkout.At("docs/rule-files.md"));
        Assert.All(KnownServices.Table, entry =>
        {
            Assert.Equal(entry.Port, Traffic("tcp", entry.Name).Valid().Rules[0].FromPort);
            Assert.Matches($@"`{entry.Name}`( or `\w+`)? {entry.Port}\b", docs);
        });
    }
}
