namespace Infra.Cli.Tests.Stacks;

public sealed class VariableFileTests : ProjectTest
{
    private const string Addresses =
        "name,value,description\noffice,198.51.100.0/24,Main\noffice,203.0.113.0/28,\nstaff,${office},\n";

    public VariableFileTests()
    {
        Project.Write("shared/addresses.csv", Addresses);
        Project.Stack("variableFiles: [shared/*.csv]", Head + "web,ingress,tcp,22,${staff},\n");
    }

    [Fact]
    public void A_repeated_name_is_a_list() => Assert.Equal(["198.51.100.0/24", "203.0.113.0/28"], Peers());

    [Fact]
    public void A_description_that_starts_with_a_hash_does_not_hide_its_row()
    {
        Project.Write("shared/addresses.csv", "description,name,value\n#12,staff,10.0.0.0/8\n# a comment\n");
        Refuses("check", "SG003", "'#12' may start a comment or be a value");
    }

    [Fact]
    public void The_stacks_own_variable_wins_and_both_places_are_named()
    {
        Project.Stack("variableFiles: [shared/*.csv]\nvariables: { office: 10.0.0.0/8 }\nruleFiles: [rules.csv]");
        Assert.Equal(["10.0.0.0/8"], Peers());
        Assert.Matches(@"at Pulumi.dev.yaml:\d+ wins over the one at shared/addresses.csv:2", Sgctl("check").Errors);
    }

    [Theory]
    [InlineData("name,value\noffice,10.0.0.0/8\n", "${office} is also at shared/addresses.csv:2")]
    [InlineData("name,value\nvpn,10.0.0.0/8\nVPN.,10.1.0.0/16\n", "'VPN.' is nearly 'vpn' at shared/more.csv:2")]
    [InlineData("name,value\nvpn,\n", "'vpn' has no value here")]
    [InlineData("name,value\nvpn,10.0.0.0/8\n,10.1.0.0/16\n", "the row has no name")]
    [InlineData("name,value,env\nvpn,10.0.0.0/8,prod\n", "the column 'env' is not read")]
    [InlineData("name,value,status\nvpn,10.0.0.0/8,removed\n", "the column 'status' is not read")]
    [InlineData("name,cidr\nvpn,10.0.0.0/8\n", "has the columns name,value,description")]
    public void A_file_that_leaves_a_doubt_is_refused(string text, string message)
    {
        Project.Write("shared/more.csv", text);
        Refuses("check", "SG021", message);
    }

    [Theory]
    [InlineData("name,value,active\nvpn,10.0.0.0/8,no\n", "error SG")]
    [InlineData("name,value,approved\nvpn,10.0.0.0/8,x\nvpn,10.1.0.0/16,\n", "error SG")]
    [InlineData("name,value,note\nvpn,10.0.0.0/8,revoked\n", "but every row is deployed")]
    [InlineData("name,value,description\nweb,80,443\n", "put the whole list in double quotes")]
    [InlineData("name,value,note\nvpn,10.0.0.0/8,10.1.0.0/16\n", "holds the peer '10.1.0.0/16'")]
    public void It_gets_the_screens_of_a_rule_file(string text, string message)
    {
        Project.Write("shared/more.csv", text);
        Assert.Contains(message, Sgctl("check").Errors);
    }

    [Fact]
    public void A_file_with_no_rows_is_named_as_the_cause()
    {
        Project.Write("shared/addresses.csv", "name,value\n");
        Assert.Contains("shared/addresses.csv has no rows", Sgctl("check").Expect(2).Errors);
    }

    [Fact]
    public void A_missing_file_is_one_error()
    {
        Project.Stack("variableFiles: [shared/nothing.csv]");
        Refuses("check", "SG001", "no file of variables matches");
    }

    [Fact]
    public void Variables_of_the_project_that_a_stack_drops_are_named()
    {
        Project.Write(
            "Pulumi.yaml",
            Project.Read("Pulumi.yaml") + "config:\n  variables:\n    value: { vpn: 10.0.0.0/8, staff: 10.1.0.0/16 }\n"
        );
        Project.Stack("variables: { staff: 10.2.0.0/16 }");
        Assert.Contains("not get ${vpn}: keep shared values in a file under 'variableFiles'", Sgctl("check").Errors);
    }

    private string[] Peers() =>
        [.. Sgctl("preview --json").Expect().Json.Each("rules").Select(rule => $"{rule["peer"]}")];
}
