using System.Text.RegularExpressions;
using Infra.Stacks.Review;

namespace Infra.Stacks.Tests.Review;

public partial class RenameTests
{
    private static Plan PlanOf(string peers, string settings = "") =>
        Stack(settings, Head + $"a,in,tcp,22,{peers}").Valid();

    /// <summary>Each command as the ends of the old and the new name.</summary>
    private static string[] Renames(Plan before, Plan after) =>
        [
            .. ResourceDiff
                .Between(before, after, true)
                .Warnings.SelectMany(warning => Command().Matches(warning.Message))
                .Select(match => $"{match.Groups[1]} {match.Groups[2]}"),
        ];

    [Theory]
    [InlineData("10.0.0.0/16", "${vpc_cidr}", "10.0.0.0/16 @vpc_cidr")]
    [InlineData("${vpn}", "192.0.2.0/24", "@vpn 192.0.2.0/24")]
    [InlineData("sg-0123abcd", "111122223333/sg-0123abcd", "sg-0123abcd 111122223333/sg-0123abcd")]
    [InlineData("sg-0123abcd", "self", "sg-0123abcd a")]
    [InlineData("10.0.0.0/16", "10.1.0.0/16", null)]
    [InlineData("::/0", "${vpc_cidr}", null)]
    public void A_peer_that_may_only_be_respelt_gets_its_rename_command(string before, string after, string? rename)
    {
        const string Secrets = "secrets: {vpn: {secure: x}}";
        Assert.Equal(rename is null ? [] : [rename], Renames(PlanOf(before, Secrets), PlanOf(after, Secrets)));
    }

    [Fact]
    public void A_list_of_secrets_that_moves_up_frees_the_name_first_and_closes_only_what_went()
    {
        var before = PlanOf("${o}", "variables: {o: [{secure: x}, {secure: y}]}");
        var after = PlanOf("${o}", "variables: {o: [{secure: y}]}");
        Assert.Equal(["@o.1 @o.1-old", "@o.2 @o.1"], Renames(before, after));
        var traffic = TrafficDiff.Between(before, after);
        Assert.Equal((0, 1), (traffic.Opened.Count, traffic.Closed.Count));
    }

    [GeneratedRegex("rename 'urn:pulumi:dev::[^']*IngressRule::a-ingress-tcp-22-([^']*)' '?a-ingress-tcp-22-([^' ]*)")]
    private static partial Regex Command();
}
