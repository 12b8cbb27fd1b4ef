namespace Infra.EndToEnd.Tests;

public class SurgeryTests : MotoTest
{
    [MotoFact]
    public async Task After_the_script_Terraform_plans_no_change_to_any_rule()
    {
        const string Variables = "-var-file=my office.tfvars";
        var module = Module("module", "inline");
        Project.Write("module/my office.tfvars", "office = \"10.1.0.0/16\"");
        module.Apply(Variables);
        var before = await LiveRules();

        Project.CopyFrom(Checkout.Fixture("terraform/standalone"), "module");
        Project.Write("plan.json", module.Plan(Variables));
        var surgery = Shell
            .Sgctl("surgery --state module/terraform.tfstate --plan plan.json --var-file", "my office.tfvars")
            .Expect();
        Assert.DoesNotContain("warning", surgery.Errors);
        module.Shell.Run("sh", Project.Write("surgery.sh", surgery.Output)).Expect();

        Assert.DoesNotContain(module.Changes(Variables), change => change.Contains("_rule."));
        Assert.Equal(7, module.Run("state", "list").Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
        Assert.Equal(before, await LiveRules());
    }

    [MotoFact]
    public void Import_blocks_work_in_two_regions() =>
        MovesEveryRule("surgery-two-regions", "--out module/imports.tf", 4);

    [MotoFact]
    public void Import_blocks_work_with_for_each_over_IDs() =>
        MovesEveryRule("surgery-for-each-over-ids", "--out module/imports.tf", 5);

    [MotoFact]
    public void The_script_works_with_for_each_over_IDs_and_can_run_twice() =>
        MovesEveryRule("surgery-for-each-over-ids", "--json", 5);

    [MotoFact(needsProvider6: true)]
    [Trait("Again", "OpenTofu")]
    public void Import_blocks_work_with_a_region_on_the_resource() =>
        MovesEveryRule("v6-region-surgery", "--out module/imports.tf", 2);

    private void MovesEveryRule(string fixture, string options, int resources)
    {
        var module = Module("module", $"{fixture}/before");
        module.Run("apply", "-auto-approve");
        Project.CopyFrom(Checkout.Fixture($"terraform/{fixture}/after"), "module");
        Project.Write("plan.json", module.Plan());
        var surgery = Shell.Sgctl($"surgery --state module/terraform.tfstate --plan plan.json {options}").Expect();
        for (int run = 0; options == "--json" && run < 2; run++)
        {
            module.Shell.Run("sh", "-c", $"{surgery.Json["script"]}").Expect();
        }

        Assert.All(module.Apply(), change => Assert.StartsWith("import ", change));
        Assert.Equal(resources, module.Run("state", "list").Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
    }
}
