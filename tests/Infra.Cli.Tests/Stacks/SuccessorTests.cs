using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Stacks;

public sealed class SuccessorTests : RepositoryTest
{
    private const string Orders = " --project orders --stack dev",
        Settings = "orders/Pulumi.dev.yaml",
        Both = "{ api: { successor: front }, front: {} }",
        Retired = "{ api: { successor: front, retired: true }, front: {} }";

    private readonly string settings;

    public SuccessorTests()
    {
        Project.Write("orders/rules.csv", Head + "api,ingress,tcp,1,self,\ndb,ingress,tcp,2,api,\n");
        settings = Project.Read(Settings);
        Commit();
    }

    [Theory]
    [InlineData(
        Both,
        "api<api api<billing/dev:app api<front db<api db<front front<api front<billing/dev:app front<front"
    )]
    [InlineData(Retired, "db<front front<billing/dev:app front<front")]
    [InlineData(
        "{ api: { successor: front, retired: true }, front: { successor: edge, retired: true }, edge: {} }",
        "db<edge edge<billing/dev:app edge<edge"
    )]
    public void Whatever_names_the_group_holds_for_its_successor(string groups, string rules)
    {
        Groups(groups);
        var planned = Sgctl($"preview --json{Orders}").Expect().Json.Each("rules");
        Assert.Equal(rules.Split(' '), Listing.Sorted(planned.Select(rule => $"{rule["group"]}<{rule["peer"]}")));
        Sgctl($"reach billing:app api tcp/8443{Orders}").Expect();
        Sgctl("reach app orders:front tcp/8443 --project billing --stack dev").Expect();
        Assert.DoesNotContain("SG203: 'front ingress tcp/8443", Sgctl("check --all").Expect().Errors);
    }

    [Theory]
    [InlineData(Both)]
    [InlineData(Retired)]
    public void Policy_covers_the_successor(string groups)
    {
        Groups(groups + "\n  security-groups:policy: [policy.csv]");
        Project.Write("orders/policy.csv", "from,to,traffic,expect,reason\ninternet,ap*,all,deny,Private\n");
        Sgctl($"check{Orders}").Expect();
        Append("orders/rules.csv", "front,ingress,tcp,80,0.0.0.0/0,");
        Assert.Contains("may allow it with 'front ingress tcp/80", Sgctl($"check{Orders}").Expect(1).Errors);
    }

    [Fact]
    public void The_quota_must_hold_both_groups_rules_also_in_another_stack()
    {
        Append("billing/Pulumi.dev.yaml", "  security-groups:rulesPerGroup: 2");
        Sgctl("check --all").Expect();
        Groups(Both);
        Assert.Contains("'app' has 3 IPv4 egress rules", Sgctl("check --all").Expect(2).Errors);
    }

    [Theory]
    [InlineData("{ api: { retired: true } }", "is retired, and has no successor")]
    [InlineData("{ api: { successor: frnt } }", "'frnt', which is not a group")]
    [InlineData("{ api: { successor: api } }", "form a cycle")]
    [InlineData("{ api: { successor: db, protect: true } }", "is protected, and could not be retired")]
    public void A_succession_that_cannot_work_is_refused(string groups, string message)
    {
        Groups(groups);
        Refuses($"check{Orders}", "SG009", message);
    }

    [Fact]
    public void A_new_description_exits_1_and_the_two_lines_that_it_prints_work()
    {
        Groups("{ api: { description: Orders } }");
        string errors = Sgctl($"diff --against HEAD --fail-on blocked{Orders}").Expect(1).Errors;
        var lines = Regex.Matches(errors, "the line '(.*?)'").Select(line => $"\n    {line.Groups[1]}");
        Groups(string.Concat(lines));
        Assert.Empty(Sgctl($"diff --against HEAD --fail-on blocked --json{Orders}").Expect().Json.Each("closed"));

        Commit();
        Project.Replace(Settings, "successor: api-2", "successor: api-2, retired: true");
        Assert.DoesNotContain("delete", Sgctl($"diff --against HEAD --fail-on blocked{Orders}").Expect().Errors);
        var skipped = Sgctl($"diff --against HEAD~1 --fail-on blocked{Orders}").Expect(1);
        Assert.Contains("Take out 'retired'", skipped.Errors);
    }

    private void Groups(string groups) => Project.Write(Settings, $"{settings}  security-groups:groups: {groups}\n");
}
