using CsCheck;

namespace Infra.Core.Tests.Planning.Traffic;

public class PolicyTests
{
    private const string PolicyHead = "from,to,traffic,except,expect,reason\n";

    private static PlanResult Check(string policy, string rules, string settings = "")
    {
        using var project = TempFolder.Project($"vpc: {{cidr: 10.0.0.0/16}}\npolicy: [policy.csv]\n{settings}", rules);
        project.Write("policy.csv", PolicyHead + policy);
        return Load(project);
    }

    [Fact]
    public void A_broken_row_names_itself_its_reason_and_the_rules_and_no_waiver_lifts_it() =>
        Check(
                "internet,*,all,tcp/80 tcp/443,deny,Web only",
                "group,type,port,peer,waive\nweb,in,443,::/0,\nweb,in,22,192.0.2.1/32,exposed: fine\n"
            )
            .Fails("SG210", 2, "(Web only), and rules.csv:3 may allow it");

    [Fact]
    public void An_unknown_key_is_an_error_and_an_idle_pattern_a_warning()
    {
        Check("wbe,web,all,,deny,r", Head + "web,in,tcp,1,self").Fails("SG019", 2, "did you mean 'web'");
        Assert.Equal(
            "matches nothing",
            Assert.Single(Check("db-*,web,all,,deny,r", Head + "web,in,tcp,1,self").Valid().Policy).Result
        );
    }

    [Theory]
    [InlineData("{secure: abc}", "cannot tell")]
    [InlineData("10.1.0.0/16", "holds")]
    [InlineData("192.0.2.0/24", "broken")]
    public void A_secret_is_judged_by_its_value_and_never_shown(string value, string expected)
    {
        var result = Check("internet,*,all,,deny,r", Head + "web,in,tcp,22,${vpn}", $"secrets: {{vpn: {value}}}");
        Assert.Equal(expected, result.Draft.Policy[0].Result);
        Assert.DoesNotContain(result.Diagnostics, found => found.Message.Contains(value));
    }

    [Fact]
    public void The_result_agrees_with_trying_every_packet()
    {
        // One address from each part that the ranges below can tell apart. A member has any of the first three.
        string[] addresses = ["10.0.0.1", "10.0.1.1", "10.0.200.1", "10.9.0.1", "192.0.2.1", "192.0.2.200", "8.8.8.8"];
        string[] groups = ["a1", "a2", "b"],
            ranges =
            ["10.0.0.0/24", "10.0.1.0/24", "10.0.0.0/16", "10.0.0.0/8", "192.0.2.0/25", "192.0.2.0/24", "0.0.0.0/0"];
        var ports = Gen.Select(Gen.Int[1, 4], Gen.Int[0, 2])
            .Select(pair => (From: pair.Item1, To: pair.Item1 + pair.Item2));
        var rule = Gen.Select(Gen.OneOf(groups), Gen.OneOf("in", "out"), ports, Gen.OneOf([.. groups, .. ranges]));
        var end = Gen.OneOf([.. groups, "a*", "*", "internet", .. ranges[3..]]);
        Gen.Select(rule.Array[1, 14], end, end, ports, Gen.Int[0, 6], Gen.Bool)
            .Check(2500, input =>
            {
                var (rules, from, to, asked, except, allows) = input;
                static bool Holds(string peer, string address) =>
                    peer.Contains('/') && Cidr.Parse(peer).Contains(Cidr.ParseLoosely(address));
                List<(string Group, string Address)> Hosts(string text) =>
                    text == "internet" ? [.. addresses[4..].Select(address => ((string)null, address))]
                    : text.Contains('/')
                        ?
                        [
                            .. addresses
                                .Where(address => Holds(text, address))
                                .Select(address => ((string)null, address)),
                        ]
                    :
                    [
                        .. groups
                            .Where(group => Pattern.Matches(text, group))
                            .SelectMany(group => addresses[..3].Select(address => (group, address))),
                    ];
                if (Hosts(from)[0].Group is null && Hosts(to)[0].Group is null)
                {
                    return;
                }

                // For 'deny', an address in the VPC may belong to any group's member.
                bool Passes(string group, string way, (string Group, string Address) other, int port) =>
                    rules.Any(r =>
                        r.Item1 == group
                        && r.Item2 == way
                        && r.Item3.From <= port
                        && port <= r.Item3.To
                        && (
                            r.Item4 == other.Group
                            || Holds(r.Item4, other.Address)
                            || (
                                !allows
                                && other.Group is null
                                && groups.Contains(r.Item4)
                                && Holds("10.0.0.0/16", other.Address)
                            )
                        )
                    );
                var packets =
                    from source in Hosts(@from)
                    from target in Hosts(to)
                    from port in Enumerable.Range(asked.From, asked.To - asked.From + 1)
                    where port != except
                    select (source, target, port);
                bool holds = allows
                    ? packets.All(p =>
                        (p.source.Group is null || Passes(p.source.Group, "out", p.target, p.port))
                        && (p.target.Group is null || Passes(p.target.Group, "in", p.source, p.port))
                    )
                    : !packets.Any(p =>
                        p.target.Group is null
                            ? Passes(p.source.Group, "out", p.target, p.port)
                            : Passes(p.target.Group, "in", p.source, p.port)
                    );
                var result = Check(
                    $"{from},{to},tcp/{asked.From}-{asked.To},tcp/{except},{(allows ? "allow" : "deny")},r",
                    Head
                        + string.Join(
                            '\n',
                            rules.Select(r => $"{r.Item1},{r.Item2},tcp,{r.Item3.From}-{r.Item3.To},{r.Item4}")
                        ),
                    "groups: {a1: {}, a2: {}, b: {}}"
                );
                Assert.Equal(holds ? "holds" : "broken", result.Draft.Policy[0].Result);
            });
    }
}
