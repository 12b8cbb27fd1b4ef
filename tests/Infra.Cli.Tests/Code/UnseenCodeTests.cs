using Infra.Core.Model;

namespace Infra.Cli.Tests.Code;

/// <summary>Where a program cannot be described, no answer is a false one.</summary>
public sealed class UnseenCodeTests : ProgramTest
{
    private const string OldEntry = "// Mine.\nreturn await Deployment.RunAsync(Mine.Define);\n";

    [Theory]
    [InlineData("preview")]
    [InlineData("check")]
    [InlineData("reach web db tcp/22")]
    [InlineData("diff --against HEAD")]
    [InlineData("verify")]
    [InlineData("report --out report.md")]
    [InlineData("export terraform --out main.tf")]
    [InlineData("deploy --dry-run")]
    public void Every_command_names_the_line_to_change_and_builds_nothing(string command)
    {
        WriteOldProgram();
        Assert.Contains("infra/Program.cs:2: warning SG128", Sgctl(command).Errors);
        Assert.Empty(Dotnet.Calls);
    }

    [Fact]
    public void Nothing_is_denied_and_no_policy_is_said_to_hold()
    {
        Project.Write("policy.csv", "from,to,traffic,expect,reason\ninternet,db,all,deny,A\nweb,db,tcp/1,allow,B\n");
        Append(StackFile, "  security-groups:policy: [policy.csv]");
        WriteOldProgram();
        Assert.Equal(["depends", "depends"], [Verdict("internet db all"), Verdict("192.0.2.1 db tcp/22")]);
        Assert.Equal("allowed", Verdict("10.1.0.1 db tcp/5432"));
        Assert.Contains("besides what the program adds", Sgctl("check").Expect().Output);
        Sgctl("report --out report.md").Expect();
        Assert.Equal(2, Project.Read("report.md").Split("| cannot tell |").Length - 1);
    }

    [Theory]
    [InlineData(Source, "int port = 22;")]
    [InlineData("infra/ports.json", "[22]")]
    [InlineData(StackFile, "  shop:port: 22")]
    public void An_edit_that_the_program_may_read_is_not_no_change(string file, string line)
    {
        WriteOldProgram();
        Project.Write("infra/ports.json", "");
        Commit();
        Assert.Contains("the program was not edited", Sgctl("diff --against HEAD").Expect().Output);
        Append(file, line);
        Assert.Contains("cannot tell whether traffic changes", Sgctl("diff --against HEAD").Expect(1).Output);
        string review = Sgctl("diff --all --changed-since HEAD --format markdown").Output;
        Assert.Contains("Cannot tell all that changes: security-groups/dev", review);
    }

    [Fact]
    public void An_edit_of_a_project_that_the_program_refers_to_counts_too()
    {
        WriteOldProgram();
        Project.Write("infra/Infra.csproj", """<Project><ProjectReference Include="..\lib\Lib.csproj" /></Project>""");
        Project.Write("lib/Lib.csproj", "<Project />");
        Project.Write("lib/Ports.cs", "");
        Commit();
        Sgctl("diff --against HEAD").Expect();
        Append("lib/Ports.cs", "int port = 22;");
        Sgctl("diff --against HEAD").Expect(1);
    }

    [Fact]
    public void Verify_offers_no_revocation_and_passes_over_what_Pulumi_holds()
    {
        Append("rules.csv", "db,ingress,tcp,22,0.0.0.0/0,");
        Deploy();
        Project.Replace("rules.csv", "db,ingress,tcp,22,0.0.0.0/0,\n", "");
        WriteOldProgram();
        Sgctl("verify").Expect();

        Ec2.AddRule(Ec2.Groups[0], "tcp", 23, 23, "0.0.0.0/0");
        var found = Assert.Single(Sgctl("verify --json").Expect(1).Json.Each("differences"));
        Assert.Equal(("unknown", null, null), ($"{found["kind"]}", found["revoke"], found["csvRow"]));
    }

    [Fact]
    public void A_program_that_does_not_build_fails_the_review_and_closes_nothing()
    {
        Program(OpenSsh);
        Commit();
        Append(Source, "int typo = ;");
        Assert.Contains("does not build: infra/Program.cs:3: error CS1525", Sgctl("check").Expect(1).Errors);
        Assert.Equal("depends", Verdict("internet db all"));
        var json = Sgctl("diff --against HEAD --fail-on blocked --json").Expect(1).Json;
        Assert.Empty(json.Each("closed"));
    }

    [Theory]
    [InlineData(false, "infra/Program.cs:9: warning SG128: sgctl cannot tell what the program adds: it fails with", 1)]
    [InlineData(true, "it fails with no answer from aws:ec2/getAmi:getAmi", 0)]
    public void A_program_that_throws_is_broken_unless_it_lacked_an_account(bool looksUp, string text, int exitCode)
    {
        Program(OpenSsh, (run, _) =>
        {
            if (looksUp)
            {
                run.SawLookUp("aws:ec2/getAmi:getAmi");
            }

            run.Failed(
                "Running program 'Infra.dll' failed with an unhandled exception:\nSystem.Exception: No\n"
                    + $"   at void Mine.Define() in {Project.At(Source)}:line 9"
            );
        });
        Assert.Contains(text, Sgctl("check").Expect(exitCode).Errors);
        Assert.Equal(["allowed", "depends"], [Verdict("192.0.2.1 db tcp/22"), Verdict("192.0.2.1 db tcp/23")]);
    }

    [Theory]
    [InlineData(false, "denied")]
    [InlineData(true, "depends")]
    public void A_look_up_can_decide_the_rules_only_of_a_program_that_awaits(bool isAsync, string verdict)
    {
        Program(_ => { }, (run, _) =>
        {
            run.IsAsync = isAsync;
            run.SawLookUp("aws:ec2/getSubnets:getSubnets");
        });
        Assert.Equal(verdict, Verdict("internet db all"));
    }

    [Theory]
    [InlineData("db-id", "depends")]
    [InlineData("", "depends")]
    [InlineData("other-id", "denied")]
    public void A_rule_resource_of_its_own_counts_unless_it_is_in_another_group(string groupId, string verdict)
    {
        Program(_ => { }, (run, set) =>
        {
            set.GroupIds["db"] = "db-id";
            var inputs = new Dictionary<string, object> { ["securityGroupId"] = groupId == "" ? null : groupId };
            run.SawResource("aws:vpc/securityGroupIngressRule:SecurityGroupIngressRule", "ssh", inputs);
        });
        Assert.Equal(verdict, Verdict("internet db all"));
    }

    [Fact]
    public void An_answer_of_newer_libraries_is_not_half_read()
    {
        Program(spec => spec.Group("db").AllowTo(Peer.AnyIpv4, Service.All));
        Project.Replace("infra/dev.json", "\"Prefix\"", "\"Future\":1,\"Prefix\"");
        Assert.Contains("'sgctl init --upgrade'", Sgctl("check").Expect().Errors);
    }

    [Fact]
    public void An_upgrade_names_the_line_to_change()
    {
        Sgctl("init shop").Expect();
        Project.Write($"shop/{Source}", OldEntry);
        Assert.Contains("infra/Program.cs:2: warning SG128: write Stack", Sgctl("init shop --upgrade").Expect().Errors);
    }

    private void WriteOldProgram()
    {
        Program(_ => { });
        Project.Write(Source, OldEntry);
    }
}
