using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Add;

public class AddTests : ProjectTest
{
    public AddTests() => Project.Stack("ruleFiles: [own.csv] # ours");

    private string[] Rules =>
        [
            .. Listing
                .Of(Sgctl("preview --json").Expect().Json)
                .Where(rule => !rule.StartsWith("own", StringComparison.Ordinal)),
        ];

    private Outcome Add(string name, string text, string options = "")
    {
        Project.Write("own.csv", Head + "own,egress,tcp,1,self,\n");
        Project.Write(name, text);
        return Sgctl($"add {name} {options}".Trim());
    }

    [Fact]
    public void With_no_terminal_it_prints_the_questions_and_takes_the_answers_as_options()
    {
        const string Text =
            "Source,Target,Richtung,Port,Ticket,Status\n10.0.0.0/8,edge,ein,443,T-1,Approved\n0.0.0.0/0,Old "
            + "Ledger,aus,ntp,T-2,Approved\n";
        Assert.Contains("What is 'Richtung'?", Add("in.csv", Text).Expect(2).Output);
        Assert.Contains(
            "--value Richtung=aus=VALUE",
            Add("in.csv", Text, "--yes --column Richtung=type").Expect(2).Output
        );
        Assert.DoesNotContain("in.csv", Project.Read("Pulumi.dev.yaml"));
        Add("in.csv", Text, "--yes --column Richtung=type --value Richtung=ein=ingress --value Richtung=aus=egress")
            .Expect();
        Assert.Equal(["edge ingress tcp 443 443 10.0.0.0/8", "old-ledger egress udp 123 123 0.0.0.0/0"], Rules);
        Assert.Contains("# ours", Project.Read("Pulumi.dev.yaml"));

        // The entry is strict: it leaves out a row of another status, and notices a new column.
        Project.Write("in.csv", Text + "0.0.0.0/0,edge,ein,22,T-3,Abgelehnt\n");
        Assert.Equal(2, Rules.Length);
        Project.Replace("in.csv", "Status\n", "Status,Note\n");
        Refuses("check", "SG005", "strict");
        Sgctl("add in.csv --yes").Expect();
        Assert.Single(Regex.Matches(Project.Read("Pulumi.dev.yaml"), "in.csv"));
    }

    [Theory]
    [InlineData("egress-flag-beside-source/rules.csv", "", "shop egress -1 - - 0.0.0.0/0")]
    [InlineData("target-column-ignored/requests.csv", "", "ledger ingress tcp 5432 5432 10.4.1.0/24")]
    [InlineData(
        "prefixed-headers-advice/rules.csv",
        "--column name=group --column id=ignore",
        "shop ingress tcp 8000 8100 10.4.0.0/16"
    )]
    [InlineData("outbound-header-advised-ingress/rules.csv", "--set type=egress", "build egress -1 - - 0.0.0.0/0")]
    [InlineData("change-column-says-remove/rules.csv", "--where Change=add", "web egress -1 - - 0.0.0.0/0")]
    [InlineData(
        "acl-advised-as-group/net.tfvars",
        "--column nacl_ingress=ignore",
        "net ingress tcp 443 443 10.4.0.0/16"
    )]
    [InlineData(
        "group-key-ignore-hits-rules/groups.tfvars",
        "--column group.type=ignore",
        "shop egress -1 - - 0.0.0.0/0"
    )]
    [InlineData("one-rule-as-variables/ledger.tfvars", "", "ledger ingress tcp 5432 5432 198.51.100.7/32")]
    [InlineData("with-self-takes-set-peer/mesh.tfvars", "", "mesh ingress -1 - - mesh")]
    public void A_file_that_was_misread_takes_at_most_two_answers(string path, string answer, string rule)
    {
        Add(
                Path.GetFileName(path),
                File.ReadAllText(Checkout.Fixture($"cases/reading/{path}")),
                $"--yes {answer}".Trim()
            )
            .Expect();
        Assert.Contains(rule, Rules);
    }

    [Fact]
    public void Each_variable_can_go_to_its_own_group()
    {
        string text = File.ReadAllText(Checkout.Fixture("cases/reading/plain-and-named-variable/shop.tfvars"));
        Assert.Contains("What is 'db_ingress_rules'?", Add("shop.tfvars", text, "--yes").Expect(2).Output);
        Sgctl("add shop.tfvars --yes --column", "db_ingress_rules=rules of db").Expect();
        Assert.Equal(
            [
                "db ingress tcp 3306 3306 10.4.1.0/24",
                "shop egress -1 - - 0.0.0.0/0",
                "shop ingress tcp 443 443 0.0.0.0/0",
            ],
            Rules
        );
    }
}
