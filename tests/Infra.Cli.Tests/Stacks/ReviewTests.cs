namespace Infra.Cli.Tests.Stacks;

public class ReviewTests : ProjectTest
{
    [Fact]
    public void A_diff_against_a_git_revision_reads_that_revisions_files()
    {
        Project.Write("sub/Pulumi.yaml", "name: security-groups");
        Project.Write("sub/Pulumi.dev.yaml", "config:\n  ruleFiles: [groups/*.csv]");
        Project.Write("sub/groups/web.csv", "type,port,source\nin,80-81,10.0.0.0/8");
        Project.Write("sub/groups/old.csv", "type,port,source\nin,23,10.0.0.0/8");
        Shell.Git("init");
        Shell.Git("add", ".");
        Shell.Git("commit", "-m", "Start");
        Project.Replace("sub/groups/web.csv", "80-81", "80;81");
        Assert.Contains(
            "No change in traffic. Rules: 2 created, 1 deleted.",
            Sgctl("diff --project sub --against HEAD").Expect().Output
        );

        File.Delete(Project.At("sub/groups/old.csv"));
        var closed = Assert.Single(Sgctl("diff --project sub --against HEAD --json").Expect(1).Json.Each("closed"));
        Assert.Equal(("tcp/23", "groups/old.csv"), ($"{closed["traffic"]}", closed.Pluck("rows", "file")[0]));

        File.Move(Project.At("sub/Pulumi.dev.yaml"), Project.At("sub/Pulumi.new.yaml"));
        Assert.Equal(2, Sgctl("diff --project sub --against HEAD --json").Expect(1).Json.Each("opened").Count());
        Assert.Contains("neither a git revision", Sgctl("diff --project sub --against mian").Expect(2).Errors);
    }

    [Fact]
    public void A_name_that_is_a_branch_and_a_stack_is_refused()
    {
        Project.Stack("groups: {a: {}}");
        Shell.Git("init", "--initial-branch=dev");
        Shell.Git("add", ".");
        Shell.Git("commit", "-m", "Start");
        Assert.Contains("--against-stack dev", Sgctl("diff --against dev").Expect(2).Errors);
        Sgctl("diff --against-stack dev").Expect();
    }

    [Fact]
    public void Prod_opens_nothing_that_dev_does_not()
    {
        var diff = new Shell(Checkout.Root).Sgctl("diff --stack prod --against-stack dev --json").Expect(1).Json;
        Assert.Empty(diff.Each("opened"));
        Assert.Contains("tcp/22", diff.Pluck("closed", "traffic"));
    }

    [Fact]
    public void The_Markdown_tells_a_widened_range_by_what_it_lacks()
    {
        Project.Write("old.csv", Head + "a_b,in,tcp,22,10.0.0.0/24,");
        Project.Stack("variables: {v: 10.0.0.0/8}", Head + "a_b,in,tcp,22,${v},");
        Assert.Contains(
            @"| a\_b | ingress | tcp/22 | from \${v}: 10.0.0.0/8 except 10.0.0.0/24 | rules.csv:2 |",
            Sgctl("diff --against-rules old.csv --format markdown").Expect(1).Output
        );
    }

    [Fact]
    public void Reach_exits_0_only_for_a_certain_yes()
    {
        Project.Stack("", Head + "web,out,tcp,5432,db,\ndb,in,tcp,5432;22,web,");
        Assert.Contains("rules.csv:2: web egress tcp/5432 to db", Sgctl("reach web db tcp/5432").Expect().Output);
        Assert.Contains("egress of web: missing", Sgctl("reach web db ssh").Expect(1).Output);
        Assert.Equal("depends", $"{Sgctl("reach 10.0.0.1 db 5432 --json").Expect(1).Json["verdict"]}");
    }

    [Fact]
    public void A_finding_fails_the_check_only_where_the_stack_says_so()
    {
        Project.Stack("", Head + "a,in,tcp,22,0.0.0.0/0,\na,out,all,,self,");
        Assert.Contains("warning SG201", Sgctl("check").Expect().Errors);
        Project.Stack("failOn: exposed", Project.Read("rules.csv"));
        Assert.StartsWith(
            "::error file=rules.csv,line=2,title=SG201::",
            Sgctl("check --format github").Expect(1).Output
        );
    }

    [Theory]
    [InlineData("r.html", "&lt;img src=x&gt;|*", "<svg")]
    [InlineData("r.md", @"&lt;img src=x&gt;\|\*", "```mermaid")]
    public void A_report_has_a_diagram_and_shows_users_text_as_text(string file, string escaped, string diagram)
    {
        Project.Stack(
            "",
            "group,type,port,source,name,description,waive\na,in,22,0.0.0.0/0,<img src=x>|*,,exposed: "
                + "<img>\nb,in,1,a,,,"
        );
        Sgctl($"report --out {file}").Expect();
        string report = Project.Read(file);
        Assert.All([escaped, diagram, "1 of 60", "SG203"], part => Assert.Contains(part, report));
        Assert.DoesNotContain("<img", report);
        Assert.DoesNotContain("http", report.Replace("http-equiv", ""));
    }

    [Fact]
    public void The_diagram_of_a_summary_has_one_arrow_for_each_flow()
    {
        Sgctl("report --stack prod --out r.md --project", Checkout.Root).Expect();
        Assert.EndsWith(
            """
              p5(["10.20.0.0/16"])
              g0 -->|"tcp/8080"| g3
              g1 -->|"tcp/5432"| g1
              g3 -->|"tcp/5432"| g1
              p4 -->|"tcp/443"| g0
              g3 -->|"tcp/443"| p5

            """,
            Project.Read("r.md").Split("```")[1]
        );
    }

    [Fact]
    public void A_revision_with_no_stack_in_this_folder_is_said_to_have_none()
    {
        Shell.Git("init");
        Shell.Git("commit", "--allow-empty", "-m", "Empty");
        Project.Stack("", Head + "a,in,tcp,1,self,");
        var outcome = Sgctl("diff --against HEAD").Expect(1);
        Assert.Contains("SG208", outcome.Errors);
        Assert.DoesNotContain("none is closed", outcome.Output);
    }
}
