using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Ec2;

public class DamagedAnswerTests : Ec2Test
{
    [Fact]
    public void Rules_that_the_groups_show_and_the_list_lacks_are_an_error()
    {
        Ec2.Damage = xml => Regex.Replace(xml, "<securityGroupRuleSet>.*</securityGroupRuleSet>", "");
        Refuses($"adopt --group-id {Db.Id}", "SG108", "lists only 0");
    }

    [Fact]
    public void An_answer_that_is_cut_off_is_an_error()
    {
        Ec2.Damage = xml => xml[..^40];
        Refuses($"adopt --group-id {Db.Id}", "SG108", "cut off");
    }

    [Fact]
    public void A_page_that_repeats_is_an_error()
    {
        Ec2.Damage = xml => xml.Replace("</securityGroupInfo>", "</securityGroupInfo><nextToken>0</nextToken>");
        Refuses($"adopt --group-id {Db.Id}", "SG108", "same page twice");
    }
}
