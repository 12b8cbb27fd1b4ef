namespace Infra.Cli.Tests.Stacks;

public sealed class AllStacksTests : RepositoryTest
{
    private static readonly string[] All = ["billing/dev", "billing/prod", "orders/dev", "orders/prod"];

    [Theory]
    [InlineData("", "billing/dev billing/prod orders/dev orders/prod")]
    [InlineData(" --stack prod", "billing/prod orders/prod")]
    [InlineData(" --stack bill*/*", "billing/dev billing/prod")]
    [InlineData(" --project orders", "orders/dev orders/prod")]
    [InlineData(" --project orders/config", "orders/dev orders/prod")]
    public void All_takes_the_stacks_that_have_our_settings(string options, string names)
    {
        Project.Write("orders/config/note.txt", "");
        Project.Write("site/Pulumi.yaml", "name: site\nruntime: nodejs\n");
        Project.Write("site/Pulumi.dev.yaml", "config:\n  site:groups: 3\n");
        var json = Sgctl($"check --all --json{options}").Expect().Json;
        Assert.Equal(names.Split(' '), Names(json));
        Assert.Empty(json.Each("diagnostics"));
    }

    [Fact]
    public void A_pattern_that_matches_nothing_is_no_success() =>
        Refuses("check --all --stack prd", "SG034", "no stack here matches 'prd'");

    [Fact]
    public void A_broken_stack_hides_no_other()
    {
        Project.Write("billing/Pulumi.dev.yaml", "config: [\n");
        var outcome = Sgctl("check --all").Expect(2);
        Assert.Contains("billing/dev: has errors.\nbilling/prod: 1 group and 3 rules", outcome.Output);
        Assert.Contains("cannot tell whether billing/dev:app exists", outcome.Errors);
    }

    [Fact]
    public void A_warning_about_a_shared_file_stands_once_with_its_stacks()
    {
        Project.Write("shared/addresses.csv", "name,value,owner\noffice,198.51.100.0/24,IT\n");
        string line = Assert.Single(Sgctl("check --all").Expect().Errors.TrimEnd().Split('\n'));
        Assert.StartsWith("shared/addresses.csv:1: warning", line);
        Assert.EndsWith($"(in {string.Join(", ", All)})", line);
    }

    [Fact]
    public void Two_stacks_of_one_name_are_an_error()
    {
        Project.CopyFrom(Project.At("orders"), "copy");
        Assert.Contains("has a stack orders/dev too", Sgctl("check --all").Expect(2).Errors);
    }

    [Fact]
    public void Two_groups_of_one_name_in_one_VPC_are_an_error()
    {
        Append("orders/Pulumi.dev.yaml", "  security-groups:groups: { api: { name: APP-dev } }");
        Assert.Contains("'app' and orders/dev:api are both named", Sgctl("check --all").Expect(2).Errors);
        Project.Replace("orders/Pulumi.dev.yaml", TwoTeams.Vpc, "vpc-0fedcba9876543210");
        Sgctl("check --all").Expect();
    }

    [Fact]
    public void Changed_since_compares_plans()
    {
        string[] Changed() => Names(Sgctl("check --all --changed-since HEAD --json").Expect().Json);
        Append("shared/addresses.csv", "# A comment\nunused,10.9.0.0/16");
        Append("orders/Pulumi.dev.yaml", "# Another");
        Assert.Empty(Changed());
        Append("orders/Pulumi.prod.yaml", "  security-groups:tags: { team: orders }");
        Assert.Equal(["orders/prod"], Changed());
        Append("shared/addresses.csv", "office,203.0.113.0/28");
        Assert.Equal(All, Changed());
    }

    [Fact]
    public void The_same_change_in_many_stacks_is_shown_once()
    {
        Project.Replace("shared/flows.csv", "8443", "9443");
        string markdown = Sgctl("diff --all --against HEAD --format markdown").Expect(1).Output;
        Assert.Contains(
            "| api | ingress | tcp/9443 | from billing:app | shared/flows.csv:2 | orders/dev, orders/prod |",
            markdown
        );
        Assert.Equal(2, markdown.Split("tcp/9443").Length - 1);
    }

    [Fact]
    public void Stacks_that_were_added_or_deleted_are_in_the_diff()
    {
        Flows("billing:app,10.0.0.0/8,tcp,1");
        Commit();
        File.Move(Project.At("orders/Pulumi.dev.yaml"), Project.At("orders/Pulumi.test.yaml"));
        var json = Sgctl("diff --all --against HEAD --changed-since HEAD --json").Expect(1).Json;
        Assert.Equal(
            ["test added 2 0", "dev deleted 0 0"],
            json.Each("stacks")
                .Select(s => $"{s["stack"]} {s["change"]} {s.Each("opened").Count()} {s.Each("closed").Count()}")
        );
        Assert.Contains("its rules stay open in EC2", Assert.Single(Messages(json, "warning")));
    }

    [Fact]
    public void A_project_that_has_moved_is_the_same()
    {
        Directory.Move(Project.At("orders"), Project.At("sales"));
        Assert.Contains("Traffic changes in 0 of 4 stacks.", Sgctl("diff --all --against HEAD").Expect().Output);
    }

    [Fact]
    public void An_address_that_takes_a_stack_past_its_quota_on_the_way_fails_the_review()
    {
        Append("orders/Pulumi.prod.yaml", "  security-groups:rulesPerGroup: 2");
        Commit();
        Project.Replace("shared/addresses.csv", "198.51.100.0", "203.0.113.0");
        var outcome = Sgctl("diff --all --against HEAD --fail-on blocked").Expect(1);
        Assert.Contains("Cannot be deployed: orders/prod.", outcome.Output);
        Sgctl("diff --all --against HEAD --fail-on blocked --stack dev").Expect();
    }

    [Theory]
    [InlineData("html", "<a href=\"index/orders/prod.html\">orders/prod</a>")]
    [InlineData("md", "[orders/prod](index/orders/prod.md)")]
    public void A_report_is_an_index_with_a_page_for_each_stack_and_names_its_commit(string form, string link)
    {
        string commit = Shell.Git("rev-parse", "HEAD").Output.Trim();
        Sgctl($"report --all --out out/index.{form}").Expect();
        Assert.Contains(link, Project.Read($"out/index.{form}"));
        Assert.Contains($"This shows the commit {commit} of ", Project.Read($"out/index/orders/prod.{form}"));
        Assert.Contains("billing/prod:app", Project.Read($"out/index/orders/prod.{form}"));
    }
}
