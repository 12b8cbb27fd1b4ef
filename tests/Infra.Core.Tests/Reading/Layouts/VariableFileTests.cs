using System.Text.RegularExpressions;

namespace Infra.Core.Tests.Reading.Layouts;

public class VariableFileTests
{
    private const string Rule = "{ port = 443, cidr_blocks = [\"10.0.0.0/8\"] }";

    public static TheoryData<string> Layouts => ["nested-groups", "profiles", "rule-lists", "rule-maps"];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Each_layout_of_the_settings_works_in_a_file(string name)
    {
        using var project = new TempFolder();
        project.CopyFrom(Checkout.Fixture($"layouts/{name}"));
        project.Write("groups.yaml", project.Read("Pulumi.dev.yaml"));
        string[] others =
        [
            .. Regex.Split(project.Read("Pulumi.dev.yaml"), @"(?m)^(?=  \S)").Where(part => !part.Contains(":groups:")),
        ];
        project.Write(
            "Pulumi.dev.yaml",
            string.Concat(others)
                + "  security-groups:ruleFiles: [{path: groups.yaml, select: 'config.security-groups:groups'}]\n"
        );
        Assert.Equal(File.ReadAllLines(project.At("expected.txt")), Load(project).Lines());
    }

    [Theory]
    [InlineData(
        "web.auto.tfvars",
        $"InboundRules = [{Rule}]\nsubnets = [{{ cidr = \"10.0.0.0/24\" }}]\nlisteners = [{{ port = 80, "
            + $"protocol = \"HTTP\" }}]"
    )]
    [InlineData("a.tfvars", $"security_groups = [{{ name = \"web\", ingress_rules = [{Rule}], egress_rules = [] }}]")]
    [InlineData("a.tfvars", $"ingress_by_group = {{ web = [{Rule}] }}")]
    [InlineData("web.tfvars", $"security_group = {{ ingress = [{Rule}] }}")]
    [InlineData(
        "web.tfvars.json",
        """{"ingress": {"tls": {"from_port": 443, "to_port": 443, "cidr_blocks": "10.0.0.0/8", "self": null}}}"""
    )]
    [InlineData(
        "a.json",
        """[{"group": "web", "type": "ingress", "port": 443, "peer": "10.0.0.0/8", "ticket": "T-1"}]"""
    )]
    [InlineData("a.yaml", "- {source: 10.0.0.0/8, destination: web, port: 443}")]
    [InlineData("web.yml", "sources: [10.0.0.0/8]\nports: [443]")]
    public void Each_form_gives_the_rule(string name, string text) =>
        Assert.Equal(["web ingress tcp 443 443 10.0.0.0/8"], Named(name, text).Lines());

    [Theory]
    [InlineData("a.tfvars", $"web_ingress = [{Rule}]\ndb_ingress = [{Rule}]", "SG043", 2, "different groups")]
    [InlineData("a.tfvars", $"ingress = [{Rule}]\nnacl_ingress = [{Rule}]", "SG043", 2, "nacl_ingress")]
    [InlineData("a.tfvars", $"a = {{ b = {{ c = {{ ingress = [{Rule}] }} }} }}", "SG044", null, "--select a.b")]
    [InlineData("a.tfvars", "ingress = [\n{ port = 1, self = true, port = 2 }]", "SG003", 2, "also on line 2")]
    [InlineData("a.tfvars", "\ningress = [{ port = 1 + 1 }]", "SG003", 2, "expression")]
    [InlineData("a.tfvars", "\n\na = \"${b}\"", "SG003", 3, "expression")]
    [InlineData(
        "a.yaml",
        "- GroupName: web\n  tier: 1\n  ingress: [{port: 1, self: true}]",
        "SG008",
        2,
        "'tier' is not a key"
    )]
    [InlineData("a.tfvars", "region = \"x\"", "SG002", null, "no rules")]
    [InlineData(
        "a.json",
        "{\"ingress\": [\n{\"port\": 1, \"self\": true},\n{\"port\": 70000, \"self\": true}]}",
        "SG015",
        3,
        "70000"
    )]
    [InlineData("a.yaml", "ingress:\n- {port: 1, self: true, state: absent}", "SG022", 2, "absent")]
    [InlineData("a.yaml", "ingress:\n- {port: 1, self: true, protocl: udp}", "SG008", 2, "protocol")]
    [InlineData(
        "a.json",
        """{"SecurityGroups": [{"GroupId": "sg-0000000a", "IpPermissions": []}]}""",
        "SG003",
        null,
        "convert"
    )]
    public void What_could_be_misread_is_an_error_on_its_line(
        string name,
        string text,
        string code,
        int? line,
        string message
    ) => Named(name, text).Fails(code, line, message);

    [Fact]
    public void A_group_keeps_its_description_and_the_stack_wins()
    {
        using var project = TempFolder.Project("ruleFiles: [a.yaml]\ngroups: {web: {name: mine}}");
        project.Write("a.yaml", "web: {name: theirs, description: Web, ingress: [{port: 1, source: ::/0}]}");
        var group = Assert.Single(Load(project).Valid().Groups);
        Assert.Equal(("mine", "Web"), (group.Name, group.Description));
    }
}
