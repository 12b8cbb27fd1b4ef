using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.Add;

/// <summary><c>add</c> drops nothing that stands beside the rules, and deploys no group that is not wanted.</summary>
public sealed class AddDetailTests : ProjectTest
{
    private const string Vpc = "vpc-0123456789abcdef0",
        Peer = "sg-0123456789abcdef0",
        Rule = """{ type = "ingress", port = 443, protocol = "tcp", cidr_blocks = ["10.4.0.0/16"] }""",
        Declared = $"sg_name = \"Kiosk\"\ndescription = \"Tills\"\nvpc_id = \"{Vpc}\"\nrules = [{Rule}]\n";

    private string Groups =>
        string.Join(
            "; ",
            from one in Preview().Each("groups")
            select $"{one["key"]}, {one["name"]}, {one["description"]}, {one["vpcId"]}".TrimEnd(',', ' ')
        );

    [Theory]
    [InlineData("a.tfvars", Declared, "", $"kiosk, Kiosk, Tills, {Vpc}")]
    [InlineData("a.tfvars", Declared, "--column vpc_id=ignore --set group=k", "k, Kiosk, Tills")]
    [InlineData(
        "a.csv",
        $"group,GroupDescription,VpcId,type,port,peer\nweb,Web,{Vpc},in,1,self\ndb,Data,{Vpc},in,2,web\n",
        "",
        $"db, db-dev, Data, {Vpc}; web, web-dev, Web, {Vpc}"
    )]
    [InlineData(
        "a.tfvars",
        $"web_sg_name = \"W\"\ndb_sg_description = \"D\"\nweb_rules = [{Rule}]\ndb_rules = [{Rule}]\n",
        "--column|web_rules=rules of web|--column|db_rules=rules of db",
        "db, db-dev, D; web, W, Managed by Pulumi"
    )]
    [InlineData(
        "a.yml",
        "tiers: { web: { description: Web } }\nrules: [{ group: web, type: ingress, port: 1, peer: self }]\n",
        "",
        "web, web-dev, Web"
    )]
    public void A_new_group_gets_its_declared_name_description_and_VPC(
        string file,
        string text,
        string answers,
        string groups
    )
    {
        Project.Write(file, text);
        char separator = answers.Contains('|') ? '|' : ' ';
        Sgctl($"add {file} --yes", answers.Split(separator, StringSplitOptions.RemoveEmptyEntries)).Expect();
        Assert.Equal(groups, Groups);
    }

    [Fact]
    public void A_VPC_other_than_the_stacks_is_a_question()
    {
        Project.Stack("vpc: { cidr: 10.0.0.0/16 }");
        Project.Write("a.tfvars", Declared);
        Assert.Contains("--column 'vpc_id=vpc of group', or", Sgctl("add a.tfvars --yes").Expect(2).Output);
        Sgctl("add a.tfvars --yes --column", "vpc_id=vpc of group").Expect();
        Assert.EndsWith(Vpc, Groups);
    }

    [Theory]
    [InlineData("kiosk.tfvars")]
    [InlineData("{ path: kiosk.tfvars, columns: { var.sg_name: name, var.description: description } }")]
    public void A_group_that_the_stack_has_keeps_its_name(string entry)
    {
        Project.Write("kiosk.tfvars", Declared);
        Project.Stack($"ruleFiles:\n  - {entry}");
        Assert.Equal("kiosk, kiosk-dev, Managed by Pulumi", Groups);
        Sgctl("add kiosk.tfvars --yes --column var.sg_name=ignore --column var.description=ignore").Expect();
        Assert.Equal("kiosk, kiosk-dev, Managed by Pulumi", Groups);
    }

    [Theory]
    [InlineData("source_account")]
    [InlineData("Konto")]
    public void A_column_with_the_peers_account_is_taken(string header)
    {
        Project.Write("a.csv", $"type,port,peer,{header}\nin,1,{Peer},111122223333\nin,2,10.0.0.0/8,\n");
        Sgctl("add a.csv --yes").Expect();
        Assert.Equal([$"111122223333/{Peer}", "10.0.0.0/8"], Preview().Pluck("rules", "peer"));
    }

    [Fact]
    public void The_advised_answer_leaves_out_the_absent_group_and_no_other()
    {
        const string Rules = "ingress: [{ port: 1, cidr: 10.0.0.0/8 }]";
        Project.Write(
            "a.yml",
            $"sgs:\n  a: {{ state: present, {Rules} }}\n  b: {{ state: absent, {Rules} }}\n  c: {{ {Rules} }}\n"
        );
        string answer = Assert.Single(Sgctl("add a.yml --yes --json").Expect(2).Json.Pluck("questions", "answerWith"));
        Assert.Contains("'state' says 'absent'", Sgctl("add a.yml --yes --dry-run --column state=ignore").Errors);
        Sgctl($"add a.yml --yes {answer}").Expect();
        Assert.Equal(["a", "c"], Preview().Pluck("groups", "key"));
    }

    [Fact]
    public void Rules_outside_the_selected_path_are_asked_about_until_each_is_taken_or_ignored()
    {
        Project.CopyFrom(Checkout.Fixture("cases/reading/select-drops-other-rules"));
        const string Add = "add net.tfvars --yes --select";
        Assert.Contains("--select 'links'", Sgctl($"{Add} estate.firewalls").Expect(2).Output);
        Sgctl($"{Add} estate.firewalls --column var.links=ignore").Expect();
        Sgctl($"{Add} links --join").Expect();
        Assert.Equal(3, Preview().Each("rules").Count());
        Assert.DoesNotContain("leaves out", Sgctl("check").Errors);
    }

    [Fact]
    public void A_mapped_key_that_only_another_part_of_the_file_has_is_reported()
    {
        Project.Write("a.tfvars", $"dev = [{Rule}]\nprod = [{{ puerto = 1 }}]\n");
        Project.Stack("ruleFiles: [{ path: a.tfvars, select: dev, columns: { puerto: port } }]");
        Assert.Contains("'puerto', which is not in the selected part", Sgctl("check").Expect().Errors);
    }

    [Theory]
    [InlineData("- hosts: all\n  tasks: [{ ec2_group: { name: a, rules: [] } }]\n", "an Ansible playbook")]
    [InlineData("- amazon.aws.ec2_security_group: { name: a, rules: [] }\n", "an Ansible playbook")]
    [InlineData("apiVersion: v1\nkind: Group\nspec: { groupName: a }\n", "a Kubernetes manifest")]
    [InlineData("apiVersion: v1\nkind: Group\n---\napiVersion: v1\nkind: Rule\n", "a Kubernetes manifest")]
    public void A_file_of_another_tool_is_named_with_the_way_in(string text, string format)
    {
        Project.Write("a.yml", text);
        Refuses("add a.yml --yes", "SG003", $"{format}: take its live groups over with 'sgctl adopt --group-id ID'");
    }

    [Theory]
    [InlineData("env", "prod", "prod-test", "error")]
    [InlineData("env", "prod-eu", "prod-us", "error")]
    [InlineData("env", "dev1", "dev2", "error")]
    [InlineData("Environment", "prod", "perf", "error")]
    [InlineData("tier", "dev1", "dev2", "error")]
    [InlineData("tier", "prod", "prod-eu", "warning")]
    [InlineData("account", "prod", "finance", "warning")]
    [InlineData("env", "Production EU", "prod-eu", "")]
    [InlineData("env", "non-prod", "nonprod", "")]
    public void Rows_of_two_environments_are_not_merged(string header, string first, string second, string severity)
    {
        Project.Write("a.csv", $"group,type,port,peer,{header}\ndb,in,1,self,{first}\ndb,in,2,self,{second}\n");
        var found = Sgctl("preview --rules a.csv --json").Json.Each("diagnostics");
        Assert.Equal(severity, $"{found.SingleOrDefault(one => $"{one}".Contains("one group"))?["severity"]}");
    }

    private JsonNode Preview() => Sgctl("preview --json").Expect().Json;
}
