using System.Text;

namespace Infra.Core.Tests.Reading.Tables;

public class TableTests
{
    private const string Row = "web,ingress,tcp,443,10.0.0.0/8";

    private static readonly string[] Clean = ["web ingress tcp 443 443 10.0.0.0/8"];

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Any_Unicode_encoding_gives_the_same_rules(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Equal(Clean, Bytes([.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Head + Row)]).Lines());
    }

    [Fact]
    public void A_code_page_gives_the_same_rules_and_a_warning()
    {
        var result = Bytes(Encoding.Latin1.GetBytes($"R\u00e8gles\n{Head}{Row}\u00a0"));
        Assert.Equal(Clean, result.Lines());
        Assert.Single(result.With("SG007"));
    }

    [Theory]
    [InlineData("group;type;protocol;port;source\r\nweb;ingress;tcp;443;10.0.0.0/8\r\n")]
    [InlineData("group\ttype\tprotocol\tport\tsource\rweb\tingress\ttcp\t443\t10.0.0.0/8\r")]
    [InlineData("sep=;\nSource;PORT;Security Group;Direction\n10.0.0.0/8;443;WEB;Inbound")]
    [InlineData("Rules for the 19\" rack, 2026\n\n" + Head + ",,,,\n# a note on 5\" disks\n" + Row)]
    [InlineData("# columns: group, type, protocol, port, source\n" + Head + "// old\n" + Row)]
    [InlineData(
        " \"group\" , type\u00a0,protocol,port,source,,\n web ,\u00a0ingress, tcp , \"443\" ,10.0.0.0/8\u200b,,"
    )]
    [InlineData(Head + Head + Row + "\n\n\n")]
    public void Layout_does_not_change_the_rules(string text) => Assert.Equal(Clean, Csv(text).Lines());

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Line_numbers_are_those_of_an_editor(string end) =>
        Csv(
                $"Title\n\n{Head}# note\na,in,tcp,22,\"10.0.0.0/8\n10.1.0.0/16\"\n\na,in,tcp,x,10.0.0.0/8\n".Replace(
                    "\n",
                    end
                )
            )
            .Fails("SG015", 8);

    [Theory]
    [InlineData("", "SG002", null)]
    [InlineData(Head, "SG002", null)]
    [InlineData(Head + "# " + Row, "SG002", null)]
    [InlineData(Row, "SG005", 1)]
    [InlineData(Row + "\n" + Head + Row, "SG005", 1)]
    [InlineData("group,type,protocl,port,source\n" + Row, "SG005", 1)]
    [InlineData("gruop,type,protocol,port,source\n" + Row, "SG005", 1)]
    [InlineData("group,type,port,ports,source\n" + Row, "SG005", 1)]
    [InlineData("group,protocol,port,cidr\nweb,tcp,443,10.0.0.0/8", "SG005", 1)]
    [InlineData("group,type,port,source,Transport\na,in,53,::/0,udp", "SG005", 2)]
    [InlineData("group,type,protocol,source,Open Ports\na,in,all,::/0,22", "SG005", 2)]
    [InlineData(Head + Row + ",10.1.0.0/16", "SG003", 2)]
    [InlineData(Head + "web,in,tcp,\"443,10.0.0.0/8\n" + Row, "SG003", 2)]
    [InlineData(Head + "web,in,tcp,4\"4\"3,10.0.0.0/8", "SG003", 2)]
    [InlineData("group,type,port,source,note\na,in,22,::/0,\"x\na,in,23,::/0,y\"\n", "SG003", 2)]
    [InlineData("ticket," + Head + "#1234," + Row, "SG003", 2)]
    [InlineData(Head + ",in,tcp,22,10.0.0.0/8", "SG025", 2)]
    public void A_table_that_could_be_misread_is_an_error(string text, string code, int? line) =>
        Csv(text).Fails(code, line);

    [Fact]
    public void Unknown_columns_get_one_warning_that_names_them()
    {
        var warning = Assert.Single(Csv($"Ticket,Owner,{Head}T-1,ops,{Row}\nT-2,ops,a,in,tcp,22,::/0").With("SG006"));
        Assert.Contains("'Ticket', 'Owner'", warning.Message);
    }

    [Fact]
    public void A_console_export_keeps_descriptions_and_references_between_its_groups()
    {
        var rules = Csv(
                """
                GroupId,GroupName,Type,IpProtocol,FromPort,ToPort,IpRanges,Ipv6Ranges,PrefixListIds,UserIdGroupPairs
                sg-0000000a,Web Tier,Inbound/Ingress,tcp,22,22,10.0.0.0/8 (VPN (north)),,,
                sg-0000000b,db,Inbound/Ingress,tcp,5432,5432,,,,sg-0000000a
                """
            )
            .Valid()
            .Rules;
        Assert.Equal(
            ["db-ingress-tcp-5432-web-tier", "web-tier-ingress-tcp-22-10.0.0.0/8"],
            rules.Select(r => r.Resource)
        );
        Assert.Equal("VPN (north)", rules[1].Description);
    }

    [Fact]
    public void A_flow_gives_a_rule_at_each_end_that_is_a_group() =>
        Assert.Equal(
            ["app egress tcp 443 443 sg-0123abcd", "app egress udp 7946 7946 app", "app ingress udp 7946 7946 app"],
            Csv("source,destination,port\napp,sg-0123abcd,443\napp,self,udp/7946").Lines()
        );

    [Theory]
    [InlineData("10.0.0.0/8,10.1.0.0/16", "neither end")]
    [InlineData("internet,web", "0.0.0.0/0")]
    [InlineData("10.0.0.0/8,wbe", "did you mean 'web'?")]
    public void A_flow_does_not_make_a_group_of_a_slip(string ends, string fix) =>
        Stack("groups: {web: {}}", $"source,destination,port\n{ends},443").Fails("SG019", 2, fix);
}
