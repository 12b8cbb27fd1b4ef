namespace Infra.Core.Tests.Planning;

public class EditTests
{
    [Fact]
    public void Respelling_describing_and_moving_a_rule_keep_its_name() =>
        Assert.Equal(
            Table("web,ingress,tcp,443,2001:db8::/32", "web,egress,-1,,self").Names(),
            Stack(
                    "groups: {WEB: {egress: {any: {protocol: all, source: \"${web_sg_id}\"}}}}",
                    "sg,direction,protocol,ports,cidr_ipv6,name\nWeb,In,6,https,2001:0DB8:0::/32,TLS"
                )
                .Names()
        );

    [Fact]
    public void A_renamed_group_keeps_its_name_and_gives_aliases_to_every_rule_that_names_it()
    {
        var plan = Stack(
                "groups: {app: {renamedFrom: [www, web]}, db: {renamedFrom: data}}",
                Head + "app,in,tcp,1,self\napp,out,tcp,2,db\nlb,out,tcp,3,app\nlb,in,tcp,4,10.0.0.0/8"
            )
            .Valid();
        Assert.Equal("www-dev", plan.Groups[0].Name);
        Assert.Equal(["www", "web"], plan.Groups[0].Aliases);
        string[][] aliases =
        [
            [
                "www-egress-tcp-2-data",
                "www-egress-tcp-2-db",
                "web-egress-tcp-2-data",
                "web-egress-tcp-2-db",
                "app-egress-tcp-2-data",
            ],
            ["www-ingress-tcp-1-www", "web-ingress-tcp-1-web"],
            ["lb-egress-tcp-3-www", "lb-egress-tcp-3-web"],
            [],
        ];
        Assert.Equal(aliases, plan.Rules.Select(rule => rule.Aliases.ToArray()));
    }

    [Theory]
    [InlineData("web,in,tcp,1,self", "SG027", "still a group")]
    [InlineData("db,in,tcp,1,web", "SG019", "it is now 'app'")]
    public void The_old_key_cannot_stay_in_use(string row, string code, string fix) =>
        Stack("groups: {app: {renamedFrom: web}}", Head + row).Fails(code, 2, fix);

    [Fact]
    public void Groups_are_protected_unless_the_stack_says_otherwise()
    {
        Assert.True(Stack("groups: {a: {}}").Valid().Groups[0].Protect);
        Assert.False(Stack("groups: {a: {}}\nprotectGroups: false").Valid().Groups[0].Protect);
    }
}
