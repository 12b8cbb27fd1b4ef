namespace Infra.Cli.Tests.Stacks;

public sealed class OtherStackTests : RepositoryTest
{
    private const string Id = "sg-0aaaaaaaaaaaaaaa1",
        Orders = " --project orders --stack dev";

    [Fact]
    public void Each_stack_takes_the_end_that_is_its_own()
    {
        Append("shared/flows.csv", "billing/prod:app,orders:api,tcp,9100\nbilling:app,10.0.0.0/8,tcp,25");
        Assert.Equal(
            ["api ingress 8443 billing/dev:app", "api ingress 9100 billing/prod:app"],
            Sgctl($"preview --json{Orders}")
                .Expect()
                .Json.Each("rules")
                .Where(rule => $"{rule["file"]}" != "rules.csv")
                .Select(rule => $"{rule["group"]} {rule["direction"]} {rule["fromPort"]} {rule["peer"]}")
        );
    }

    [Theory]
    [InlineData("billing:ap,orders:api", "billing/dev has no group 'ap'")]
    [InlineData("billing:app,orders:backend", "there is no group 'backend' in this stack")]
    [InlineData("biling:app,ordrs:api", "the repository has no stack biling/dev")]
    [InlineData("billing/test:app,orders:api", "the repository has no stack billing/test")]
    public void A_name_that_leads_nowhere_is_an_error(string ends, string message)
    {
        Flows($"{ends},tcp,8443");
        Append("billing/Pulumi.dev.yaml", "  security-groups:groups: { app: {} }");
        Project.Replace("billing/Pulumi.dev.yaml", ", ../shared/flows.csv", "");
        Assert.Contains(message, Sgctl($"check{Orders}").Expect(2).Errors);
    }

    [Fact]
    public void A_group_that_is_renamed_is_missed_by_a_stack_that_did_not_change()
    {
        Flows("orders:api,10.0.0.0/8,tcp,1");
        Append("orders/rules.csv", "api,ingress,tcp,80,billing:app");
        Commit();
        Project.Write("billing/rules.csv", Project.Read("billing/rules.csv").Replace("app,", "shop,"));
        Append("billing/Pulumi.dev.yaml", "  security-groups:groups: { shop: { renamedFrom: app } }");
        Assert.Contains(
            "billing/dev has no group 'app': it is now 'shop' (in orders/dev)",
            Messages(Sgctl("check --all --changed-since HEAD --json").Expect(2).Json, "error")
        );
    }

    [Fact]
    public void A_flow_that_one_of_its_stacks_does_not_read_is_found_and_the_advice_mends_it()
    {
        Project.Replace("billing/Pulumi.prod.yaml", ", ../shared/flows.csv", "");
        Assert.Contains(
            "billing/prod does not read this flow. Add ../shared/flows.csv to its 'ruleFiles'",
            Assert.Single(Messages(Sgctl("check --all --json").Expect(1).Json, "error"))
        );
        Assert.Contains(
            "egress of billing/prod:app: missing",
            Sgctl("reach billing:app api tcp/8443 --project orders --stack prod").Expect(1).Output
        );
        Project.Replace("billing/Pulumi.prod.yaml", "[rules.csv", "[rules.csv, ../shared/flows.csv");
        Sgctl("check --all").Expect();
    }

    [Fact]
    public void A_reference_that_EC2_may_refuse_is_reported()
    {
        Project.Replace("billing/Pulumi.dev.yaml", TwoTeams.Vpc, "vpc-0fedcba9876543210");
        Assert.Contains("unless they are peered", Sgctl($"check{Orders}").Expect().Errors);
        Project.Replace("billing/Pulumi.dev.yaml", "us-east-1", "eu-west-1");
        Refuses($"check{Orders}", "SG048", "billing/dev:app is in eu-west-1 and this stack in us-east-1");
    }

    [Fact]
    public void Reach_judges_both_ends_and_takes_a_variable()
    {
        Assert.Equal(
            """
            tcp/8443 from billing/dev:app to api: allowed.
              egress of billing/dev:app: allows it
                ../shared/flows.csv:2: app egress tcp/8443 to orders/dev:api
              ingress of api: allows it
                ../shared/flows.csv:2: api ingress tcp/8443 from billing/dev:app

            """,
            Sgctl($"reach billing:app orders:api tcp/8443{Orders}").Expect().Output
        );
        Sgctl($"reach ${{office}} api tcp/443{Orders}").Expect();
        Assert.Equal(["orders/dev", "orders/prod"], Names(Sgctl("reach ${office} api 443 --all --json").Expect().Json));
    }

    [Theory]
    [InlineData("billing:app,orders:api,tcp/8443,allow", 0, "")]
    [InlineData("billing:app,orders:api,tcp/22,deny", 0, "")]
    [InlineData("billing:app,orders:api,tcp/8443,deny", 1, "in orders/dev, ../shared/flows.csv:2 may allow it")]
    [InlineData("billing:app,orders:api,udp/53,allow", 1, "in orders/dev, no ingress rule of 'api' is certain")]
    [InlineData("internet,orders:api,all,deny", 0, "")]
    public void Policy_is_judged_at_both_ends(string row, int exitCode, string message)
    {
        Project.Write("shared/policy.csv", $"from,to,traffic,expect,reason\n{row},Agreed\n");
        Append("billing/Pulumi.dev.yaml", "  security-groups:policy: [../shared/policy.csv]");
        string errors = Sgctl("check --project billing --stack dev").Expect(exitCode).Errors;
        Assert.True(message == "" ? errors == "" : errors.Contains(message), errors);
    }

    [Fact]
    public void An_allow_from_a_bare_ID_cannot_be_told()
    {
        Append("orders/rules.csv", $"api,ingress,tcp,80,{Id}");
        Project.Write("orders/policy.csv", $"from,to,traffic,expect,reason\n{Id},api,tcp/80,allow,Agreed\n");
        Append("orders/Pulumi.dev.yaml", "  security-groups:policy: [policy.csv]");
        Assert.Contains($"holds, since the rules of {Id} are not checked", Sgctl($"check{Orders}").Expect().Errors);
    }

    [Fact]
    public void What_compares_with_EC2_needs_the_lock_file() =>
        Refuses($"verify{Orders}", "SG046", "the lock file has no ID for billing/dev:app");

    [Fact]
    public void A_look_up_is_the_same_peer_as_the_name()
    {
        Flows("billing:app,10.0.0.0/8,tcp,1");
        Append("orders/rules.csv", "api,ingress,tcp,80,${app}");
        Append(
            "orders/Pulumi.dev.yaml",
            "  security-groups:lookups: { app: { stack: acme/billing/dev, output: groupIds.app } }"
        );
        Lock("app", "stack acme/billing/dev output groupIds.app");
        Commit();
        string[] Resources() =>
            [.. Sgctl($"preview --json{Orders}").Json.Each("rules").Select(rule => $"{rule["resource"]}")];
        string[] before = Resources();
        Assert.Contains("egress of billing/dev:app: missing", Sgctl($"reach ${{app}} api 80{Orders}").Expect(1).Output);

        Project.Replace("orders/rules.csv", "${app}", "billing:app");
        Project.Replace("orders/Pulumi.dev.yaml", "  security-groups:lookups", "#");
        Sgctl($"diff --against HEAD{Orders}").Expect();
        Lock("billing/dev:app", "group billing/dev:app");
        Assert.Contains("Rules: 0 created, 0 deleted.", Sgctl($"diff --against HEAD{Orders}").Expect().Output);
        Assert.Equal(before, Resources());
    }

    private void Lock(string name, string query) =>
        Project.Write(
            "orders/Pulumi.dev.lock.json",
            $$"""{ "version": 1, "lookups": { "{{name}}": { "query": "{{query}}", "values": ["{{Id}}"] } } }"""
        );
}
