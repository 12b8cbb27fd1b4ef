namespace Infra.EndToEnd.Tests;

/// <summary>
/// Follows the printed steps of a cutover by hand, with a scripted <c>pulumi</c>. Each test makes the edits that they
/// name.
/// </summary>
public sealed class ReleaseTests : MotoTest
{
    private TerraformModule Applied(string fixture, string folder = "tf", params string[] options)
    {
        var module = Module(folder, fixture);
        module.Run(["apply", "-auto-approve", .. options]);
        return module;
    }

    /// <param name="options">For <c>adopt</c>.</param>
    /// <param name="edit">Gets the text of the printed edits.</param>
    private async Task Cutover(string options, Action<string> edit)
    {
        var before = await LiveRules();
        using var pulumi = new ScriptedPulumi();
        var shell = pulumi.In(Shell);
        shell.Sgctl($"adopt {options}").Expect();
        pulumi.Import(shell.Sgctl("preview --json").Expect().Json);
        var adopted = shell.Sgctl($"adopt {options} --apply --yes --json").Expect().Json;
        edit(string.Join('\n', adopted.Each("steps")));
        var commands = adopted
            .Each("steps")
            .Select(step => $"{step}".Split('\n'))
            .Where(lines => lines[0].StartsWith("In the root", StringComparison.Ordinal));
        foreach (var (release, lines) in adopted.Each("releases").Zip(commands))
        {
            string folder = Path.GetDirectoryName($"{release["state"]}");
            if (release["configuration"] is { } file)
            {
                Project.Write($"{folder}/removed.tf", Project.Read($"{file}"));
            }

            (shell with { Folder = Project.At(folder) }).Run("sh", "-ec", string.Join('\n', lines[1..])).Expect();
        }

        Assert.Equal(before, await LiveRules());
    }

    private void KeepOnlyProvider(string folder) =>
        Project.Write($"{folder}/main.tf", "provider \"aws\" { region = \"us-east-1\" }\n");

    [MotoFact]
    public async Task A_module_that_cannot_be_edited_is_switched_off()
    {
        var module = Applied("module-that-cannot-be-edited");
        await Cutover("--state tf/terraform.tfstate", _ => Project.Replace("tf/main.tf", "= true", "= false"));
        Assert.Equal("module.db.terraform_data.database\n", module.Run("state", "list"));
    }

    [MotoFact]
    public async Task Two_states_let_go_after_one_adoption()
    {
        string id = Applied("rule-in-a-second-state/owner", "owner").Run("output", "-raw", "id");
        var other = Applied("rule-in-a-second-state/other", "other", $"-var=id={id}");
        await Cutover("--state owner/terraform.tfstate --state other/terraform.tfstate", _ =>
        {
            Project.Replace("owner/main.tf", "resource ", "# ");
            Project.Replace("owner/main.tf", "= aws_security_group.app", "= data.aws_security_group.app");
            KeepOnlyProvider("other");
        });
        Assert.Equal("", other.Run("state", "list"));
    }

    [MotoFact]
    public async Task The_rule_file_is_as_a_person_would_write_it()
    {
        Applied("readable-rule-file");
        await Cutover("--state tf/terraform.tfstate", _ => KeepOnlyProvider("tf"));
        Assert.Equal(
            [
                "group,type,protocol,port,peer,description,terraform_name",
                "bastion,ingress,tcp,\"22;443;3389\",192.0.2.0/28 198.51.100.0/26 203.0.113.0/28,Offices,",
                "billing,egress,tcp,443,192.0.2.9/32,,payment-gateway",
                "orders,egress,tcp,443,192.0.2.9/32,,payment-gateway",
            ],
            File.ReadAllLines(Project.At("config/adopted/dev/rules.csv"))
        );
        Shell.Sgctl("verify").Expect();
    }

    [MotoFact]
    public async Task A_group_that_is_added_later_joins_the_adopted_ones()
    {
        Applied("group-added-after-adoption");
        await Cutover("--state tf/terraform.tfstate", _ =>
            Project.Write("tf/main.tf", Project.Read("tf/main.tf").Split("resource \"aws_security_group\"")[0])
        );
        File.AppendAllText(Project.At("config/adopted/dev/rules.csv"), "new,ingress,tcp,1,web,\n");
        Assert.StartsWith(
            "vpc-",
            Assert.Single(Shell.Sgctl("preview --json").Json.Pluck("groups", "vpcId").Distinct())
        );
    }

    [MotoFact]
    public async Task The_stacks_tag_replaces_Terraforms_default_tag()
    {
        Applied("stack-tags-after-adoption");
        Project.Stack("tags: {ManagedBy: pulumi}");
        await Cutover("--state tf/terraform.tfstate", _ => KeepOnlyProvider("tf"));
        Assert.Equal("pulumi", $"{Shell.Sgctl("preview --json").Json["groups"][0]["tags"]["ManagedBy"]}");
    }
}
