using System.Text;
using Infra.Terraform.Adoption;
using Infra.Terraform.State;

namespace Infra.Terraform.Tests;

public class StateTests
{
    private const string Version3 = """
        {"version": 3, "terraform_version": "1.5.0", "modules": [{"path": ["root", "net"], "resources": {
          "aws_db_instance.db": {"primary": {"id": "x", "attributes": {"password": "hunter2"}}},
          "data.aws_security_group.other": {"primary": {"id": "sg-0000000f", "attributes": {}}},
          "aws_security_group.web.0": {"primary": {"id": "sg-0000000a", "attributes": {"name": "web",
            "tags.%": "1", "tags.k8s.io/role": "x", "egress.#": "0", "ingress.#": "1",
              "ingress.2541437006.protocol": "tcp",
            "ingress.2541437006.from_port": "22", "ingress.2541437006.to_port": "22", "ingress.2541437006.self": "true",
            "ingress.2541437006.cidr_blocks.#": "1", "ingress.2541437006.cidr_blocks.0": "10.0.0.0/8"}}},
          "aws_security_group_rule.out": {"primary": {"id": "sgrule-1", "attributes": {"type": "egress",
            "protocol": "-1",
            "from_port": "0", "to_port": "0", "security_group_id": "sg-0000000a",
              "source_security_group_id": "sg-0000000f"}}}}}]}
        """;

    private const string Group = """
        {"id": "sg-0000000a", "name": "web", "egress": null,
         "ingress": [{"protocol": "6", "from_port": 22, "to_port": 22, "self": true, "cidr_blocks": ["10.0.0.0/8"]}]}
        """;

    private const string Egress = """
        {"id": "sgr-0000000b", "security_group_id": "sg-0000000a", "ip_protocol": "-1", "from_port": null,
         "referenced_security_group_id": "sg-0000000f"}
        """;

    private const string Version4 = $$"""
        {"version": 4, "resources": [
          {"mode": "data", "type": "aws_security_group", "name": "other",
            "instances": [{"attributes": {"id": "sg-0000000f"} }]},
          {"module": "module.net", "mode": "managed", "type": "aws_security_group", "name": "this",
           "instances": [{"index_key": "web", "attributes": {{Group}} }, {"deposed": "1",
             "attributes": {"id": "sg-0000000d"} }]},
          {"mode": "managed", "type": "aws_vpc_security_group_egress_rule", "name": "out",
            "instances": [{"attributes": {{Egress}} }]}]}
        """;

    private const string Shown = $$"""
        {"format_version": "1.0", "values": {"root_module": {
          "resources": [{"mode": "managed", "type": "aws_vpc_security_group_egress_rule", "name": "out",
            "values": {{Egress}} }],
          "child_modules": [{"address": "module.a", "child_modules": [{"address": "module.a.module.web[\"x.y\"]",
            "resources": [{"mode": "managed", "type": "aws_security_group", "name": "this", "index": 0,
              "values": {{Group}} }]}]}]} } }
        """;

    private static TerraformState Read(string json) =>
        TerraformState.Read(Encoding.UTF8.GetBytes(json), "state", new DiagnosticBag());

    [Theory]
    [InlineData(Version3, "module.net.aws_security_group.web[0]", "module.net.aws_security_group.web")]
    [InlineData(Version4, "module.net.aws_security_group.this[\"web\"]", "module.net.aws_security_group.this")]
    [InlineData(
        Shown,
        "module.a.module.web[\"x.y\"].aws_security_group.this[0]",
        "module.a.module.web.aws_security_group.this"
    )]
    public void Every_format_gives_the_same_rules(string json, string address, string block)
    {
        var state = Read(json);
        var group = Assert.Single(state.Resources, resource => resource.Group is not null);
        Assert.Equal((address, block), (group.Address, group.Block));
        Assert.Equal(
            [
                "sg-0000000a egress all traffic to sg-0000000f",
                "sg-0000000a ingress tcp/22 from 10.0.0.0/8",
                "sg-0000000a ingress tcp/22 from sg-0000000a",
            ],
            Listing.Sorted(state.Rules.Select(rule => $"{rule.Rule}"))
        );
    }

    [Fact]
    public void A_rule_that_lacks_one_port_is_not_widened() =>
        Assert.Single(Read(Version4.Replace("\"from_port\": 22", "\"from_port\": null")).Unreadable);

    [Fact]
    public void A_flat_tag_key_keeps_its_dots() =>
        Assert.Equal(
            "x",
            Read(Version3).Resources.Single(resource => resource.Group is not null).Group.Tags["k8s.io/role"]
        );

    [Fact]
    public void Converting_a_UTF_16_state_gives_keys_and_keeps_the_IDs_of_other_groups() =>
        Assert.Equal(
            [
                "web egress all traffic to sg-0000000f",
                "web ingress tcp/22 from 10.0.0.0/8",
                "web ingress tcp/22 from web",
            ],
            Listing.Sorted(
                Conversion
                    .Rows([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Version4)], "state", new())
                    .Select(row => $"{row.Spec.Rule}")
            )
        );

    [Theory]
    [InlineData("")]
    [InlineData("[]")]
    [InlineData("{\"version\": 2}")]
    [InlineData("{\"version\": 4, \"resources\": \"hunter2\"}")]
    [InlineData("{\"version\": 4, \"password\": hunter2")]
    public void A_file_that_is_no_state_is_refused_without_quoting_it(string json)
    {
        var problem = Assert.Throws<InputException>(() => Read(json));
        Assert.Equal("state", problem.Location.File);
        Assert.DoesNotContain("hunter2", problem.Message);
    }

    [Fact]
    public void Groups_that_want_one_key_get_different_ones() =>
        Assert.Equal(
            ["a-web", "b-web", "db"],
            GroupKeys
                .Assign(
                    new()
                    {
                        ["sg-0000000a"] = ["web", "a-web"],
                        ["sg-0000000b"] = ["web", "b-web"],
                        ["sg-0000000c"] = ["taken", "db"],
                    },
                    ["taken"]
                )
                .Values.Order()
        );

    [Fact]
    public void Deep_JSON_is_refused() =>
        Assert.Equal(
            "SG004",
            Assert
                .Throws<InputException>(() =>
                    TerraformState.Read(Encoding.UTF8.GetBytes(new string('[', 10_000)), "state", new DiagnosticBag())
                )
                .Code
        );
}
