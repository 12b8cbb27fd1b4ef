namespace Infra.Cli.Tests.Stacks;

/// <summary>One team's mistake stops that team.</summary>
public sealed class OneTeamTests : RepositoryTest
{
    private const string Good = "billing:app,orders:api,tcp,8443";

    [Theory]
    [InlineData("orders:api,10.0.0.0/8,tcp,99999", "orders/dev orders/prod")]
    [InlineData("${office},orders:api,tpc,443", "orders/dev orders/prod")]
    [InlineData("orders/prod:api,10.0.0.0/8,tcp,x", "orders/prod")]
    [InlineData("${office},orders:apx,tcp,443", "orders/dev orders/prod")]
    [InlineData("${office},ordres:api,tcp,443", "all")]
    [InlineData("${nowhere},orders:api,tcp,443", "all")]
    [InlineData("10.0.0.0/33,orders:api,tcp,443", "all")]
    [InlineData(",orders:api,tcp,443", "all")]
    [InlineData("${office},orders:api,tcp,443,stray", "all")]
    public void A_bad_shared_row_stops_the_stacks_that_it_may_concern(string row, string stopped)
    {
        Flows($"{Good}\n{row}");
        Assert.Equal(stopped == "all" ? "billing/dev billing/prod orders/dev orders/prod" : stopped, Stopped(""));
    }

    [Fact]
    public void Each_withdrawn_row_stops_its_own_stacks()
    {
        Project.Write(
            "shared/flows.csv",
            """
            source,destination,protocol,port,action
            billing:app,orders:api,tcp,8443,allow
            orders/dev:api,10.0.0.0/8,tcp,1,deny
            billing/prod:app,10.0.0.0/8,tcp,1,deny

            """
        );
        Assert.Equal("billing/prod orders/dev", Stopped(""));
    }

    [Fact]
    public void A_variable_may_hold_a_stacks_group()
    {
        Append("shared/addresses.csv", "clients,billing:app");
        Flows("${clients},orders:api,tcp,8443");
        Sgctl("reach app orders:api tcp/8443 --project billing --stack dev").Expect();
    }

    [Fact]
    public void Against_a_revision_only_what_is_new_counts()
    {
        const string Rows = "group,type,protocol,port,peer,expires\napi,egress,tcp,1,10.0.0.0/8,2020-01-01\n";
        Project.Write("orders/rules.csv", Rows);
        Append("orders/Pulumi.prod.yaml", "  security-groups:failOn: all");
        Commit();
        Assert.Equal("orders/prod", Stopped(""));

        // The row has moved down a line.
        Project.Write("orders/rules.csv", Rows.Replace("\napi", "\n# Old\napi"));
        Assert.Equal("", Stopped("--against HEAD"));
        var outcome = Sgctl("check --project orders --stack prod --against HEAD --format github").Expect();
        Assert.Contains("known: rules.csv:3: error SG205", outcome.Errors);
        Assert.DoesNotContain("::error", outcome.Output);

        Append("orders/rules.csv", "api,egress,tcp,2,10.0.0.0/8,2020-01-01");
        var json = Sgctl("check --project orders --stack prod --against HEAD --json").Expect(1).Json;
        Assert.Equal(["3", "4"], [.. json.Pluck("known", "line"), .. json.Pluck("diagnostics", "line")]);
    }

    [Fact]
    public void A_standing_error_is_no_part_of_another_teams_change_and_its_fix_passes()
    {
        const string Review = "diff --all --changed-since HEAD --fail-on blocked";
        string good = Project.Read("orders/rules.csv");
        Append("orders/rules.csv", "api,ingress,tcp,x,10.0.0.0/8");
        string output = Sgctl(Review).Expect(2).Output;
        Assert.Contains("Not compared, for errors: orders/dev, orders/prod.", output);
        Assert.DoesNotContain("0 of 0", output);
        Commit();

        Append("billing/rules.csv", "app,egress,tcp,25,10.0.0.0/8");
        Assert.Equal(["billing/dev", "billing/prod"], Names(Sgctl($"{Review} --json").Expect().Json));
        Assert.Equal("", Stopped("--against HEAD"));

        Project.Write("orders/rules.csv", good);
        Assert.Contains("Not compared, for errors: orders/dev, orders/prod.", Sgctl(Review).Expect().Output);
    }

    [Theory]
    [InlineData("aip", true)]
    [InlineData("api2", false)]
    [InlineData("cache", false)]
    public void A_group_of_one_row_that_is_a_letter_from_another_gets_a_warning(string key, bool warns)
    {
        Append("orders/rules.csv", $"{key},egress,tcp,1,10.0.0.0/8");
        Assert.Equal(warns, Sgctl("check --project orders --stack dev").Errors.Contains("did you mean 'api'"));
    }

    [Theory]
    [InlineData("check", true)]
    [InlineData("preview", false)]
    [InlineData("reach internet idle all", false)]
    [InlineData("diff --against HEAD", false)]
    public void Only_the_checks_say_that_a_group_has_no_egress(string command, bool says)
    {
        Append("orders/rules.csv", "idle,ingress,tcp,1,10.0.0.0/8");
        Assert.Equal(says, Sgctl($"{command} --project orders --stack dev").Errors.Contains("SG029"));
    }

    [Fact]
    public void Many_references_to_an_empty_variable_are_refused()
    {
        static string Level(int n) => $"v{n}: [{string.Join(", ", Enumerable.Repeat($"\"${{v{n + 1}}}\"", 30))}]";
        string levels = string.Join(", ", Enumerable.Range(0, 7).Select(Level));
        Append("orders/Pulumi.dev.yaml", $"  security-groups:variables: {{ {levels}, v7: [] }}");
        Append("orders/rules.csv", "api,ingress,tcp,${v0},10.0.0.0/8\napi,ingress,tcp,1,${v0}");
        string[] errors = Messages(Sgctl("check --project orders --stack dev --json").Expect(2).Json, "error");
        Assert.Equal(2, errors.Count(error => error.Contains("values in one cell")));
    }

    private string Stopped(string options) =>
        string.Join(
            ' ',
            from stack in Sgctl($"check --all --json {options}".Trim()).Json.Each("stacks")
            where (int)stack["exitCode"] != 0
            select $"{stack["project"]}/{stack["stack"]}"
        );
}
