using Infra.Core.Code;
using Infra.Core.Model;
using Infra.Core.Spec;

namespace Infra.Cli.Tests.Code;

/// <summary>The commands answer for the rules of a program that describes itself.</summary>
public sealed class DescribedCodeTests : ProgramTest
{
    [Theory]
    [InlineData("preview")]
    [InlineData("check")]
    [InlineData("reach internet db all")]
    [InlineData("diff --against HEAD")]
    [InlineData("diff --all --changed-since HEAD --format markdown")]
    public void An_answer_has_the_file_and_line(string command)
    {
        Program(OpenSsh);
        var outcome = Sgctl(command);
        Assert.Contains("infra/Program.cs:7", outcome.Output + outcome.Errors);
        Assert.DoesNotContain("SG128", outcome.Errors);
    }

    [Fact]
    public void Verify_takes_a_rule_in_code_for_one_of_the_stack()
    {
        Deploy();
        Program(OpenSsh);
        Assert.Equal(["missing"], Sgctl("verify --json").Expect(1).Json.Pluck("differences", "kind"));
        Ec2.AddRule(Ec2.Groups.Single(group => group.Name == "db-dev"), "tcp", 22, 22, "0.0.0.0/0");
        Assert.Contains("2 groups and 5 rules.", Sgctl("verify").Expect().Output);
    }

    [Fact]
    public void A_rule_that_moves_from_a_row_into_code_is_no_change()
    {
        Project.Replace("rules.csv", "db,ingress,tcp,5432,10.1.0.0/16,\n", "");
        Program(spec => spec.Group("db").AllowFrom(Peer.Range("10.1.0.0/16"), Service.Tcp(5432)));
        Assert.Contains("No change in traffic. Rules: 0 created, 0", Sgctl("diff --against HEAD").Expect().Output);
    }

    [Fact]
    public void Each_source_is_built_once_and_the_program_gets_no_credentials()
    {
        Program(OpenSsh);
        Commit();
        Program(_ => { });
        Assert.Equal(["tcp/22"], Sgctl("diff --against HEAD --json").Json.Pluck("closed", "traffic"));
        Sgctl("diff --against HEAD");
        Sgctl("check --all");
        var (builds, runs) = (Dotnet.Calls.Count(IsBuild), Dotnet.Calls.Where(call => !IsBuild(call)).ToList());
        Assert.Equal((2, 5), (builds, runs.Count));
        Assert.All(runs, call => Assert.EndsWith(".dll ", call));
    }

    [Theory]
    [InlineData("using Infra.Components;\n\nreturn await Pulumi.Deployment.RunAsync(StackProgram.Run);\n")]
    [InlineData("")]
    public void A_starter_is_never_built(string earlier)
    {
        Sgctl("init shop").Expect();
        if (earlier != "")
        {
            File.Delete(Project.At("shop/infra/Network.cs"));
            Project.Write($"shop/{Source}", earlier);
        }

        Assert.Equal("denied", Verdict("internet db all --project shop --stack dev"));
        Assert.Empty(Dotnet.Calls);
    }

    [Fact]
    public void A_program_needs_no_settings_of_ours_and_may_have_its_own()
    {
        Project.Write("Pulumi.yaml", "name: shop\nruntime: dotnet\n");
        Project.Write(StackFile, "config:\n  shop:instanceType: t3.micro\n");
        Program(spec => spec.Group("web").AllowTo(Peer.AnyIpv4, Service.All));
        Assert.Equal("shop/dev: 1 group and 1 rule, with 0 warnings.\n", Sgctl("check --all").Expect().Output);
    }

    [Fact]
    public void What_the_program_changes_in_the_settings_holds()
    {
        Project.Write("more.csv", Head + "web,ingress,tcp,80,${office},\n");
        Append(StackFile, "  security-groups:variables: { office: [192.0.2.0/24] }");
        Program(spec =>
        {
            spec.RuleFiles[0] = "more.csv";
            spec.Variables["office"] = ["198.51.100.0/24"];
            spec.Groups.Add(new GroupSpec("web") { Name = "site" });
            spec.PrefixLists.Add(new("vpn", [new("10.8.0.0/16")]));
            spec.ProtectGroups = false;
        });
        var json = Sgctl("preview --json").Expect().Json;
        Assert.Equal(["web-ingress-tcp-80-198.51.100.0/24"], json.Pluck("rules", "resource"));
        Assert.Equal(["site", "false"], [.. json.Pluck("groups", "name"), .. json.Pluck("groups", "protect")]);
        Assert.Single(json.Each("prefixLists"));
    }

    [Fact]
    public void Two_sets_are_one_stack_under_their_resource_names()
    {
        Program(_ => { }, (run, _) =>
        {
            var second = new StackSpec("dev", Project.At("infra")) { Groups = { new("db") { Name = "admin" } } };
            second.Group("db").AllowFrom(second.Group("db"), Service.Tcp(22));
            run.Add(second, "admin-");
        });
        Assert.Contains("admin-db-ingress-tcp-22-db", Sgctl("preview --json").Json.Pluck("rules", "resource"));
        Assert.Equal(["allowed", "denied"], [Verdict("admin-db admin-db tcp/22"), Verdict("db admin-db tcp/22")]);
    }

    [Theory]
    [InlineData("10.0.1.0/24", "10.0.1.0/24", "No change in traffic")]
    [InlineData("10.0.1.0/24", "10.0.2.0/24", "Traffic is opened and closed")]
    [InlineData("one-id", "one-id", "No change in traffic")]
    [InlineData("one-id", "other-id", "cannot tell whether traffic changes")]
    [InlineData("", "", "cannot tell whether traffic changes")]
    public void An_output_is_compared_by_its_value_or_by_where_it_comes_from(string before, string after, string text)
    {
        WithOutput(before);
        Commit();
        WithOutput(after);
        Append(Source, "int edited;");
        Assert.Contains(text, Sgctl("diff --against HEAD").Output);
    }

    [Theory]
    [InlineData("10.0.1.0/24", "denied", 0, "")]
    [InlineData("0.0.0.0/0", "allowed", 1, "SG210")]
    [InlineData("", "depends", 0, "SG213")]
    public void Reach_and_the_policy_go_by_an_outputs_value(string value, string verdict, int exitCode, string code)
    {
        Project.Write("policy.csv", "from,to,traffic,expect,reason\ninternet,db,all,deny,Private\n");
        Append(StackFile, "  security-groups:policy: [policy.csv]");
        WithOutput(value);
        Assert.Equal(verdict, Verdict("internet db all"));
        Assert.Equal(code, string.Concat(Sgctl("check --json").Expect(exitCode).Json.Pluck("diagnostics", "code")));
    }

    [Fact]
    public void The_groups_of_a_supplied_VPC_are_those_in_the_state_and_never_namesakes()
    {
        Deploy();
        Program(spec => spec.Vpc = VpcSpec.Supplied);
        Sgctl("verify").Expect();
        Pulumi.Stacks.Clear();
        Assert.Contains("only Pulumi's state tells which group it is", Sgctl("verify").Expect(2).Errors);
    }

    [Fact]
    public void A_command_with_credentials_runs_no_other_projects_code()
    {
        Project.Write("other/Pulumi.yaml", "name: other\nruntime: dotnet\n");
        Project.Write("other/Pulumi.dev.yaml", "config:\n  aws:region: us-east-1\n");
        static void Other(MockRun run)
        {
            var spec = run.LoadSpec();
            spec.Group("app").AllowTo(Peer.InStack("security-groups:db"), Service.Tcp(5432));
            run.Add(spec, "");
        }

        ScriptedProgram.Write(Project, Other, "other");
        Append("rules.csv", "db,ingress,tcp,5432,other:app,");
        Sgctl("verify");
        Assert.Equal("other/dev", $"{Sgctl("deploy --yes --json").Expect(1).Json["waitsFor"][0]}");
        Assert.Empty(Dotnet.Calls);
        Assert.Equal("allowed", Verdict("other:app db tcp/5432"));
    }

    [Fact]
    public void Under_the_engine_a_program_never_just_describes_itself() =>
        Assert.Null(MockRun.Requested(name => name is "SGCTL_DESCRIBE" or "PULUMI_MONITOR" ? "set" : null));

    private static bool IsBuild(string call) => call.StartsWith("build", StringComparison.Ordinal);

    private void WithOutput(string value) =>
        Program(
            spec =>
            {
                spec.DeferredVariables["backup"] = PeerKind.Ipv4;
                spec.Group("db").AllowFrom(Peer.FromVariable("backup"), Service.Tcp(8080));
            },
            (_, set) => set.Values["backup"] = value == "" ? null : value
        );
}
