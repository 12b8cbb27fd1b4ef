namespace Infra.Cli.Tests.Deploy;

/// <summary>Each team deploys its own stack, and the flow between them stays open.</summary>
public sealed class AloneTests : TwoTeamsTest
{
    public AloneTests() => Deploy("--all");

    [Theory]
    [InlineData("orders", "api-dev ingress {0} app-dev", "billing", "app-dev egress {0} api-dev")]
    [InlineData("billing", "app-dev egress {0} api-dev", "orders", "api-dev ingress {0} app-dev")]
    public void The_first_to_deploy_a_new_port_keeps_the_old_one(string first, string its, string second, string other)
    {
        string Rule(string rule, string port) => rule.Replace("{0}", port);
        Project.Replace(Flows, "7000", "7001");
        var json = Json($"--project {first} --yes", 1);
        Assert.Equal($"{second}/dev", $"{Assert.Single(json["waitsFor"].AsArray())}");
        Assert.Equal(["tcp/7000"], json.Pluck("kept", "traffic"));
        Assert.False((bool)json["deployed"]);
        Assert.Empty(json.Each("diagnostics"));
        Assert.Equal([$"+ {Rule(its, "7001")}"], Pulumi.Writes.Take());
        Assert.Empty(Deploy($"--project {first}", 1));

        Assert.Equal([$"+ {Rule(other, "7001")}", $"- {Rule(other, "7000")}"], Deploy($"--project {second}"));
        Assert.Equal([$"- {Rule(its, "7000")}"], Deploy($"--project {first}"));
        Sgctl("verify --all").Expect();
    }

    [Fact]
    public void The_output_says_who_is_waited_for_and_a_dry_run_too()
    {
        Project.Replace(Flows, "7000", "7001");
        const string Reason = "billing/dev has yet to open 'app egress tcp/7001 to orders/dev:api'";
        Assert.Contains(Reason, Sgctl("deploy --project orders --dry-run").Expect().Output);
        Assert.Contains("--no-wait", Sgctl("deploy --project orders --yes").Expect(1).Output);
    }

    [Fact]
    public void A_job_of_the_workflow_waits_in_the_same_way()
    {
        Project.Replace(Flows, "7000", "7001");
        var json = Json("--all --stack orders/dev --yes", 1);
        Assert.Equal("partly deployed", Statuses(json));
        Assert.Equal("billing/dev", $"{Assert.Single(json["waitsFor"].AsArray())}");
        Assert.Equal(["+ api-dev ingress 7001 app-dev"], Pulumi.Writes.Take());
    }

    [Fact]
    public void Exclusive_waits_too_since_it_would_revoke_the_old_port()
    {
        Set("orders", "exclusive", "true");
        Deploy("--all");
        Project.Replace(Flows, "7000", "7001");
        Assert.Empty(Json("--project orders --yes", 1).Each("diagnostics"));
        Assert.Equal(["+ api-dev ingress 7001 app-dev"], Pulumi.Writes.Take());
        Deploy("--project billing");
        Assert.Equal("- api-dev 7000, by exclusive", Deploy("--project orders")[0]);
    }

    [Fact]
    public void No_wait_closes_at_once()
    {
        Project.Replace(Flows, "7000", "7001");
        Assert.Equal(
            ["+ api-dev ingress 7001 app-dev", "- api-dev ingress 7000 app-dev"],
            Deploy("--project orders --no-wait")
        );
    }

    [Fact]
    public void A_rule_that_names_no_other_stack_closes_meanwhile()
    {
        Project.Replace(Flows, "7000", "7001");
        Project.Replace("orders/rules.csv", "api,ingress,tcp,443,${office}\n", "");
        Assert.Equal(
            ["+ api-dev ingress 7001 app-dev", "- api-dev ingress 443 198.51.100.0/24"],
            Deploy("--project orders", 1)
        );
    }

    [Fact]
    public void A_flow_that_is_removed_closes_with_no_wait()
    {
        Project.Replace(Flows, "billing:app,orders:api,tcp,7000", "orders:api,10.0.0.0/8,tcp,5432");
        Assert.Contains("- api-dev ingress 7000 app-dev", Deploy("--project orders"));
    }

    [Fact]
    public void An_other_end_that_cannot_be_read_gets_a_warning()
    {
        Project.Replace(Flows, "7000", "7001");
        Append("billing/rules.csv", "app,ingress,tcp,not a port,10.0.0.0/8");
        var outcome = Sgctl("deploy --project orders --yes").Expect();
        Assert.Contains("cannot tell whether billing/dev has opened its end", outcome.Errors);
    }

    [Fact]
    public void Verify_says_when_the_other_end_is_missing()
    {
        Project.Replace(Flows, "7000", "7001");
        Deploy("--project orders --no-wait");
        var difference = Assert.Single(Sgctl("verify --project orders --json").Expect(1).Json.Each("differences"));
        Assert.Equal("waiting", $"{difference["kind"]}");
        Assert.Contains("billing/dev has yet to open its end", $"{difference["message"]}");

        Deploy("--project billing");
        Sgctl("verify --project orders").Expect();
    }

    [Fact]
    public void Members_are_not_told_to_move_until_the_other_stack_admits_the_new_group()
    {
        Ec2.Interfaces["eni-1"] = [Ec2.Groups.Single(group => group.Name == "app-dev").Id];
        Set("billing", "groups", "{ app: { successor: shop }, shop: {} }");
        string Advice() =>
            $"{Json("--project billing --yes").Each("diagnostics").Single(one => $"{one["code"]}" == "SG123")}";
        Assert.Contains("orders/dev", Advice());

        Assert.Contains("+ api-dev ingress 7000 shop-dev", Deploy("--project orders"));
        Assert.DoesNotContain("orders/dev", Advice());
    }

    [Fact]
    public void An_old_lock_file_revokes_nothing()
    {
        const string Lock = "orders/Pulumi.dev.lock.json";
        string old = Project.Read(Lock);
        Set("billing", "groups", "{ app: { successor: shop }, shop: {} }");
        Assert.Contains("+ api-dev ingress 7000 shop-dev", Deploy("--all"));
        string current = Project.Read(Lock);

        Project.Write(Lock, old);
        Assert.Contains("sgctl lock", Sgctl("check --project orders").Errors);
        Append("orders/rules.csv", "api,egress,tcp,25,10.0.0.0/8");
        Assert.Equal(["+ api-dev egress 25 10.0.0.0/8"], Deploy("--project orders"));
        Assert.Equal(current, Project.Read(Lock));
    }
}
