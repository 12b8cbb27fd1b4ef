using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Add;

/// <summary>What <c>add --yes</c> asks where a guess could change who reaches what.</summary>
public sealed class AddQuestionTests : ProjectTest
{
    private const string Table = "group,type,protocol,port,peer",
        Rule = """{ type = "ingress", port = 443, protocol = "tcp", cidr_blocks = ["10.4.0.0/16"] }""";

    public static TheoryData<string> Files =>
        [
            .. from kind in new[] { "add", "reading", "harmless", "files" }
            from path in Directory.GetFiles(Checkout.Fixture($"cases/{kind}"), "*", SearchOption.AllDirectories)
            where Regex.IsMatch(Path.GetFileName(path), @"^(?!Pulumi).*\.(csv|tfvars|ya?ml|json|xlsx)$")
            select Path.GetRelativePath(Checkout.Fixture("cases"), path),
        ];

    [Theory]
    [InlineData("declared-name-ignored", "", "", "kiosk")]
    [InlineData("empty-config", "", "", "kiosk")]
    [InlineData("same-file-name-in-two-adds", "", "", "ledger terraform")]
    [InlineData("direction-not-asked", "What gives the direction?", "--set type=ingress", "kiosk")]
    [InlineData("filter-guessed-from-one-row", "some rows may not be meant", "--column env=ignore", "web web")]
    [InlineData("joins-a-group-of-another-file", "'web' has rules from config/rules.csv", "--join", "db web web web")]
    [InlineData("joins-a-group-of-another-file", "'web' has rules", "--value group=web=shop", "db shop web web")]
    [InlineData("key-that-names-a-declared-group", "names a group", "--column attach_to=group", "billing billing")]
    [InlineData("name-key-not-asked", "Which key holds a group's name?", "--column label=group", "kiosk ledger")]
    [InlineData("yes-and-no-in-another-language", "'Freigabe' splits the rows", "--where Freigabe=ja", "web web")]
    [InlineData("absent-group-advised-ignore", "says 'absent'", "--where state=present", "kiosk")]
    [InlineData("counter-beside-a-rule-list", "", "", "kiosk kiosk")]
    [InlineData("key-named-like-a-variable", "", "", "kiosk kiosk ledger")]
    [InlineData("numbered-groups-not-asked", "", "", "kiosk ledger")]
    [InlineData("path-end-becomes-group", "", "", "kiosk")]
    [InlineData("right-answer-not-offered", "What is 'tiers'?", "--column tiers=group", "kiosk kiosk ledger")]
    public void A_case_is_read_rightly_or_asked_about(string name, string question, string answer, string groups)
    {
        Project.CopyFrom(Checkout.Fixture($"cases/add/{name}"));
        string command = Project.Read("expected.txt").Split('\n')[0]["$ sgctl ".Length..];
        if (question != "")
        {
            Assert.Contains(question, $"{Assert.Single(Questions(Sgctl($"{command} --json").Expect(2)))["question"]}");
        }

        Sgctl($"{command} {answer}".Trim()).Expect();
        Assert.Equal(groups, string.Join(' ', Listing.Sorted(Sgctl("preview --json").Json.Pluck("rules", "group"))));
    }

    [Theory]
    [InlineData(
        "a.csv",
        Table + "\nweb,in,tcp,22,office\n",
        "What does 'office' under 'peer'",
        "--value peer=office=10.0.0.0/8"
    )]
    [InlineData(
        "a.csv",
        "type,source,destination,port\nin,10.0.0.0/8,a,1\nin,a,b,2\n",
        "both ends",
        "--column destination=group"
    )]
    [InlineData(
        "a.csv",
        "type,source,destination,port\nin,10.0.0.0/8,b,1\nout,b,c,2\n",
        "both ends",
        "--column type=ignore"
    )]
    [InlineData("a.csv", Table + ",ok\nweb,in,tcp,1,self,x\nweb,in,tcp,2,self,\n", "splits the rows", "--where ok=x")]
    [InlineData(
        "a.csv",
        "type,port,peer,host,tier\nin,1,self,a,c\nin,2,self,a,c\nin,3,self,b,d\nin,4,self,b,d\n",
        "'host', 'tier' could give the group",
        "--column host=group --column tier=ignore"
    )]
    [InlineData(
        "a.tfvars",
        $"rules = [{Rule}]\nacl_a = [{Rule}]\nacl_b = [{Rule}]\n",
        "What are they?",
        "--column acl_a=ignore --column acl_b=ignore"
    )]
    [InlineData(
        "a.tfvars",
        $"ingress = [{Rule}]\ndefault_sg_ingress = [{Rule}]\n",
        "different groups",
        "--column default_sg_ingress=ignore"
    )]
    [InlineData(
        "a.yml",
        "- t:\n  - { x: 1, a.b: { name: k, ingress: [{ port: 1, cidr: 10.0.0.0/8 }] } }\n",
        "Where do the rules stand?",
        "--select [0].t[0].a.b"
    )]
    [InlineData(
        "a.tfvars",
        $"web_rules = [{Rule}]\nrules_db = [{Rule}]\n",
        "Are they rules of web, rules of db?",
        "--column 'web_rules=rules of web' --column 'rules_db=rules of db'"
    )]
    [InlineData(
        "a.tfvars",
        $"sgs = {{ a = {{ region = 1, zone = 2, rules = [{Rule}] }} }}\n",
        "'region', 'zone' are no keys of a group",
        "--column region=ignore --column zone=ignore"
    )]
    [InlineData("a.tfvars", $"rules = [{Rule}]\nports_open = [22]\n", "lists ports", "--column ports_open=ignore")]
    [InlineData("a.tfvars", "ingress_ports = [22, 80]\n", "What gives the peer?", "--set peer=10.0.0.0/8")]
    [InlineData("sg.csv", "type,protocol,port,peer\nin,tcp,22,self\n", "What gives the group?", "--set group=web")]
    [InlineData("a.csv", Table + "\nweb,in,tcp,80/80,self\n", "What does '80/80'", "--value port=80/80=80")]
    [InlineData("a.csv", Table + "\nweb,in,gre,-1/-1,self\n", "What does '-1/-1'", "--value port=-1/-1=all")]
    [InlineData("a.csv", "type,port,peer\nin,till,self\n", "What does 'till'", "--value port=till=8443")]
    [InlineData("a.tfvars", "ingress = [{ cidr = \"10.0.0.0/8\" }]\n", "What gives the port?", "--set port=22")]
    [InlineData("a.tfvars", $"rules = [{Rule}]\nstate = \"absent\"\n", "not wanted", "--column state=ignore")]
    [InlineData("a.tfvars", $"rules = [{Rule}]\na = {{ b = {{ c = [{Rule}] }} }}", "nested paths", "--column a=ignore")]
    public void One_question_has_an_answer_that_works(string file, string text, string question, string answer)
    {
        Project.Write(file, text);
        Assert.Contains(question, $"{Assert.Single(Questions(Sgctl($"add {file} --yes --json")))["question"]}");
        Sgctl($"add {file} --yes", [.. Arguments(answer)]).Expect();
    }

    [Theory]
    [InlineData("vpc_name", "a")]
    [InlineData("log_group_name", "a")]
    [InlineData("sgname", "mine")]
    [InlineData("app_sg_name", "mine")]
    public void Only_a_name_of_the_group_gives_its_key(string variable, string key)
    {
        Project.Write("a.tfvars", $"{variable} = \"mine\"\nrules = [{Rule}]\n");
        Assert.Equal([key], Sgctl("add a.tfvars --yes --json").Expect().Json.Pluck("rules", "group"));
    }

    [Fact]
    public void Names_that_can_be_no_keys_get_the_same_key_as_groups_and_as_peers()
    {
        Project.Write("a.csv", Table + "\nsg-web,in,tcp,1,App tier\nApp tier,in,tcp,2,SG-web\n");
        Assert.Equal(
            ["app-tier-ingress-tcp-2-web", "web-ingress-tcp-1-app-tier"],
            Sgctl("add a.csv --yes --json").Expect().Json.Pluck("rules", "resource")
        );
    }

    [Fact]
    public void Rules_with_no_keys_are_refused_with_a_way_out()
    {
        Project.Write("a.tfvars", """ingress_rules = [[443, 443, "tcp", ["10.0.0.0/8"]]]""");
        Assert.Contains("'sgctl adopt --terraform-dir DIR'", Sgctl("add a.tfvars --yes").Expect(2).Errors);
    }

    [Fact]
    public void One_blank_among_many_approved_rows_is_a_question()
    {
        var rows = Enumerable.Range(1, 420).Select(i => $"g{i % 9},in,tcp,{i},self,{(i == 400 ? "" : "approved")}\n");
        Project.Write("a.csv", $"{Table},status\n{string.Concat(rows)}");
        Assert.Contains("some rows may not be meant", $"{Assert.Single(Questions(Sgctl("add a.csv --yes --json")))}");
    }

    [Fact]
    public void The_sample_of_a_new_project_leaves_unless_the_stack_exists()
    {
        Sgctl("init new").Expect();
        Project.Write("new/mine.csv", Table + "\nweb,in,tcp,8080,10.4.0.0/16\n");
        Assert.Contains("no longer reads the sample", Sgctl("add new/mine.csv --project new -s dev --yes").Errors);
        Assert.Single(Sgctl("preview --project new -s dev --json").Json.Each("rules"));
        Project.Write("new/Pulumi.prod.yaml", "encryptionsalt: v1\n" + Project.Read("new/Pulumi.prod.yaml"));
        Assert.Contains("'web' has rules", Sgctl("add new/mine.csv --project new -s prod --yes").Expect(2).Output);
        Assert.Contains("443", Sgctl("add new/mine.csv --project new -s prod --yes --join").Expect().Output);
    }

    // A file may still have a mistake in a row. An answer must be taken, and settle its question.
    [Theory]
    [MemberData(nameof(Files))]
    public void Every_answer_that_is_offered_is_taken(string name)
    {
        string file = Path.GetFileName(name);
        Project.Write(file, File.ReadAllBytes(Checkout.Fixture($"cases/{name}")));
        var guessed = Sgctl("preview --json --rules", file);
        List<string> answers = [];
        var asked = new HashSet<string>();
        Outcome outcome;
        while (Questions(outcome = Sgctl("add --yes --json", [file, .. answers])) is [var question, ..])
        {
            Assert.True(asked.Add($"{question["question"]}"), $"{question} after {string.Join(' ', answers)}");
            answers.AddRange(Answer($"{question["answerWith"]}"));
        }

        Assert.DoesNotMatch("SG034|'(select|columns|values|set)' (names '|gives|cannot)", outcome.Output);

        // The strict entry allows what the guesses did.
        if (answers.Count == 0 && (guessed.ExitCode, outcome.ExitCode) == (0, 0))
        {
            static IEnumerable<string> Traffic(Outcome read) =>
                read.Json.Each("rules")
                    .Select(rule => $"{rule["direction"]} {rule["protocol"]} {rule["fromPort"]} {rule["toPort"]}")
                    .Order();
            Assert.Equal(Traffic(guessed), Traffic(outcome));
        }
    }

    private static string[] Answer(string offer)
    {
        if (Regex.Match(offer, "^--value (\\w*port\\w*=.*)=VALUE") is { Success: true } port)
        {
            return ["--value", $"{port.Groups[1]}=443"];
        }

        if (Regex.Match(offer, "--set (\\w+)=VALUE") is { Success: true } set)
        {
            string value = set.Groups[1].Value switch
            {
                "type" => "ingress",
                "peer" => "10.0.0.0/8",
                "port" => "443",
                "protocol" => "udp",
                _ => "web",
            };
            return ["--set", $"{set.Groups[1]}={value}"];
        }

        return
        [
            .. Arguments(offer.Split(", or")[0])
                .Select(word => word.Replace("=VALUE", "=tcp"))
                .Select(word => Regex.Replace(word, "=(FIELD|rules of KEY)$", "=ignore")),
        ];
    }

    private static IEnumerable<string> Arguments(string line) =>
        Regex.Matches(line, @"('[^']*'|\S)+").Select(word => word.Value.Replace("'", ""));

    private static List<JsonNode> Questions(Outcome outcome) => [.. outcome.Json.Each("questions")];
}
