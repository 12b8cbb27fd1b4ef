namespace Infra.Cli.Tests.Stacks;

/// <summary>The repository's <c>security-groups.yaml</c>.</summary>
public sealed class SharedSettingsTests : RepositoryTest
{
    private const string File = "security-groups.yaml",
        Policy = "shared/policy.csv";

    public SharedSettingsTests()
    {
        Project.Write(
            File,
            """
            "*":
              policy: [shared/policy.csv]
              variableFiles: [shared/addresses.csv]
            "*/prod":
              failOn: all
              maxClosed: 10

            """
        );
        Project.Write(
            Policy,
            """
            from,exceptFrom,to,traffic,except,expect,reason
            internet,,*,all,tcp/22 tcp/443,deny,Only the web is public
            internet,${office},*,tcp/22,,deny,SSH only from the office
            0.0.0.0/0,,api,tcp/23,,deny,Not every stack has this group

            """
        );
        Commit();
    }

    [Fact]
    public void A_new_project_is_under_the_policy_and_cannot_hide_it()
    {
        Assert.Empty(Sgctl("check --all --json").Expect().Json.Each("diagnostics"));
        Project.Write("teams/new/Pulumi.yaml", "name: new\nruntime: dotnet\n");
        Project.Write("teams/new/Pulumi.dev.yaml", "config:\n  new:ruleFiles: [rules.csv]\n  new:policy: []\n");
        Project.Write("teams/new/rules.csv", Head + "web,ingress,tcp,8888,0.0.0.0/0,\n");
        Project.Write($"teams/{File}", "\"*\": {}\n");
        Assert.Contains("../../shared/policy.csv:2: error SG210", Sgctl("check --project teams/new").Expect(1).Errors);
    }

    [Theory]
    [InlineData("${office}", 0)]
    [InlineData("198.51.100.128/25", 0)]
    [InlineData("198.51.100.0/23", 1)]
    [InlineData("203.0.113.0/24", 1)]
    [InlineData("::/0", 1)]
    [InlineData("10.0.0.0/8", 0)]
    public void SSH_is_only_from_the_office(string source, int exitCode)
    {
        Append("orders/rules.csv", $"api,ingress,tcp,22,{source}");
        Sgctl("check --project orders --stack dev").Expect(exitCode);
    }

    [Theory]
    [InlineData("*,bastion,api,tcp/22,,deny", "bastion", 0)]
    [InlineData("*,bastion,api,tcp/22,,deny", "batch", 1)]
    [InlineData("10.0.0.0/8,10.1.0.0/16,api,tcp/22,,deny", "10.1.2.0/24", 0)]
    [InlineData("10.0.0.0/8,10.1.0.0/16,api,tcp/22,,deny", "10.0.0.0/15", 1)]
    [InlineData("10.0.0.0/15,10.1.0.0/16,api,tcp/22,,allow", "10.0.0.0/16", 0)]
    [InlineData("10.0.0.0/14,10.1.0.0/16,api,tcp/22,,allow", "10.0.0.0/16", 1)]
    [InlineData("internet,pl-63a5400a,api,tcp/22,,deny", "pl-63a5400a", 0)]
    [InlineData("internet,pl-63a5400a,api,tcp/22,,deny", "pl-63a5400b", 1)]
    public void ExceptFrom_takes_keys_ranges_and_IDs(string row, string source, int exitCode)
    {
        Project.Write(Policy, $"from,exceptFrom,to,traffic,except,expect,reason\n{row},Why\n");
        Append("orders/rules.csv", $"api,ingress,tcp,22,{source}\nbastion;batch,egress,tcp,22,api");
        Sgctl("check --project orders --stack dev").Expect(exitCode);
    }

    [Fact]
    public void A_source_under_except_is_pointed_to_its_column()
    {
        Append(Policy, "internet,,*,tcp/22,${office},deny,SSH");
        Refuses("check --project orders --stack dev", "SG047", "put it in a column 'exceptFrom'");
    }

    [Fact]
    public void Its_settings_add_to_the_stacks_own()
    {
        Append("orders/rules.csv", "api,ingress,tcp,443,198.51.100.7/32");
        Append("orders/Pulumi.prod.yaml", "  security-groups:failOn: []\n  security-groups:maxClosed: 50");
        Sgctl("check --project orders --stack dev").Expect();
        Sgctl("check --project orders --stack prod").Expect(1);
        Assert.Empty(Sgctl("diff --project orders --stack prod --against HEAD --json").Json.Each("exceptions"));

        Append("orders/Pulumi.dev.yaml", "  security-groups:variables: { office: [0.0.0.0/0] }");
        Assert.Contains("a stack cannot change it", Sgctl("check --project orders --stack dev").Expect(2).Errors);
    }

    [Theory]
    [InlineData(File, "  policy: [shared/policy.csv]\n", "", "policy", 4)]
    [InlineData(File, "failOn: all", "failOn: [exposed]", "failOn", 2)]
    [InlineData(File, "maxClosed: 10", "maxClosed: 11", "maxClosed", 2)]
    [InlineData(Policy, "internet,,*", "internet,192.0.2.0/24,*", "policy", 4)]
    [InlineData("shared/addresses.csv", "100.0/24", "100.0/23", "policy", 4)]
    public void Diff_lists_what_an_edit_weakens(string file, string old, string edit, string kind, int stacks)
    {
        Project.Replace(file, old, edit);
        var changed = Sgctl("diff --all --changed-since HEAD --json").Json.Each("stacks").ToList();
        Assert.Equal(stacks, changed.Count);
        Assert.All(changed, stack => Assert.Equal([kind], stack.Pluck("exceptions", "kind").Distinct()));
    }

    [Fact]
    public void A_narrower_exception_weakens_nothing()
    {
        Project.Replace("shared/addresses.csv", "100.0/24", "100.0/25");
        Sgctl("diff --all --against HEAD --fail-on exceptions").Expect();
    }

    [Theory]
    [InlineData("billing/*:\n  ruleFiles: [a.csv]", "cannot list rule files", 0)]
    [InlineData("billing/*:\n  polcy: [a.csv]", "did you mean 'policy'", 0)]
    [InlineData("billing/*:\n  policy: [none/*.csv]", "relative to this file", 0)]
    [InlineData("policy: [a.csv]", "under a pattern of stacks", 2)]
    public void A_mistake_in_it_stops_the_stacks_that_it_is_for(string lines, string text, int inOrders)
    {
        Append(File, lines);
        Assert.Contains(text, Sgctl("check --project billing --stack dev").Expect(2).Errors);
        Sgctl("check --project orders --stack dev").Expect(inOrders);
    }

    [Fact]
    public void What_is_for_no_stack_gets_a_warning()
    {
        Append(File, "\"*/prdo\": { failOn: all }");
        Append(Policy, "internet,,bd,all,,deny,A slip");
        Append("shared/addresses.csv", "ofice,203.0.113.0/28");
        string errors = Sgctl("check --all").Expect().Errors;
        Assert.Contains("'*/prdo' matches no stack", errors);
        Assert.Contains("shared/policy.csv:5: warning", errors);
        Assert.Matches(@"shared/addresses.csv:3: warning .*did you mean 'office'", errors);
        Assert.Empty(Sgctl("check --all --stack dev").Expect().Errors);
    }

    [Theory]
    [InlineData("", "192.168.0.0/16", 1)]
    [InlineData(", ranges: [10.0.0.0/16, 10.5.0.0/16]", "192.168.0.0/16", 0)]
    [InlineData(", ranges: [10.0.0.0/16, 10.5.0.0/16]", "10.5.1.0/24", 1)]
    public void A_group_is_only_in_the_ranges_of_its_VPC(string ranges, string source, int exitCode)
    {
        Project.Write(Policy, "from,to,traffic,expect,reason\nbatch,api,tcp/22,deny,Why\n");
        Project.Replace("orders/Pulumi.dev.yaml", TwoTeams.Vpc, TwoTeams.Vpc + ranges);
        Append("orders/rules.csv", $"api,ingress,tcp,22,{source}\nbatch,egress,udp,53,10.0.0.2/32");
        Sgctl("check --project orders --stack dev").Expect(exitCode);
    }
}
