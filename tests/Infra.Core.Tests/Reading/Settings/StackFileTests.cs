using System.Text;

namespace Infra.Core.Tests.Reading.Settings;

public class StackFileTests
{
    private const string Web = "groups: {web: {ports: [443], sources: [10.0.0.0/8]}}";

    [Theory]
    [InlineData("ruleFile: [a.csv]", "SG008", 2, "did you mean 'ruleFiles'?")]
    [InlineData("groups:\n  a:\n    ingres: []", "SG008", 4, "did you mean 'ingress'?")]
    [InlineData("groups:\n  a:\n    ingress:\n      - {prot: 22}", "SG008", 5, "did you mean")]
    [InlineData("groups:\n  a:\n    ingress: {port: 22, source: 10.0.0.0/8}", "SG009", 4, "'- '")]
    [InlineData("groups:\n  a:\n    ingress: [{type: egress, port: 22, source: 10.0.0.0/8}]", "SG013", 4, "both")]
    [InlineData("groups:\n  a:\n    rules: [{port: 22, source: 10.0.0.0/8}]", "SG013", 4, "no direction")]
    [InlineData("groups:\n  a: {ports: [010], sources: [10.0.0.0/8]}", "SG015", 3, "leading zero")]
    [InlineData("groups:\n  a: {ports: [22]}", "SG017", 3, "needs a peer")]
    [InlineData(
        "groups:\n  a: {sources: [0.0.0.0/0], ingress: [{port: 22, cidr_blocks: []}]}",
        "SG017",
        3,
        "needs a peer"
    )]
    [InlineData("groups:\n  a: {sources: [0.0.0.0/0], egress: [{port: 22}]}", "SG017", 3, "needs a peer")]
    [InlineData("profiles: {WEB: {HTTP: 80}}\ngroups:\n  a: {profile: WBE}", "SG009", 4, "did you mean 'WEB'?")]
    [InlineData("groups:\n  a: {}\n  a: {}", "SG003", 4, "also on line 3")]
    [InlineData("groups:\n  a: {}\n  A: {}", "SG025", 4, "ignore case")]
    [InlineData("groups:\n  a: *b", "SG003", 3, "no anchor")]
    [InlineData("groups: {a: {}\ntags: x", "SG003", 2, "not valid YAML")]
    [InlineData("vpc: {id: vpc-0123abcd, cidr: 10.0.0.0/16}", "SG009", 2, "exactly one")]
    [InlineData("vpc: {cidr: 10.0.0.0/8}", "SG009", 2, "/16 to /28")]
    [InlineData("protectGroups: maybe", "SG009", 2, "true or false")]
    [InlineData("ruleFiles: [gone.csv]", "SG001", 2, "no file matches")]
    [InlineData("ruleFiles: [\"*.xlsx\"]", "SG001", 2, "no file matches")]
    [InlineData("failOn: [exposd]", "SG033", 2, "not a finding")]
    [InlineData("", "SG011", null, "declares nothing")]
    public void A_wrong_setting_is_an_error_with_its_line(string settings, string code, int? line, string fix) =>
        Assert.Equal("Pulumi.dev.yaml", Stack(settings).Fails(code, line, fix).Location.File);

    [Fact]
    public void Anchors_merges_and_quoted_numbers_work() =>
        Assert.Equal(
            ["a ingress tcp 22 22 10.0.0.0/8", "b ingress tcp 23 23 10.0.0.0/8"],
            Stack(
                    """
                    groups:
                      a:
                        ingress: [&ssh {port: "22", source: 10.0.0.0/8}]
                      b:
                        ingress: [{<<: *ssh, port: 23.0}]
                    """
                )
                .Lines()
        );

    [Fact]
    public void A_stack_file_may_be_UTF_16_with_Windows_line_ends()
    {
        using var project = TempFolder.Project(Web);
        project.Write(
            "Pulumi.dev.yaml",
            [
                .. Encoding.Unicode.Preamble,
                .. Encoding.Unicode.GetBytes(project.Read("Pulumi.dev.yaml").Replace("\n", "\r\n")),
            ]
        );
        Assert.Equal(["web ingress tcp 443 443 10.0.0.0/8"], Load(project).Lines());
    }

    [Fact]
    public void A_stack_value_replaces_the_whole_project_value()
    {
        using var project = TempFolder.Project("tags: {Own: b}");
        project.Write(
            "Pulumi.yaml",
            "name: security-groups\nconfig:\n  tags: {value: {Shared: a}}\n  groups: {value: {web: {}}}"
        );
        Assert.Equal(["Own"], Assert.Single(Load(project).Valid().Groups).Tags.Keys);
    }

    [Theory]
    [InlineData("config:\n  groups: {a: {}}\nsecurity-groups:ruleFiles: [a.csv]")]
    [InlineData("config:\n  groups: {a: {}}\n  security-group:ruleFiles: [a.csv]")]
    public void A_setting_that_Pulumi_would_pass_over_is_an_error(string file)
    {
        using var project = TempFolder.Project();
        project.Write("Pulumi.dev.yaml", file);
        Load(project).Fails("SG008", 3, "would not be read");
    }

    [Fact]
    public void A_program_with_settings_of_its_own_keeps_ours_apart()
    {
        using var project = TempFolder.Project(Web);
        project.Write("Pulumi.yaml", "name: shop\nconfig:\n  replicas: 3");
        Assert.Single(Load(project).Lines());
    }

    [Fact]
    public void A_map_key_names_and_describes_its_rule()
    {
        var rules = Stack("groups: {a: {sources: [self], ingress: {Site: 80, tls: {port: 443, description: TLS}}}}")
            .Valid()
            .Rules;
        Assert.Equal([("tls", "TLS"), ("Site", "Site")], rules.Select(rule => (rule.Tags["Name"], rule.Description)));
    }

    [Fact]
    public void Variables_fill_peers_ports_and_text()
    {
        var result = Stack(
            "variables: {net: [1, 2], ports: [80, 443], env: dev, all: [\"10.${net}.0.0/16\"]}",
            "group,type,from,to,source,description\n${env}-web,in,${ports},${ports},${all},${env} $${env}"
        );
        Assert.Equal(4, result.Lines().Length);
        Assert.Contains("dev-web ingress tcp 443 443 10.2.0.0/16", result.Lines());
        Assert.Equal("dev ${env}", result.Plan.Rules[0].Description);
    }

    [Theory]
    [InlineData("office: 10.0.0.0/8", "${ofice}", "SG020", 2, "did you mean 'office'?")]
    [InlineData("office: 10.0.0.0/8", "office", "SG019", 2, "write ${office}")]
    [InlineData("x: \"${x}\"", "${x}", "SG021", 2, "refers to itself")]
    [InlineData("x: 1", "${alb_sg_id}", "SG019", 2, "alb_sg_id")]
    [InlineData("a_sg_id: sg-0123abcd", "${a_sg_id}", "SG021", 2, "would hide")]
    public void A_variable_must_mean_one_thing(string variables, string peer, string code, int line, string fix) =>
        Stack($"variables: {{{variables}}}", Head + $"a,in,tcp,22,{peer}").Fails(code, line, fix);

    [Fact]
    public void A_variable_can_give_the_ID_of_a_group_in_another_stack() =>
        Assert.Equal(
            ["a ingress tcp 80 80 sg-0123abcd"],
            Stack("variables: {alb_sg_id: sg-0123abcd}", Head + "a,in,tcp,80,${alb_sg_id}").Lines()
        );

    [Fact]
    public void An_empty_list_does_not_fall_back_on_the_groups_sources()
    {
        var result = Stack(
            "variables: {none: []}\ngroups: {a: {sources: [0.0.0.0/0], ingress: [{port: 22, source: \"${none}\"}]}}"
        );
        Assert.Empty(result.Lines());
        Assert.Single(result.With("SG032"));
    }
}
