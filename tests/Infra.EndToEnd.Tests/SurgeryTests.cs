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

        Project.CopyFrom(Repository.Fixture("terraform/standalone"), "module");
        Project.Write("plan.json", module.Plan(Variables));
        var surgery = Shell
            .Sgctl("surgery --state module/terraform.tfstate --plan plan.json --var-file", "my office.tfvars")
            .Expect();
        Assert.DoesNotContain("warning", surgery.Errors);
        module.Shell.Run("sh", Project.Write("surgery.sh", surgery.Output)).Expect();

        Assert.DoesNotContain(Terraform.Changes(module.Plan(Variables)), change => change.Contains("_rule."));
        Assert.Equal(7, module.Run("state", "list").Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
        Assert.Equal(before, await LiveRules());
    }
}
