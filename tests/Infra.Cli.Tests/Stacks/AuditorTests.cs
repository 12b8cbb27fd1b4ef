using System.Globalization;

namespace Infra.Cli.Tests.Stacks;

public sealed class AuditorTests : ProjectTest
{
    private const string Header = "group,type,protocol,port,peer,waive,expires\n",
        Rules = Header + """
            web,ingress,tcp,443,0.0.0.0/0,,
            web,ingress,tcp,22,pl-0123abcd,,2090-01-01
            web,egress,tcp,5432,db,,
            db,ingress,tcp,5432,web 10.9.0.0/16,,
            db,egress,udp,53,10.0.0.2/32,,

            """,
        Policy = "from,to,traffic,except,expect,reason\ninternet,db,all,,deny,Private\n",
        Settings = "vpc: { cidr: 10.0.0.0/16 }\nfailOn: all\nmaxClosed: 10\nexclusive: true\npolicy: [policy.csv]";

    public AuditorTests()
    {
        Project.Stack(Settings, Rules);
        Project.Write("policy.csv", Policy);
        Shell.Git("init", "-q");
        Shell.Git("add", "-A");
        var dated = Shell with { Variables = new() { ["GIT_COMMITTER_DATE"] = "2020-03-04T23:00:00Z" } };
        dated.Git("commit", "-qm", "Rules");
    }

    [Theory]
    [InlineData("rules.csv", "0.0.0.0/0,,", "0.0.0.0/0,exposed: Shop,", "waiver")]
    [InlineData("rules.csv", "2090", "2099", "expiry")]
    [InlineData("rules.csv", "2090-01-01", "", "expiry")]
    [InlineData("policy.csv", "internet,db,all", "db,internet,all", "policy")]
    [InlineData("policy.csv", "all,,deny", "all,tcp/22,deny", "policy")]
    [InlineData("Pulumi.dev.yaml", "failOn: all", "failOn: [covered, one-sided, near-quota, expired]", "failOn")]
    [InlineData("Pulumi.dev.yaml", "maxClosed: 10", "maxClosed: 11", "maxClosed")]
    [InlineData("Pulumi.dev.yaml", "maxClosed: 10", "tags: {}", "maxClosed")]
    [InlineData("Pulumi.dev.yaml", "exclusive: true", "foreignRules: [{ group: web }]", "exclusive foreignRules")]
    [InlineData("Pulumi.dev.yaml", "config:", "config:\n  security-groups:protectGroups: false", "protection")]
    public void An_edit_that_weakens_a_check_is_an_exception(string file, string old, string now, string kinds)
    {
        Project.Replace(file, old, now);
        var json = Sgctl("diff --against HEAD --json").Expect().Json;
        Assert.Equal(kinds.Split(' '), json.Each("exceptions").Select(one => $"{one["kind"]}").Distinct());
        Assert.Contains($"| {kinds.Split(' ')[0]} |", Sgctl("diff --against HEAD --format markdown").Output);
        Sgctl("diff --against HEAD --fail-on exceptions").Expect(1);
        Sgctl($"diff --against HEAD --fail-on change --fail-on {kinds.Split(' ')[0]}").Expect(1);
        Sgctl("diff --against HEAD --fail-on rulesPerGroup").Expect();
    }

    [Theory]
    [InlineData("web,ingress,tcp,20-23,pl-0123abcd,,", true)]
    [InlineData("web,ingress,tcp,20-23,pl-0123abcd,,2090-01-02", true)]
    [InlineData("web,ingress,tcp,20-23,pl-0123abcd,,2090-01-01", false)]
    [InlineData("web,ingress,tcp,23-25,pl-0123abcd,,", false)]
    [InlineData("web,egress,tcp,20-23,pl-0123abcd,,", false)]
    [InlineData("db,ingress,tcp,20-23,pl-0123abcd,,", false)]
    public void A_new_rule_that_keeps_dated_traffic_open_for_longer_is_an_exception(string row, bool isException)
    {
        Project.Write("rules.csv", $"{Rules}{row}\n");
        var exceptions = Sgctl("diff --against HEAD --json").Json.Each("exceptions");
        Assert.Equal(isException ? ["expiry"] : [], exceptions.Select(one => $"{one["kind"]}"));
    }

    [Fact]
    public void A_stricter_edit_is_none()
    {
        Project.Replace("rules.csv", "2090", "2080");
        Project.Replace("Pulumi.dev.yaml", "maxClosed: 10", "maxClosed: 5");
        Project.Write("policy.csv", Policy.Replace("Private", "Data") + "db,web,all,,deny,One way\n");
        Sgctl("diff --against HEAD --fail-on exceptions").Expect();
    }

    [Fact]
    public void An_opened_rule_shows_its_terms_against_a_date()
    {
        Project.Write("rules.csv", Rules + "web,ingress,tcp,3389,0.0.0.0/0,exposed: see WWW.example.com,2099-01-01\n");
        Assert.Contains(
            "rules.csv:7 (waives exposed: see WWW&#8288;.example.com; expires 2099-01-01)",
            Sgctl("diff --against 2020-03-04 --format markdown").Expect(1).Output
        );
        Refuses("diff --against 2020-03-03", "SG034", "no commit as old as 2020-03-03");
    }

    [Theory]
    [InlineData("internet * all", 0, "0.0.0.0/0>web tcp/443 allowed|pl-0123abcd>web tcp/22 depends")]
    [InlineData("* db all", 0, "web>db tcp/5432 allowed|10.9.0.0/16>db tcp/5432 allowed")]
    [InlineData("w* d* tcp/1-1000", 1, "")]
    [InlineData("db * all", 0, "db>10.0.0.2/32 udp/53 allowed")]
    [InlineData("* internet all", 1, "")]
    public void An_open_question_lists_flows(string question, int exitCode, string flows) =>
        Assert.Equal(
            flows,
            string.Join(
                '|',
                Sgctl($"reach {question} --json")
                    .Expect(exitCode)
                    .Json.Each("flows")
                    .Select(flow => $"{flow["from"]}>{flow["to"]} {flow["traffic"]} {flow["verdict"]}")
            )
        );

    [Theory]
    [InlineData("10.0.1.0/24")]
    [InlineData("0.0.0.0/1")]
    public void A_range_is_not_denied_where_a_part_of_it_depends(string range) =>
        Assert.Equal("depends", $"{Sgctl($"reach {range} db tcp/5432 --json").Json["verdict"]}");

    [Theory]
    [InlineData(15, 0, "")]
    [InlineData(14, 0, "SG212")]
    [InlineData(0, 0, "SG212")]
    [InlineData(-1, 1, "SG205")]
    public void A_rule_gets_two_weeks_notice_that_stops_nothing(int days, int exitCode, string code)
    {
        string day = DateTime.UtcNow.AddDays(days).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        Project.Replace("rules.csv", "2090-01-01", day);
        var found = Sgctl("check --json").Expect(exitCode).Json.Each("diagnostics");
        Assert.Equal(code, string.Concat(found.Select(one => one["code"])));
        Project.Stack("", Project.Read("rules.csv"));
        Assert.Contains(day, Sgctl("preview --json").Json.Each("rules").Select(rule => $"{rule["expires"]}"));
    }

    [Fact]
    public void A_file_can_be_empty_on_purpose_as_its_error_says()
    {
        Project.Stack("ruleFiles: ['*s.csv']");
        Project.Write("exceptions.csv", Header);
        Refuses("check", "SG002", "write the line '# empty on purpose' under its header");
        Project.Write("exceptions.csv", Header + "# Empty on purpose,,,,,,\n");
        Sgctl("check").Expect();
    }

    [Fact]
    public void A_file_name_cannot_start_a_line()
    {
        Project.Stack("ruleFiles: ['*s.csv']");
        Project.Write("a\n::error::s.csv", Header);
        Assert.DoesNotContain("\n::", Sgctl("check").Expect(2).Errors);
    }
}
