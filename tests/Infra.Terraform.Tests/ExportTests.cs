using System.Text.Json.Nodes;
using CsCheck;
using Infra.Core.Spec;
using Infra.Stacks.Writing;
using Infra.Terraform.Export;

namespace Infra.Terraform.Tests;

public class ExportTests
{
    [Fact]
    public void Row_order_never_changes_the_plan() =>
        Gen.Select(Generated.Rules(Generated.OutsidePeers).Array[1, 8], Gen.Int[0, 99].Array[24], (rules, picks) =>
                picks
                    .Select(n =>
                        RuleCsv.Lines([new RuleSpec(rules[n % rules.Length], new("test")) { Description = $"d{n}" }])
                    )
                    .ToArray()
            )
            .SelectMany(rows => Gen.Shuffle(rows.ToArray()).Select(shuffled => (rows, shuffled)))
            .Check(200, input =>
            {
                static string Export(string[] rows) =>
                    TerraformExport.Write(Csv($"{RuleCsv.HeaderLine}\n{string.Concat(rows)}").Valid());
                Assert.Equal(Export(input.rows), Export(input.shuffled));
            });

    [Fact]
    public void A_group_can_differ_from_the_stack_in_being_exclusive()
    {
        var plan = Stack(
                "exclusive: true\ngroups: {a: {}, b: {exclusive: false}}\nforeignRules: [{group: b}]",
                Head + "a,in,tcp,1,self"
            )
            .Valid();
        Assert.Equal([true, false], plan.Groups.Select(group => group.IsExclusive));
        var exported = JsonNode
            .Parse(TerraformExport.Write(plan))["resource"]["aws_vpc_security_group_rules_exclusive"]
            .AsObject();
        Assert.Equal(
            "${aws_vpc_security_group_ingress_rule.a-ingress-tcp-1-a.id}",
            $"{Assert.Single(exported).Value["ingress_rule_ids"][0]}"
        );
    }

    [Fact]
    public void A_plan_that_lacks_the_values_of_an_environment_is_not_exported()
    {
        using var project = TempFolder.Project(rules: Head + "a,in,tcp,22,${office}");
        project.Write("Pulumi.dev.yaml", project.Read("Pulumi.dev.yaml") + "environment: [network/dev]\n");
        Assert.Equal("SG010", Assert.Throws<InputException>(() => TerraformExport.Write(Load(project).Valid())).Code);
    }
}
