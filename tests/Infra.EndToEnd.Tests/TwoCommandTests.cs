using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Infra.EndToEnd.Tests;

/// <summary>
/// <c>adopt --terraform-dir</c> and <c>release</c>, with no hand edit. Where there is no <c>pulumi</c>, a scripted one
/// imports.
/// </summary>
public abstract class TwoCommandTest : MotoTest
{
    protected TerraformModule Applied(string fixture, string folder = "tf", params string[] options)
    {
        var module = Module(folder, fixture);
        module.Run(["apply", "-auto-approve", .. options]);
        return module;
    }

    protected void Adopt(string options = "", string folder = "tf", string name = "dev")
    {
        string command = $"adopt --terraform-dir {folder} --stack {name} --yes {options}".Trim();
        if (Engine.Missing is null)
        {
            Engine.Prepare(Project, Endpoint).Sgctl($"{command} --apply").Expect();
            return;
        }

        using var pulumi = new ScriptedPulumi();
        Shell.Sgctl(command).Expect();
        foreach (
            string stack in Directory
                .GetFiles(Project.Path, "Pulumi.*.yaml")
                .Select(path => Path.GetFileName(path).Split('.')[1])
                .Where(stack => stack.StartsWith(name, StringComparison.Ordinal))
        )
        {
            pulumi.Import(Shell.Sgctl($"preview --json --stack {stack}").Expect().Json, stack);
            Project.Write("export.json", pulumi.In(Shell).Run("sh", "-c", "pulumi stack").Output);
            Shell.Sgctl($"adopt --finish --stack {stack} --stack-export export.json").Expect();
        }
    }

    /// <summary>Gives what Terraform still manages.</summary>
    protected async Task<string[]> Move(TerraformModule module, string options = "", string folders = "")
    {
        var (rules, outputs) = (await LiveRules(), module.Run("output", "-json"));
        Adopt($"{options} {folders}".Trim());
        Shell.Sgctl($"release --terraform-dir tf --stack dev --yes {folders}".Trim()).Expect();
        Assert.Equal(rules, await LiveRules());
        static string[] Values(string json) =>
            [.. JsonNode.Parse(json).AsObject().Select(output => $"{output.Key}={output.Value["value"]}")];
        Assert.Equal(Values(outputs), Values(module.Run("output", "-json")));
        return
        [
            .. module
                .Run("state", "list")
                .Split('\n')
                .Where(address => address != "" && !Regex.IsMatch(address, @"\bdata\.aws_")),
        ];
    }
}

public sealed class RootModuleReleaseTests : TwoCommandTest
{
    [MotoFact]
    [Trait("Again", "OpenTofu")]
    public async Task Every_kind_of_reference_keeps_its_value()
    {
        var module = Applied("references");
        Assert.Equal(
            [
                "aws_security_group.tier[\"batch\"]",
                "aws_security_group.zone[0]",
                "module.service[\"b\"].aws_security_group.this",
                "terraform_data.host",
            ],
            (
                await Move(module, "--except batch --except aws_security_group.zone[0] --except module.service[\"b\"]")
            ).Order()
        );
        Assert.Contains("This comment about aws_security_group.web stays.", Project.Read("tf/main.tf"));
        Assert.Equal(["terraform_data.host"], await Move(module));
        Assert.Contains("manages nothing", Shell.Sgctl("release --terraform-dir tf").Expect().Output);
    }

    [MotoFact]
    public async Task Two_folders_let_go_in_one_run()
    {
        var owner = Applied("rule-in-a-second-state/owner");
        var other = Applied("rule-in-a-second-state/other", "other", $"-var=id={owner.Run("output", "-raw", "id")}");
        Project.Write("other/terraform.tfvars", $"id = \"{owner.Run("output", "-raw", "id")}\"\n");
        Assert.Empty(await Move(owner, folders: "--terraform-dir other"));
        Assert.Equal("", other.Run("state", "list"));
    }

    [MotoFact]
    public async Task Each_region_gets_a_stack_and_no_third_stack_takes_a_group()
    {
        var module = Applied("two-regions-same-key");
        Assert.Equal(["aws_security_group.dr[\"api\"]"], await Move(module));
        Project.Write("old.tfstate", File.ReadAllText(Directory.GetFiles(Project.At("tf"), "backup-*").Single()));
        Shell.Sgctl("release --terraform-dir tf --stack dev-eu-west-1 --yes").Expect();
        Assert.DoesNotContain("\naws_security_group", "\n" + module.Run("state", "list"));
        Assert.Contains("with two owners", Shell.Sgctl("adopt --state old.tfstate --stack third").Expect(2).Errors);
        Shell.Sgctl("verify --stack dev-eu-west-1").Expect();
    }

    [MotoFact(needsProvider6: true)]
    [Trait("Again", "OpenTofu")]
    public async Task A_group_with_a_region_of_its_own_is_read_there()
    {
        Project.Stack("aws:region: us-west-2");
        Assert.Empty(await Move(Applied("v6-region-data")));
        Assert.Contains("region = \"us-west-2\"", Project.Read("tf/sgctl-released.tf"));
    }

    [MotoFact]
    public void An_edit_that_is_not_certain_is_named_and_nothing_changes_until_it_is_made()
    {
        var module = Module("tf", "stack-tags-after-adoption");
        File.AppendAllText(
            Project.At("tf/main.tf"),
            "output \"rules\" { value = length(aws_security_group.web.egress) }\n"
        );
        module.Run("apply", "-auto-approve");
        Adopt();
        string[] before = Project.Snapshot();
        var edit = Shell.Sgctl("release --terraform-dir tf --yes --json").Expect(1).Json["releases"][0]["handEdits"][0];
        Assert.Equal(("main.tf", 15), ($"{edit["file"]}", (int)edit["line"]));
        Assert.Equal(before, Project.Snapshot());
        Project.Replace("tf/main.tf", "length(aws_security_group.web.egress)", "2");
        Assert.Contains(
            "the output rules would change",
            Shell.Sgctl("release --terraform-dir tf --yes").Expect(1).Output
        );
        Project.Replace("tf/main.tf", "value = 2", "value = 1");
        Shell.Sgctl("release --terraform-dir tf --yes").Expect();
    }
}

public sealed class ModuleReleaseTests : TwoCommandTest
{
    [MotoFact]
    public async Task A_module_with_a_switch_is_not_edited()
    {
        Assert.Equal(["module.db.terraform_data.database"], await Move(Applied("module-that-cannot-be-edited")));
        Assert.Equal(
            File.ReadAllText(Checkout.Fixture("terraform/module-that-cannot-be-edited/vendor/main.tf")),
            Project.Read("tf/vendor/main.tf")
        );
    }

    [MotoFact]
    public async Task Known_modules_are_passed_the_group_that_they_had() =>
        Assert.Equal(
            ["module.balancer.terraform_data.balancer", "module.cluster.terraform_data.nodes"],
            await Move(Applied("module-with-known-switches"))
        );

    [MotoFact]
    public async Task One_use_of_a_module_goes_and_the_other_stays() =>
        Assert.Equal(
            ["module.two.aws_security_group.this"],
            await Move(Applied("module-used-twice"), "--only module.one")
        );

    [MotoFact]
    [Trait("Again", "OpenTofu")]
    public async Task One_instance_of_a_module_keeps_what_else_it_holds() =>
        Assert.Equal(
            [
                "module.svc[\"api\"].terraform_data.database",
                "module.svc[\"worker\"].aws_security_group.this[0]",
                "module.svc[\"worker\"].terraform_data.database",
            ],
            await Move(Applied("one-instance-of-a-module"), "--only module.svc[\"api\"]")
        );

    [MotoFact]
    public async Task Modules_that_hold_nothing_else_go_whole() =>
        Assert.Empty(await Move(Applied("readable-rule-file")));

    [MotoFact]
    public async Task An_output_that_mentions_a_resource_with_no_instance_keeps_its_value()
    {
        var module = Applied("module-with-an-idle-resource");
        string probe = Project.Write("tf/sgctl_module_outputs.tf", "# Left by a killed run.\n");
        Assert.Empty(await Move(module));
        Assert.Contains("value = data.aws_security_group.web.name", Project.Read("tf/main.tf"));
        Assert.False(File.Exists(probe));
    }

    [MotoFact]
    public async Task A_finding_on_an_adopted_rule_blocks_nothing_until_the_rule_is_edited()
    {
        Project.Stack("failOn: all");
        await Move(Applied("adopted-rule-is-a-finding"));
        Shell.Sgctl("check").Expect();
        Project.Replace("config/adopted/dev/rules.csv", "10250", "10251");
        Assert.Contains("SG203", Shell.Sgctl("check").Expect(1).Errors);
    }
}
