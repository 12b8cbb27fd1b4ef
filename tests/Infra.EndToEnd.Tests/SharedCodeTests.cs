namespace Infra.EndToEnd.Tests;

/// <summary>One environment is released, and the others that run its code plan no change.</summary>
public abstract class SharedCodeTest : TwoCommandTest
{
    /// <summary>Leaves dev selected.</summary>
    protected TerraformModule InDevAndProd(string fixture = null)
    {
        var module = Module("tf", fixture);
        foreach (string name in new[] { "prod", "dev" })
        {
            module.Run("workspace", "new", name);
            module.Run("apply", "-auto-approve");
        }

        return module;
    }

    protected Outcome Release(string folder, string stack, string options = "")
    {
        Adopt("", folder, stack);
        return Shell.Sgctl($"release --terraform-dir {folder} --stack {stack} --yes {options}".Trim()).Expect();
    }
}

public sealed class WorkspaceTests : SharedCodeTest
{
    [MotoFact]
    [Trait("Again", "OpenTofu")]
    public void Dev_moves_before_prod_in_one_root_with_workspaces()
    {
        Project.CopyFrom(Checkout.Fixture("terraform/workspace-only-rule"), "tf");

        // A key that is named like a group's rules is none.
        Project.Write(
            "tf/use.tf",
            "output \"id\" {\n  value = { ingress = [aws_security_group.web][0].id }.ingress\n}\n"
        );
        var module = InDevAndProd();

        Assert.Contains(
            "run TF_WORKSPACE=prod sgctl adopt --terraform-dir tf --stack prod --apply",
            Shell.Sgctl("adopt --terraform-dir tf --stack dev --dry-run").Expect().Errors
        );
        Assert.Contains("rule.frontend is switched off here", Release("tf", "dev").Errors);
        module.Run("fmt", "-check");
        module.Run("workspace", "select", "prod");

        // Each release has checked the other workspace's plan.
        Assert.DoesNotContain("has not planned", Release("tf", "prod").Errors);
        Assert.DoesNotContain("\naws_security_group", "\n" + module.Run("state", "list"));
        Assert.Empty(module.Changes());
    }

    [MotoFact]
    public void Code_whose_blocks_were_deleted_for_one_workspace_is_mended_for_the_next()
    {
        var module = InDevAndProd("workspaces");

        // sgctl deletes no block that another workspace has, so prod is hidden from it.
        Directory.Move(Project.At("tf/terraform.tfstate.d/prod"), Project.At("hidden"));
        Assert.Contains("No plan has checked the edits", Release("tf", "dev", "--not-shared --edit-only").Output);
        Directory.Move(Project.At("hidden"), Project.At("tf/terraform.tfstate.d/prod"));

        // The plan of a remote run is checked in the same way.
        Project.Write("plan.json", module.Plan());
        Shell.Sgctl("verify --stack dev --terraform-plan plan.json").Expect();
        module.Run("apply", "saved.plan");

        module.Run("workspace", "select", "prod");
        Release("tf", "prod");
        module.Run("workspace", "select", "dev");
        Assert.Empty(module.Changes());
    }

    // Moto needs Python, and that can give a program a terminal.
    [MotoFact]
    public void At_a_terminal_the_other_workspace_gets_a_stack_too()
    {
        InDevAndProd("workspaces");
        string[] adopt = ["dotnet", Shell.Tool, "adopt", "--terraform-dir", "tf", "--stack", "dev"];
        var typing = Shell with { Input = "yes\n"u8.ToArray() };
        string shown = typing.Run("python3", ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", .. adopt]).Output;
        Assert.Contains("TF_WORKSPACE=prod sgctl release --terraform-dir tf --stack prod", shown);
        Assert.Equal(["web-prod"], Shell.Sgctl("preview --stack prod --json").Expect().Json.Pluck("groups", "name"));
    }

    [MotoFact]
    public void For_a_remote_run_the_state_lets_go_before_the_pull_request()
    {
        var module = Module("tf", "workspaces");
        module.Run("workspace", "new", "dev");
        module.Run("apply", "-auto-approve");
        Assert.Contains("already out of the state", Release("tf", "dev", "--edit-only").Output);
        Project.Write("plan.json", module.Plan());
        Assert.Empty(module.Changes());
        Shell.Sgctl("verify --stack dev --terraform-plan plan.json").Expect();
    }

    [MotoFact]
    public void No_advice_puts_an_ID_into_JSON_that_others_run()
    {
        var module = Module("tf", "tf-json");
        module.Run("workspace", "new", "dev");
        module.Run("apply", "-auto-approve");
        Adopt();
        string advice = Shell.Sgctl("release --terraform-dir tf --yes").Expect(1).Output.Split("with certainty")[1];
        Assert.Contains("groups.tf.json:4: move the block", advice);
        Assert.DoesNotContain("sg-", advice);
    }
}

public sealed class WorkspaceModuleTests : SharedCodeTest
{
    [MotoFact]
    [Trait("Again", "OpenTofu")]
    public void Modules_that_cannot_be_edited_are_switched_and_go_after_the_last_workspace()
    {
        Project.CopyFrom(Checkout.Fixture("terraform/shared-closed-modules"), "tf");
        Project.CopyFrom(Checkout.Fixture("terraform/module-with-known-switches/balancer"), "tf/balancer");
        Project.CopyFrom(Checkout.Fixture("terraform/shared-closed-modules/group"), "local");
        string sources = $"\"{Project.At("tf")}/";
        Project.Write("tf/main.tf", Project.Read("tf/main.tf").Replace("\"./", sources));
        var module = InDevAndProd();

        void CodeIs(string stage) =>
            Assert.All(["main.tf", "sgctl-released.tf"], file =>
                ManualPage.Is(
                    $"tests/fixtures/edits/shared-closed-modules/{stage}/{file}",
                    Project.Read($"tf/{file}").Replace(sources, "\"./")
                )
            );
        Release("tf", "dev");
        CodeIs("switched");
        Assert.DoesNotContain("must-not-be-copied", Project.Read("tf/sgctl-released.auto.tfvars"));
        const string Delete = "release --terraform-dir tf --stack dev --yes --not-shared";
        Assert.Contains("the workspace prod still has module.web", Shell.Sgctl(Delete).Expect(1).Output);

        module.Run("workspace", "select", "prod");
        Adopt("", "tf", "prod");
        module.Run("workspace", "select", "dev");
        const string Prod = "release --terraform-dir tf --stack prod --yes";
        Assert.Contains("with TF_WORKSPACE=prod", Shell.Sgctl(Prod).Expect(2).Errors);
        (Shell with { Variables = new() { ["TF_WORKSPACE"] = "prod" } }).Sgctl(Prod).Expect();
        CodeIs("switched");

        // Each of these runs has checked the plans of both workspaces.
        Assert.DoesNotContain("has not planned", Shell.Sgctl(Delete).Expect().Errors);
        CodeIs("deleted");
        module.Run("fmt", "-check", "main.tf", "sgctl-released.tf", "sgctl-released.auto.tfvars");
    }
}

public sealed class OtherRootTests : SharedCodeTest
{
    [MotoFact]
    public void A_second_backend_is_not_seen_and_not_harmed()
    {
        // Each 'init' overrides the place that the code gives.
        Project.CopyFrom(Checkout.Fixture("terraform/var-files"), "tf");
        Project.Replace("tf/main.tf", "backend \"local\" {}", "backend \"local\" { path = \"unused.tfstate\" }");
        Project.Write("tf/common.tfvars", "");
        var module = Module("tf");
        void Select(string name) => module.Init("-reconfigure", $"-backend-config=path={name}.tfstate");
        foreach (string name in new[] { "prod", "dev" })
        {
            Project.Write($"tf/{name}.tfvars", $"env = \"{name}\"\n");
            Select(name);
            module.Run("apply", "-auto-approve", $"-var-file={name}.tfvars");
        }

        Adopt();
        const string Command = "release --terraform-dir tf --stack dev --yes";
        Assert.Contains("since its backend is chosen by 'init'", Shell.Sgctl(Command).Expect(2).Errors);
        Assert.Contains("only its plans take", Shell.Sgctl($"{Command} --var-file tf/common.tfvars").Expect(2).Errors);
        Shell.Sgctl($"{Command} --var-file tf/dev.tfvars --var-file tf/common.tfvars").Expect();
        Assert.Equal("", Project.Read("tf/common.tfvars"));
        Assert.Empty(module.Changes("-var-file=dev.tfvars"));
        Select("prod");
        Assert.Empty(module.Changes("-var-file=prod.tfvars"));
    }

    [MotoFact]
    public void A_linked_file_serves_the_other_root_as_before()
    {
        Project.CopyFrom(Checkout.Fixture("terraform/symlinked-file"));
        File.CreateSymbolicLink(Project.At("envs/dev/groups.tf"), "../../common/groups.tf");
        File.CreateSymbolicLink(Project.At("envs/prod/groups.tf"), "../../common/groups.tf");
        Project.Write("envs/old/main.tf", "terraform {\n  backend \"local\" {}\n}\n");
        File.CreateSymbolicLink(Project.At("envs/old/groups.tf"), "../../common/groups.tf");
        var outcome = ReleaseDevOfTwoRoots();
        Assert.Contains("Commit common, envs/dev.", outcome.Output);
        Assert.Contains("has not planned envs/old", outcome.Errors);
    }

    [MotoFact]
    public void A_shared_module_keeps_the_index_that_the_other_root_uses()
    {
        Project.CopyFrom(Checkout.Fixture("terraform/shared-module-index"));
        Assert.Contains("modules/frontend", ReleaseDevOfTwoRoots().Output.Split("Commit ")[^1]);
    }

    private Outcome ReleaseDevOfTwoRoots()
    {
        var (prod, dev) = (Module("envs/prod"), Module("envs/dev"));
        prod.Run("apply", "-auto-approve");
        dev.Run("apply", "-auto-approve");
        var outcome = Release("envs/dev", "dev");
        Assert.Empty(prod.Changes());
        Assert.Contains("Planning envs/prod.", outcome.Errors);
        return outcome;
    }
}

/// <summary>Layouts that public modules have.</summary>
public sealed class LayoutReleaseTests : TwoCommandTest
{
    [MotoFact]
    public async Task These_need_no_hand_edit_and_give_code_that_is_formatted()
    {
        var module = Applied("layouts-of-modules");
        module.Run("fmt");
        Adopt();
        Assert.Contains("used local.port", Shell.Sgctl("release --terraform-dir tf --dry-run").Expect().Errors);
        Assert.DoesNotContain(await Move(module), address => address.Contains("security_group"));
        module.Run("fmt", "-check", "-recursive");
        Assert.DoesNotMatch(@"Who may reach|replace_triggered_by|depends_on", Project.Read("tf/main.tf"));
    }

    [MotoFact]
    public void An_edit_that_is_left_to_the_user_is_named_with_a_value_that_works()
    {
        var module = Module("tf", "tf-json");
        Project.Write(
            "tf/whole.tf",
            "resource \"aws_security_group\" \"db\" {\n  name = \"db\"\n}\n"
                + "output \"db\" {\n  value = aws_security_group.db\n}\n"
        );
        Project.Write("tf/.hidden.tf", "resource {");
        module.Run("apply", "-auto-approve");
        Adopt();
        var refused = Shell.Sgctl("release --terraform-dir tf --yes --json").Expect(1).Json;
        var edits = refused["releases"][0].Each("handEdits");
        Assert.Equal(
            ["groups.tf.json:10", "groups.tf.json:4", "whole.tf:5"],
            Listing.Sorted(edits.Select(edit => $"{edit["file"]}:{edit["line"]}"))
        );
        File.Delete(Project.At("tf/groups.tf.json"));
        string value = $"{edits.Last()["edit"]}".Split(", write ")[1];
        Project.Replace("tf/whole.tf", "= aws_security_group.db", $"= {value}");
        Shell.Sgctl("release --terraform-dir tf --yes").Expect();
    }
}
