using System.Text.Json.Nodes;
using YamlDotNet.RepresentationModel;

namespace Infra.Cli.Tests.Scaffolding;

/// <summary>Runs the shell steps of the workflows as GitHub would, with a stand-in for <c>gh</c>.</summary>
public sealed class WorkflowTests : RepositoryTest
{
    private const string Bot = """ "user": { "login": "github-actions[bot]" } """;

    private readonly TempFolder runner = new();
    private readonly ScriptedPulumi programs = new();

    public WorkflowTests()
    {
        programs.AddProgram("sgctl", $"exec dotnet '{Shell.Tool}' \"$@\"");
        programs.AddProgram(
            "gh",
            $"""
            if [ "$2" = --paginate ]; then exec cat '{runner.At("listed")}'; fi
            echo "$3 $4 $6" >> '{runner.At("gh")}'
            """
        );
        runner.Write("listed", "[]");
    }

    public override void Dispose()
    {
        runner.Dispose();
        programs.Dispose();
        base.Dispose();
    }

    [JqFact]
    public void The_review_comments_once_on_all_stacks_and_updates_only_its_own_comment()
    {
        Append("shared/addresses.csv", "office,203.0.113.0/28");
        Commit();
        Step("review", "Mark the rows with mistakes and findings").Expect();
        Step("review", "Work out the change").Expect();
        runner.Write("listed", $$"""[{ "id": 1, {{Bot}}, "body": "Coverage" }]""");
        Assert.Equal("POST repos/acme/groups/issues/7/comments body=@comment.md", Gh("review", "Post it"));
        Assert.Contains("| orders/dev, orders/prod |", runner.Read("comment.md"));

        runner.Write(
            "listed",
            $$"""
            [{ "id": 2, "user": { "login": "someone" }, "body": "<!-- sgctl review -->" }]
            [{ "id": 3, {{Bot}}, "body": "<!-- sgctl review -->\nEarlier" }]
            """
        );
        Assert.Equal("PATCH repos/acme/groups/issues/comments/3 body=@comment.md", Gh("review", "Post it"));
    }

    [JqFact]
    public void The_review_is_silent_on_no_change_and_fails_an_edit_that_cannot_be_deployed()
    {
        Append("shared/addresses.csv", "# A comment");
        Commit();
        Step("review", "Work out the change").Expect();
        Assert.Equal("", Gh("review", "Post it"));
        Append("orders/Pulumi.dev.yaml", "  security-groups:groups: { api: { description: Other } }");
        Commit();
        Step("review", "Work out the change").Expect(1);
        Assert.Contains("Cannot be deployed: orders/dev.", runner.Read("summary"));
    }

    [JqFact]
    public void The_deployment_has_a_job_for_each_environment_or_each_stack()
    {
        string Jobs(string pattern, string each)
        {
            Step("deploy", "Find the stacks", new() { ["PATTERN"] = pattern, ["EACH"] = each }).Expect();
            return string.Join(' ', Output().Select(job => $"{job["id"]}:{job["environment"]}={job["stacks"]}"));
        }

        Assert.Equal("0:dev=*/dev 1:prod=*/prod", Jobs("*", ""));
        Assert.Equal("0:prod=ord*/prod", Jobs("ord*/prod", ""));
        Assert.Equal("0:billing/dev=billing/dev 1:orders/dev=orders/dev", Jobs("dev", "true"));
    }

    [JqFact]
    public void The_digest_of_the_dry_run_is_what_the_deployment_expects()
    {
        programs.AddProgram(
            "sgctl",
            """
            case "$*" in
              *--expect*) echo "$*" ;;
              */test*) echo '{ "digest": "def", "hasChanges": false, "diagnostics": [] }' ;;
              *) echo Opened >&2; echo '{ "digest": "abc", "hasChanges": true, "diagnostics": [] }' ;;
            esac
            """
        );
        foreach (var (id, name) in new[] { (0, "dev"), (1, "prod"), (2, "test") })
        {
            string job = $$"""{ "id": {{id}}, "environment": "{{name}}", "stacks": "*/{{name}}" }""";
            Step("deploy", "Dry run", new() { ["JOB"] = job, ["STACKS"] = $"*/{name}" }).Expect();
        }

        Assert.Contains("Opened", runner.Read("summary"));
        Step("deploy", "List what is to be approved").Expect();
        Assert.Equal("*/prod", $"{Assert.Single(Output("prod"))["stacks"]}");
        var due = Assert.Single(Output("first"));
        Dictionary<string, string> matrix = new() { ["STACKS"] = $"{due["stacks"]}", ["DIGEST"] = $"{due["digest"]}" };
        Assert.Equal(
            "deploy --all --stack */dev --org acme --refresh=false --expect abc\n",
            Step("deploy", "Deploy what was approved", matrix).Output
        );

        // The tool takes those options, and gets as far as Pulumi.
        string[] options = ["--org", "", "--refresh=false", "--dry-run"];
        Assert.DoesNotContain("SG034", programs.In(Shell).Sgctl("deploy --all --stack */dev", options).Errors);
    }

    [JqTheory]
    [InlineData("""{ "protection_rules": [{ "type": "required_reviewers" }] }""", "", 0)]
    [InlineData("""{ "protection_rules": [{ "type": "wait_timer" }] }""", "", 1)]
    [InlineData("""{ "message": "Not Found" }""", "", 1)]
    [InlineData("", "test", 1)]
    [InlineData("", "test dev", 0)]
    public void A_stack_is_deployed_only_if_someone_must_approve(string environment, string exempt, int exitCode)
    {
        runner.Write("due/0.json", """{ "environment": "orders/dev" }""");
        programs.AddProgram("gh", $"[ $2 = repos/acme/groups/environments/orders%2Fdev ] && echo '{environment}'");
        Step("deploy", "Make sure that someone must approve", new() { ["EXEMPT"] = exempt }).Expect(exitCode);
    }

    [JqTheory]
    [InlineData("refs/heads/main", 0)]
    [InlineData("refs/heads/mine", 1)]
    [InlineData("refs/tags/main", 1)]
    public void Only_the_default_branch_is_deployed(string branch, int exitCode) =>
        Step("deploy", "Deploy only from the default branch", new() { ["DEFAULT"] = "main", ["GITHUB_REF"] = branch })
            .Expect(exitCode);

    [JqFact]
    public void Signing_in_keeps_a_fresh_token_for_the_SDKs()
    {
        programs.AddProgram("curl", $$"""echo >> '{{runner.At("calls")}}'; echo '{ "value": "token" }'""");
        programs.AddProgram("sleep", $"[ $(wc -l < '{runner.At("calls")}') -lt 3 ]");
        Step("../actions/sgctl/action", "Sign in to AWS", new() { ["ROLE"] = "", ["REGION"] = "r" }).Expect(1);
        Step("../actions/sgctl/action", "Sign in to AWS", new() { ["ROLE"] = "arn", ["REGION"] = "r" }).Expect();
        Assert.Contains($"AWS_WEB_IDENTITY_TOKEN_FILE={runner.At("aws-token")}\nAWS_ROLE_ARN=arn", runner.Read("env"));
        Assert.True(SpinWait.SpinUntil(() => runner.Read("calls").Length == 3, TimeSpan.FromSeconds(20)));
        Assert.Equal("token", runner.Read("aws-token"));
    }

    [JqFact]
    public void Drift_and_expiry_go_into_one_issue_that_is_closed_when_all_is_well()
    {
        Project.Write("orders/rules.csv", "group,type,protocol,port,peer,expires\napi,in,tcp,1,${office},2020-01-01\n");
        Step("drift", "Find the stacks", new() { ["PATTERN"] = "*" }).Expect();
        Step("drift", "Compare with EC2", new() { ["STACKS"] = "*/dev", ["ID"] = "0" }).Expect();
        Assert.StartsWith("POST repos/acme/groups/issues title=", Gh("drift", "Keep the issue"));
        Assert.Contains("    orders/rules.csv:2: 'api ingress tcp/1 from ", runner.Read("issue.md"));
        Assert.Contains("    billing/dev: has errors.", runner.Read("issue.md"));

        runner.Write(
            "listed",
            $$"""[{ "number": 4, {{Bot}}, "body": null }, { "number": 5, {{Bot}}, "body": "<!-- sgctl drift -->" }]"""
        );
        Assert.Equal("PATCH repos/acme/groups/issues/5 body=@issue.md", Gh("drift", "Keep the issue"));
        Array.ForEach(["found/0.txt", "found/expiry.txt"], file => runner.Write(file, ""));
        Assert.Equal("PATCH repos/acme/groups/issues/5 state=closed", Gh("drift", "Keep the issue"));
    }

    [Fact]
    public void Init_puts_them_at_the_top_once_beside_a_workflow_of_the_same_name()
    {
        Project.Write(".github/workflows/deploy.yml", "name: Site\n");
        var shell = Shell with { Variables = new() { ["SGCTL_REPOSITORY"] = "acme/sgctl" } };
        Assert.Contains("Wrote GitHub workflows", shell.Sgctl("init teams/a").Expect().Output);
        Assert.Equal("name: Site\n", Project.Read(".github/workflows/deploy.yml"));
        Assert.Contains("./.github/actions/sgctl", Project.Read(".github/workflows/sgctl-deploy.yml"));
        Assert.Contains("inputs.repository || 'acme/sgctl'", Project.Read(".github/actions/sgctl/action.yml"));
        Assert.DoesNotContain(".github", Sgctl("init teams/b --json").Expect().Output);
        Assert.Equal(4, Directory.GetFiles(Project.At(".github/workflows")).Length);
        Assert.Empty(Sgctl("check --all --project teams --json").Expect().Json.Each("diagnostics"));
    }

    [Fact]
    public void An_upgrade_offers_the_new_ones_and_keeps_the_old_until_asked()
    {
        Sgctl("init shop").Expect();
        Project.Write(".github/workflows/review.yml", "STACKS: dev prod\nref: 0 # sgctl's revision\n");
        Assert.Contains("'sgctl init --upgrade --workflows'", Sgctl("init shop --upgrade").Expect().Errors);
        Assert.Contains("STACKS: dev prod", Project.Read(".github/workflows/review.yml"));
        Assert.Empty(Sgctl("init shop --upgrade --workflows").Expect().Errors);
        Assert.Contains("sgctl check --all", Project.Read(".github/workflows/review.yml"));
    }

    private JsonArray Output(string name = "jobs") =>
        JsonNode.Parse(runner.Read("output").Split($"{name}=")[^1].Split('\n')[0]).AsArray();

    private string Gh(string workflow, string step)
    {
        runner.Write("gh", "");
        Step(workflow, step).Expect();
        return runner.Read("gh").TrimEnd();
    }

    private Outcome Step(string workflow, string name, Dictionary<string, string> variables = null)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(Checkout.At($".github/workflows/{workflow}.yml"))));
        var step = yaml.Documents[0]
            .AllNodes.OfType<YamlMappingNode>()
            .Distinct()
            .Single(node => node.Children.TryGetValue("name", out var value) && $"{value}" == name);
        var all = new Dictionary<string, string>(variables ?? [])
        {
            ["RUNNER_TEMP"] = runner.Path,
            ["GITHUB_ENV"] = runner.At("env"),
            ["GITHUB_WORKSPACE"] = Project.Path,
            ["GITHUB_OUTPUT"] = runner.At("output"),
            ["GITHUB_STEP_SUMMARY"] = runner.At("summary"),
            ["GITHUB_REPOSITORY"] = "acme/groups",
            ["NUMBER"] = "7",
            ["ORGANIZATION"] = "acme",
            ["REFRESH"] = "false",
            ["RESULT"] = "success",
        };
        return programs.In(Shell with { Variables = all }).Run("bash", "-e", "-c", $"{step["run"]}");
    }
}

/// <summary>A long test of shell steps, which need the programs that GitHub's runners have.</summary>
public sealed class JqFactAttribute : FactAttribute
{
    public JqFactAttribute() =>
        Skip = Shell.Find("jq") is null || Shell.Find("bash") is null ? "Needs bash and jq on PATH." : LongRun.Skip;
}

/// <inheritdoc cref="JqFactAttribute"/>
public sealed class JqTheoryAttribute : TheoryAttribute
{
    public JqTheoryAttribute() => Skip = new JqFactAttribute().Skip;
}
