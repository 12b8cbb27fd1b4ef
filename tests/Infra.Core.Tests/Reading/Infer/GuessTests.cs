namespace Infra.Core.Tests.Reading.Infer;

public class GuessTests
{
    [Theory]
    [InlineData("group,port,source,Sens\na,22,::/0,sortant", "direction")]
    [InlineData("group,port,source,Weg\na,22,::/0,\na,23,::/0,\u2192", "direction")]
    [InlineData("type,port,peer,Ziel\nin,22,::/0,Kasse\nin,23,::/0,Lager Nord", "group")]
    [InlineData("type,port,peer,id\nin,22,::/0,sg-0000000a\nin,23,::/0,sg-0000000b", "group")]
    [InlineData("group,type,port,peer,L4\na,in,53,::/0,6\na,in,54,::/0,17", "protocol")]
    [InlineData("group,type,protocol,peer,Listener\na,in,all,::/0,443", "port")]
    [InlineData("group,port,source,Sens\na,22,::/0,entrant\na,23,::/0,sortant\na,24,::/0,les deux", "direction")]
    [InlineData("group,type,port,peer,L4\na,in,53,::/0,6\na,in,54,::/0,17\na,in,55,::/0,132", "protocol")]
    [InlineData("type,protocol,port,peer,Ziel\nin,tcp,22,::/0,ALB\nin,tcp,23,::/0,EC2", "group")]
    [InlineData("type,protocol,port,peer,Asset\nin,tcp,22,::/0,WEB-01\nin,tcp,23,::/0,DB-01", "group")]
    [InlineData("protocol,port,source,Ziel\ntcp,22,::/0,10.1.0.5\ntcp,23,::/0,10.1.0.9", "group")]
    [InlineData("group,type,protocol,peer,Listener\na,in,all,::/0,443\na,in,all,self,tbd", "port")]
    [InlineData("group,type,protocol,peer,Endpoint\na,in,all,::/0,db.internal:5432", "port")]
    [InlineData("group,type,protocol,peer,Zugang\na,in,all,::/0,Port 443\na,in,all,self,80 und 8080", "port")]
    public void A_column_that_could_give_a_guessed_field_is_named(string text, string field)
    {
        var error = Assert.Single(Csv(text + "\n").Diagnostics, found => found.Severity == Severity.Error);
        Assert.Contains($"could give the {field}", error.Message);
        Assert.Contains("sgctl add rules.csv", error.Message);
    }

    [Theory]
    [InlineData("Ticket", "CHG-1001", "CHG-1002")]
    [InlineData("Ticket", "NET-12", "OPS-7")]
    [InlineData("Ref", "R01", "R02")]
    [InlineData("No", "1", "2")]
    [InlineData("Since", "2025-01-02", "2025-03-04")]
    [InlineData("Status", "Approved", "Active")]
    [InlineData("Why", "The shop needs it for its customers", "Asked for by the team on call")]
    public void A_column_that_could_not_leaves_every_guess_standing(string label, string first, string second) =>
        Assert.Equal(
            ["rules ingress tcp 22 22 ::/0", "rules ingress tcp 23 23 ::/0"],
            Csv($"port,source,{label}\n22,::/0,{first}\n23,::/0,{second}\n").Lines()
        );

    [Theory]
    [InlineData("CHG-1001")]
    [InlineData("Phase 2")]
    [InlineData("21 May 2025")]
    [InlineData("2025-01-02 10:30")]
    [InlineData("Agreed with the 24 owners of it")]
    public void A_number_that_is_no_port_leaves_all_ports_standing(string note) =>
        Assert.Equal(["a ingress -1 - - a"], Csv($"group,type,protocol,peer,Note\na,in,all,self,{note}\n").Lines());

    [Theory]
    [InlineData("rules.csv", "Outbound rules of the shop\n", "direction")]
    [InlineData("rules.csv", "# --- EGRESS ---\n", "direction")]
    [InlineData("rules.csv", "UDP services\n", "protocol")]
    [InlineData("udp_rules.csv", "", "protocol")]
    public void A_title_or_a_name_that_speaks_against_a_guess_stops_it(string file, string title, string field) =>
        Named(file, $"{title}group,port,source\na,53,::/0\n")
            .Fails("SG005", title == "" ? 1 : 2, $"no column for the {field}");

    [Fact]
    public void A_section_of_the_other_direction_needs_a_column()
    {
        Csv("group,port,source\na,22,::/0\n# Outbound\n# Updates\na,443,::/0\n").Fails("SG005", 3, "column 'type'");
        Assert.Equal(
            ["a egress tcp 443 443 ::/0", "a ingress tcp 22 22 ::/0"],
            Csv("group,port,source,type\na,22,::/0,in\n# Outbound\n# Updates\na,443,::/0,out\n").Lines()
        );
    }

    [Theory]
    [InlineData("Inbound rules\ngroup,port,source\na,53,::/0\n", "tcp")]
    [InlineData("# No egress\ngroup,port,source\n# The egress stands in another file\na,53,::/0\n", "tcp")]
    [InlineData("group,port,source\n# Inbound\na,53,::/0\n# Outbound\n", "tcp")]
    [InlineData("UDP services\ngroup,port,source\na,udp/53,::/0\n", "udp")]
    public void Remarks_and_headings_that_agree_change_nothing(string text, string protocol) =>
        Assert.Equal([$"a ingress {protocol} 53 53 ::/0"], Csv(text).Lines());

    [Fact]
    public void A_label_that_speaks_of_udp_stops_the_default_protocol_or_warns_of_it()
    {
        const string Rule = """ingress = { syslog_udp = { port = 514, cidr_blocks = ["10.0.0.0/8"] } }""";
        Named("a.tfvars", Rule).Fails("SG005", 1, "give it its protocol");
        Assert.Equal(
            ["a ingress udp 514 514 10.0.0.0/8"],
            Named("a.tfvars", Rule.Replace("port =", "protocol = \"udp\", port =")).Lines()
        );
        Assert.Single(Csv("group,type,port,peer,description\na,in,53,self,DNS over UDP\n").With("SG044"));
    }

    [Fact]
    public void A_switch_that_is_off_stops_the_rules_that_it_names()
    {
        const string Rules = """ssh_ingress = [{ port = 22, cidr_blocks = ["10.0.0.0/8"] }]""";
        Named("a.tfvars", $"enable_ssh = false\n{Rules}").Fails("SG022", 1, "'ssh_ingress'");
        Assert.Single(Named("a.tfvars", $"enable_ssh = true\nenable_nat = false\n{Rules}").Lines());
    }

    [Fact]
    public void A_flat_dump_with_the_names_of_EC2_loads() =>
        Assert.Equal(
            ["web egress -1 - - 0.0.0.0/0", "web ingress tcp 22 22 sg-0000000b"],
            Csv(
                    "SecurityGroupRuleId,GroupId,GroupName,IsEgress,IpProtocol,FromPort,ToPort,CidrIpv4,"
                        + "ReferencedGroupInfo.GroupId\n"
                        + "sgr-00000001,sg-0000000a,web,True,-1,-1,-1,0.0.0.0/0,\n"
                        + "sgr-00000002,sg-0000000a,web,False,tcp,22,22,,sg-0000000b\n"
                )
                .Lines()
        );

    [Fact]
    public void The_variables_of_the_security_group_module_load() =>
        Assert.Equal(
            [
                "db egress udp 53 53 0.0.0.0/0",
                "db ingress -1 - - db",
                "db ingress tcp 22 22 10.0.0.0/8",
                "db ingress tcp 443 443 10.0.0.0/8",
                "db ingress tcp 8983 8987 10.1.0.0/16",
                "db ingress tcp 8983 8987 10.2.0.0/16",
            ],
            Named(
                    "db.tfvars",
                    """
                    ingress_cidr_blocks      = ["10.0.0.0/8"]
                    ingress_rules            = ["ssh-tcp", "https-443-tcp"]
                    ingress_with_self        = [{ rule = "all-all" }]
                    ingress_with_cidr_blocks = [{ rule = "solr-tcp", cidr_blocks = "10.1.0.0/16,10.2.0.0/16" }]
                    egress_rules             = ["dns-udp"]
                    egress_ipv6_cidr_blocks  = []
                    """
                )
                .Lines()
        );

    [Theory]
    [InlineData("16 May 2031")]
    [InlineData("16.05.2031")]
    [InlineData("May 16, 2031")]
    public void A_date_with_one_reading_is_read(string date) =>
        Assert.Equal(
            new DateOnly(2031, 5, 16),
            Csv($"type,port,peer,expires\nin,1,self,\"{date}\"").Valid().Rules[0].Spec.Expires
        );

    [Fact]
    public void One_group_may_have_a_shared_file_and_one_of_the_stack()
    {
        using var project = TempFolder.Project("ruleFiles: [common/web.csv, dev/web.csv]");
        project.Write("common/web.csv", "type,port,peer\nin,1,self\n");
        project.Write("dev/web.csv", "type,port,peer\nin,2,self\n");
        Assert.Equal(2, Load(project).Lines().Length);
    }
}
