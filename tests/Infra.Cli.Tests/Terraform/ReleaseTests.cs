using System.Text.Json;

namespace Infra.Cli.Tests.Terraform;

/// <summary>
/// <c>release</c>, with a script for <c>terraform</c>. The folder <c>tf</c> has two groups: the stack dev has adopted
/// <c>web</c>, and prod <c>db</c>, both under the key <c>main</c>.
/// </summary>
public sealed class ReleaseTests : Ec2Test
{
    private const string Release = "release --terraform-dir tf --yes",
        Dev = $"{Release} --stack dev";
    private readonly ScriptedPulumi programs = new();
    private readonly TempFolder answers = new();

    public ReleaseTests()
    {
        Directory.CreateDirectory(Project.At(".git"));
        Project.Write("Pulumi.prod.yaml", Project.Read("Pulumi.dev.yaml"));
        foreach (var (stack, group) in new[] { ("dev", Web), ("prod", Db) })
        {
            Sgctl($"adopt --stack {stack} --group-id {group.Id} --key {group.Id}=main").Expect();
            programs.Import(Sgctl($"preview --json --stack {stack}").Expect().Json, stack);
            Project.Write("export.json", Shell.Run("sh", "-c", "pulumi stack").Output);
            Sgctl($"adopt --finish --stack {stack} --stack-export export.json").Expect();
        }

        Project.Write("tf/main.tf", Code("web") + Code("db"));
        programs.AddProgram(
            "terraform",
            $"""
            cd '{answers.Path}'
            echo "$*" >> calls
            [ "$1" != "$(cat fails)" ] || exit 1
            case "$1 $2" in
              "state pull") cat state ;;
              "workspace list") cat workspaces ;;
              show*) [ -n "$TF_WORKSPACE" ] && echo '{Plan()}' || cat plan ;;
            esac
            """
        );
        answers.Write("fails", "");
        answers.Write("workspaces", "* default\n");
        State("web", "db");
        answers.Write("plan", Plan(("web", "forget"), ("db", "no-op")));
    }

    protected override Shell Shell => programs.In(base.Shell);

    private string[] Writes =>
        [.. answers.Read("calls").Split('\n').Where(call => call.StartsWith("apply") || call.StartsWith("state rm"))];

    public override void Dispose()
    {
        programs.Dispose();
        answers.Dispose();
        base.Dispose();
    }

    [Fact]
    public void Each_stack_releases_its_own_groups_and_names_the_others()
    {
        var json = Sgctl($"{Dev} --json").Expect().Json;
        Assert.True((bool)json["releases"][0]["released"]);
        Assert.Contains("the stack prod has adopted aws_security_group.db", $"{json["diagnostics"]}");
        Assert.DoesNotContain("resource \"aws_security_group\" \"web\"", Project.Read("tf/main.tf"));
        Assert.Contains(Code("db"), Project.Read("tf/main.tf"));
        Assert.Equal(answers.Read("state"), Project.Read($"{json["releases"][0]["backup"]}"));
        Assert.StartsWith("apply", Assert.Single(Writes));

        File.Delete(Project.At($"{json["releases"][0]["backup"]}"));
        State("db");
        answers.Write("plan", Plan(("db", "forget")));
        Sgctl($"{Release} --stack prod").Expect();
        string[] data = [.. Project.Read("tf/sgctl-released.tf").Split('\n').Where(line => line.StartsWith("data "))];
        Assert.Equal(2, data.Distinct().Count());
    }

    [Fact]
    public void With_no_stack_named_all_are_released()
    {
        answers.Write("plan", Plan(("web", "forget"), ("db", "forget")));
        Assert.Contains("has forgotten 2 resources", Sgctl(Release).Expect().Output);
        Assert.DoesNotContain("resource ", Project.Read("tf/main.tf"));
    }

    [Fact]
    public void With_nothing_to_release_nothing_is_said_to_be_released()
    {
        State("db");
        string[] before = Project.Snapshot();
        Assert.False((bool)Sgctl($"{Dev} --json").Expect().Json["releases"][0]["released"]);
        Assert.Equal(before, Project.Snapshot());
        Assert.Empty(Writes);
    }

    [Theory]
    [InlineData("delete", "no-op", "destroyed")]
    [InlineData("no-op", "no-op", "managed")]
    [InlineData("forget", "update", "changed")]
    [InlineData("forget", "forget", "unowned")]
    public void A_plan_that_does_more_or_less_undoes_the_edits(string web, string db, string blocker)
    {
        answers.Write("plan", Plan(("web", web), ("db", db)));
        string[] before = Project.Snapshot();
        Assert.Equal([blocker], Sgctl($"{Dev} --json").Expect(1).Json["releases"][0].Pluck("blockers", "kind"));
        Assert.Equal(before, Project.Snapshot());
        Assert.Empty(Writes);
    }

    [Theory]
    [InlineData("plan", "are as they were", true)]
    [InlineData("apply", "is edited, and its state may not be", false)]
    public void The_edits_stay_only_once_the_state_may_have_changed(string fails, string summary, bool isUndone)
    {
        answers.Write("fails", fails);
        Assert.Contains(summary, Sgctl(Dev).Expect(1).Output);
        Assert.Equal(isUndone, Project.Read("tf/main.tf").Contains(Code("web")));
    }

    [Fact]
    public void A_formatter_that_ends_without_reading_its_input_stops_nothing()
    {
        File.AppendAllText(Project.At("tf/main.tf"), $"# More than a pipe holds: {new string('x', 200_000)}\n");
        answers.Write("fails", "fmt");
        Sgctl(Dev).Expect();
    }

    [Fact]
    public void A_dry_run_shows_the_edits_and_makes_none()
    {
        string[] before = Project.Snapshot();
        Assert.Contains("-resource \"aws_security_group\" \"web\"", Sgctl($"{Dev} --dry-run").Expect().Output);
        Assert.Equal(before, Project.Snapshot());
    }

    [Theory]
    [InlineData("", "Planning the workspace other")]
    [InlineData(" --edit-only", "has not planned the workspace other")]
    public void Shared_code_gets_a_switch_and_its_other_users_are_named(string option, string said)
    {
        answers.Write("workspaces", "* default\n  other\n");
        answers.Write("plan", Plan(("web", "delete"), ("db", "no-op")));
        Assert.Contains(said, Sgctl(Dev + option).Expect().Errors);
        Assert.Contains("var.adopted_security_groups", Project.Read("tf/main.tf"));
        Assert.Equal(["state rm aws_security_group.web"], Writes);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --edit-only")]
    public void No_block_is_deleted_that_another_workspace_still_has(string option)
    {
        answers.Write("workspaces", "* default\n  other\n");
        string[] before = Project.Snapshot();
        string output = Sgctl($"{Dev} --not-shared{option}").Expect(1).Output;
        Assert.Contains("other still has aws_security_group.web", output);
        Assert.Equal(before, Project.Snapshot());
    }

    private static string Code(string name) =>
        $$"""
        resource "aws_security_group" "{{name}}" {
          name = "{{name}}-2024"
        }

        output "{{name}}" {
          value = aws_security_group.{{name}}.id
        }

        """;

    private object Values(string name) => new { id = (name == "web" ? Web : Db).Id, name = $"{name}-2024" };

    private void State(params string[] names)
    {
        var resources = names.Select(name => new
        {
            mode = "managed",
            type = "aws_security_group",
            name,
            instances = new[] { new { attributes = Values(name) } },
        });
        answers.Write("state", JsonSerializer.Serialize(new { version = 4, resources }));
    }

    private string Plan(params (string Name, string Action)[] steps)
    {
        var changes = steps.Select(step => new
        {
            address = $"aws_security_group.{step.Name}",
            type = "aws_security_group",
            change = new { actions = new[] { step.Action }, before = Values(step.Name) },
        });
        return JsonSerializer.Serialize(new { planned_values = new { }, resource_changes = changes });
    }
}
