namespace Infra.Cli.Tests.Stacks;

/// <summary>The review of many stacks says what is so, and says each row once.</summary>
public sealed class TrueReviewTests : RepositoryTest
{
    private const string Id = "sg-0aaaaaaaaaaaaaaaa",
        Diff = "diff --project orders --stack dev --against HEAD",
        Dated = "group,type,protocol,port,peer,expires\n";

    [Fact]
    public void A_deleted_project_closes_nothing()
    {
        Flows("billing:app,10.0.0.0/8,tcp,1");
        Commit();
        Directory.Delete(Project.At("orders"), recursive: true);
        var outcome = Sgctl("diff --all --changed-since HEAD --format markdown").Expect(1);
        Assert.DoesNotContain("**Closed**", outcome.Output);
        Assert.Contains("its rules stay open in EC2", outcome.Output);
        Assert.Contains("sgctl deploy --destroy", outcome.Output);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_new_key_in_one_stack_is_no_change_in_the_other(bool isLocked)
    {
        Policy("billing:app");
        Lock(isLocked);
        Commit();
        Append("billing/Pulumi.dev.yaml", "  security-groups:groups: { shop: { renamedFrom: app } }");
        Project.Replace("billing/rules.csv", "app,", "shop,");
        Array.ForEach(["flows", "policy"], name => Project.Replace($"shared/{name}.csv", ":app", ":shop"));
        Sgctl($"{Diff} --fail-on change --fail-on exceptions").Expect();
    }

    [Fact]
    public void Going_from_an_ID_to_a_name_is_no_change_once_that_is_locked()
    {
        Flows($"{Id},orders:api,tcp,8443");
        Policy(Id);
        Commit();
        Array.ForEach(["flows", "policy"], name => Project.Replace($"shared/{name}.csv", Id, "billing:app"));
        Assert.Contains($"cannot tell whether {Id} is billing/dev:app", Sgctl(Diff).Expect(1).Errors);
        Lock(true);
        Sgctl($"{Diff} --fail-on change --fail-on exceptions").Expect();
    }

    [Theory]
    [InlineData("billing:shop api --project orders")]
    [InlineData("shop orders:api --project billing")]
    public void A_successor_is_judged_as_itself_from_either_project(string question)
    {
        Append("billing/Pulumi.dev.yaml", "  security-groups:groups: { app: { successor: shop }, shop: {} }");
        Append("billing/rules.csv", "shop,egress,tcp,9000,orders:api");
        Append("orders/rules.csv", "api,ingress,tcp,9000,billing:app");
        string output = Sgctl($"reach {question} tcp/9000 --stack dev").Expect().Output;
        Assert.Contains("api ingress tcp/9000 from billing/dev:shop", output);
        Assert.DoesNotContain(":app", output);
        Sgctl($"reach {question.Replace("shop", "app")} tcp/9000 --stack dev").Expect(1);
    }

    [Theory]
    [InlineData("22,10.0.0.0/9 10.128.0.0/9,", 1)]
    [InlineData("20-23,10.0.0.0/8,", 1)]
    [InlineData("22,10.0.0.0/7,2041-01-01", 1)]
    [InlineData("22,10.0.0.0/9,2040-01-01", 0)]
    [InlineData("23,10.0.0.0/8,", 0)]
    [InlineData("22,172.16.0.0/12,", 0)]
    public void Traffic_that_loses_its_date_is_an_exception_in_any_shape(string row, int count)
    {
        Project.Write("orders/rules.csv", $"{Dated}api,ingress,tcp,22,10.0.0.0/8,2040-01-01\n");
        Commit();
        Project.Write("orders/rules.csv", $"{Dated}api,ingress,tcp,{row}\n");
        Assert.Equal(Enumerable.Repeat("expiry", count), Sgctl($"{Diff} --json").Json.Pluck("exceptions", "kind"));
    }

    [Fact]
    public void A_row_with_a_long_variable_is_one_line_with_its_widest_range_first()
    {
        Partners(55);
        Append("shared/addresses.csv", "partners,100.0.0.0/8");
        Commit();
        Project.Write("orders/ssh.csv", "group,type,port,peer,waive\napi,in,22,${partners},exposed: Why\n");
        Project.Replace("orders/Pulumi.dev.yaml", "[rules.csv", "[ssh.csv, rules.csv");
        string[] lines = Sgctl($"{Diff} --format markdown").Output.Split('\n');
        Assert.Equal(2, lines.Count(line => line.Contains("partners")));
        Assert.Single(lines, line => line.Contains("100.0.0.0/8, 203.0.113.0/32") && line.Contains("and 51 more"));
        Assert.Equal(56, Sgctl($"{Diff} --json").Json.Each("opened").Count());

        Commit();
        Append("shared/addresses.csv", "partners,192.0.2.0/24");
        Assert.Contains("from ${partners}: 192.0.2.0/24 ", Sgctl(Diff).Output);
    }

    [Theory]
    [InlineData("${partners}", "60 of them from ${partners} at ../shared/addresses.csv:3")]
    [InlineData("${big_prefix_list_id}", "70 of them from the prefix list 'big' at Pulumi.dev.yaml:6")]
    public void A_quota_error_names_what_fills_the_group(string peer, string text)
    {
        Partners(60);
        Append("orders/Pulumi.dev.yaml", "  security-groups:prefixLists: { big: { id: pl-63a5400a, maxEntries: 70 } }");
        Append("orders/rules.csv", $"api,ingress,tcp,80,{peer}");
        Assert.Contains(text, Sgctl("check --project orders --stack dev").Expect(2).Errors);
    }

    private void Partners(int count)
    {
        var rows = Enumerable.Range(0, count).Select(host => $"partners,203.0.113.{host}/32");
        Append("shared/addresses.csv", string.Join('\n', rows));
    }

    private void Policy(string source)
    {
        Project.Write("shared/policy.csv", $"from,to,traffic,expect,reason\n{source},api,tcp/22,deny,No SSH\n");
        Append("orders/Pulumi.dev.yaml", "  security-groups:policy: [../shared/policy.csv]");
    }

    private void Lock(bool isLocked)
    {
        string peer = $$""" "billing/dev:app": { "query": "group billing/dev:app", "values": ["{{Id}}"] } """;
        string lookups = isLocked ? peer : "";
        Project.Write("orders/Pulumi.dev.lock.json", $$"""{ "version": 1, "lookups": { {{lookups}} } }""");
    }
}
