using CsCheck;

namespace Infra.Core.Tests.Planning;

public class ResourceNameTests
{
    // These names are in users' state. A change here recreates their rules.
    [Theory]
    [InlineData("db,in,tcp,3306,self", "db-ingress-tcp-3306-db")]
    [InlineData("Web,out,udp,8080-8090,10.0.0.0/8", "web-egress-udp-8080to8090-10.0.0.0/8")]
    [InlineData("a,out,-1,,::/0", "a-egress-all-ipv6-__/0")]
    [InlineData("a,in,50,,2001:db8::/48", "a-ingress-proto50-ipv6-2001_db8__/48")]
    [InlineData("a,in,icmp,,pl-0123abcd", "a-ingress-icmp-any-pl-0123abcd")]
    [InlineData("a,in,icmp,3,sg-0123abcd", "a-ingress-icmp-3.any-sg-0123abcd")]
    [InlineData("a,in,icmpv6,128/0,111122223333/sg-0123abcd", "a-ingress-icmpv6-128.0-111122223333/sg-0123abcd")]
    [InlineData("k8s-ingress,in,tcp,80,${vpc_cidr}", "k8s~ingress-ingress-tcp-80-@vpc_cidr")]
    public void Names_are_pinned(string row, string name) => Assert.Equal([name], Table(row).Names());

    [Fact]
    public void Different_rules_never_share_a_name() =>
        Generated
            .Rules(Generated.AnyPeers)
            .Array[4000]
            .Check(10, rules =>
            {
                var names = rules.Distinct().Select(ResourceNames.Of).ToList();
                Assert.Distinct(names);
                Assert.DoesNotContain(names, name => name.Contains("::"));
            });

    [Fact]
    public void A_key_that_reads_like_part_of_a_name_does_not_collide() =>
        Assert.NotEqual(
            ResourceNames.Of(new Rule("a", Direction.Ingress, Service.All, Peer.Group("b-ingress-all-c"))),
            ResourceNames.Of(new Rule("a-ingress-all-b", Direction.Ingress, Service.All, Peer.Group("c")))
        );
}
