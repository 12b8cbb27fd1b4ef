using System.Text;
using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.Stacks;

public class PreviewTests : ProjectTest
{
    [Fact]
    public void The_JSON_has_the_fields_that_programs_rely_on()
    {
        Project.Stack(
            "groups: {db: {tags: {Team: data}}}",
            "group,type,port,source,name,description,ticket\ndb,in,3306,self,mysql,,"
        );
        var expected = JsonNode.Parse(
            """
            {"groups": [{"key": "db", "resource": "db", "name": "db-dev", "description": "Managed by Pulumi",
                         "tags": {"Team": "data"}, "importId": null, "vpcId": null, "protect": true, "aliases": []}],
             "rules": [{"resource": "db-ingress-tcp-3306-db", "group": "db", "direction": "ingress", "protocol": "tcp",
                        "fromPort": 3306, "toPort": 3306, "peerKind": "group", "peer": "db", "name": "mysql",
                        "description": null, "importId": null, "tags": {"Name": "mysql"}, "aliases": [],
                        "file": "rules.csv", "line": 2}],
             "diagnostics": [{"code": "SG006", "severity": "warning", "message": "",
               "file": "rules.csv", "line": 1}]}
            """
        );
        var outcome = Sgctl("preview --json").Expect();
        var actual = outcome.Json;
        actual["diagnostics"][0]["message"] = "";
        Assert.Equal(expected.ToJsonString(), actual.ToJsonString());
        Assert.Equal("", outcome.Errors);
    }

    [Fact]
    public void The_table_shows_users_text_as_text()
    {
        Project.Stack(
            "",
            "group,type,port,source,name,description\na,out,22,self,,[red]x[/]\na,in,22,self,\u001b[2Jy,"
        );
        string table = Sgctl("preview").Expect().Output;
        Assert.Matches(@"egress +│ tcp/22 \(ssh\) │ to group a \(itself\) +│ \[red\]x\[/\] +│ rules.csv:2", table);
        Assert.DoesNotContain('\u001b', table);
    }

    [Fact]
    public void Bad_input_gives_no_rules_and_exit_code_2()
    {
        Project.Stack("", Head + "a,in,tcp,22,self,\na,in,tcp,x,self,");
        var text = Sgctl("preview").Expect(2);
        Assert.Equal("", text.Output);
        Assert.StartsWith("rules.csv:3: error SG015: ", text.Errors);
        Assert.Empty(Sgctl("preview --json").Expect(2).Json.Each("rules"));
    }

    [Fact]
    public void Rule_files_can_be_read_with_no_project()
    {
        using var elsewhere = new TempFolder();
        elsewhere.Write("web.csv", "type,port,source\nin,80,${alb_sg_id}");
        Assert.Equal(
            ["web ingress tcp 80 80 sg-0123abcd"],
            Listing.Of(
                new Shell(elsewhere.Path)
                    .Sgctl("preview --rules web.csv --var alb_sg_id=sg-0123abcd --json")
                    .Expect()
                    .Json
            )
        );
    }

    [Fact]
    public void The_project_is_found_from_a_folder_inside_it()
    {
        Project.Stack("groups: {a: {}}");
        Assert.Contains(
            "1 group",
            new Shell(Directory.CreateDirectory(Project.At("x/y")).FullName).Sgctl("check").Expect().Output
        );
    }

    [Fact]
    public void Pulumis_own_values_can_be_passed_for_what_sgctl_cannot_read()
    {
        Project.Write("Pulumi.dev.yaml", "environment: [shared]");
        Project.Write(
            "config.json",
            """{"security-groups:groups": {"value": "{\"a\":{}}", "objectValue": {"a": {}}, "secret": false}}"""
        );
        Assert.Contains("SG010", Sgctl("preview").Expect().Errors);
        Assert.Equal(["a"], Sgctl("preview --config-json config.json --json").Expect().Json.Pluck("groups", "key"));
    }

    [Theory]
    [InlineData("preview --stack dve", "SG001", "did you mean 'dev'?")]
    [InlineData("preview --project nowhere", "SG034", "no Pulumi.yaml")]
    [InlineData("preview --bogus", "SG034", "sgctl preview --stack dev")]
    [InlineData("export terraform", "SG034", "--out")]
    [InlineData("preview --rules gone.csv", "SG001", "no such file")]
    public void Wrong_usage_is_a_diagnostic(string words, string code, string text) => Refuses(words, code, text);

    [Fact]
    public void The_export_does_not_overwrite_someone_elses_file()
    {
        Project.Stack("groups: {a: {}}");
        Project.Write("main.tf.json", "{}");
        Refuses("export terraform --out .", "SG001", "did not write");
    }

    [Fact]
    public void A_full_standard_output_gives_one_line()
    {
        Project.Stack("", Head + "a,out,tcp,1,self,");
        var outcome = Shell.Run("sh", "-c", $"dotnet '{Shell.Tool}' preview > /dev/full").Expect(2);
        Assert.StartsWith("error SG001: cannot write the output", Assert.Single(outcome.Errors.Trim().Split('\n')));
    }

    [Fact]
    public void Converting_warns_of_a_code_page_and_of_host_bits()
    {
        Project.Write(
            "a.json",
            Encoding.Latin1.GetBytes(
                """
                [{"GroupId": "sg-0000000a", "GroupName": "Büro", "IpPermissions": [{"IpProtocol": "-1",
                  "IpRanges": [{"CidrIp": "10.0.0.5/24"}, {"CidrIp": "10.1.0.0/24"}]}]}]
                """
            )
        );
        var json = Sgctl("convert a.json --merge --json").Expect().Json;
        Assert.Equal(["SG007", "SG115"], json.Pluck("diagnostics", "code").Order());
        Assert.EndsWith(",ingress,all,,10.0.0.0/24 10.1.0.0/24,\n", $"{json["csv"]}");
    }
}
