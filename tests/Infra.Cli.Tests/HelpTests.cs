using System.Text.RegularExpressions;

namespace Infra.Cli.Tests;

public class HelpTests : ProjectTest
{
    private string[] Listed =>
        [.. Regex.Matches(Sgctl("--help").Expect().Output, @"(?m)^(?:(.+):$|  (\w+) )").Select(m => m.Value.Trim())];

    private IEnumerable<string> Commands =>
        Listed
            .Where(word => !word.EndsWith(':'))
            .SelectMany(word => word == "export" ? ["export terraform", "export data"] : new[] { word });

    [Fact]
    public void Commands_are_listed_by_job() =>
        Assert.Equal(
            "Start: init add Every day: preview check diff deploy lock Look: reach verify usage report "
                + "From Terraform: adopt release surgery convert export",
            string.Join(' ', Listed)
        );

    [Fact]
    public void Every_command_has_an_example_and_every_option_a_place_in_the_manual()
    {
        string manual = File.ReadAllText(Checkout.At("docs/commands.md"));
        Assert.All(Commands, command =>
        {
            string help = Sgctl($"{command} --help-all").Expect().Output;
            Assert.Contains($"sgctl {command} ", help[help.IndexOf("Examples:", StringComparison.Ordinal)..]);
            Assert.DoesNotContain(" -var-file", help);
            Assert.All(Regex.Matches(help, "(?m)^  .{0,12}?(--[a-z-]+)"), m =>
                Assert.Contains(m.Groups[1].Value, manual)
            );
        });
    }

    [Theory]
    [InlineData("preview", "--rules")]
    [InlineData("check", "--column")]
    [InlineData("verify", "--pulumi-preview")]
    [InlineData("adopt", "--finish")]
    public void Options_for_loose_files_and_single_steps_are_shown_only_on_request(string command, string option)
    {
        string help = Sgctl($"{command} --help").Expect().Output;
        Assert.DoesNotContain(option, help);
        Assert.Contains("--help-all", help);
        Assert.Contains(option, Sgctl($"{command} --help-all").Expect().Output);
    }

    [Theory]
    [InlineData("check --format json", "SG034", "takes text or github, and not 'json': for JSON, write --json;")]
    [InlineData("diff --against-stack dev --live none.json", "SG001", "no such file")]
    [InlineData("report --out a.html --live none.json", "SG001", "no such file")]
    [InlineData("export terraform --out tf --live none.json", "SG001", "no such file")]
    public void A_slip_in_an_option_is_named(string words, string code, string text)
    {
        Project.Stack("groups: {a: {}}");
        Refuses(words, code, text);
    }

    [Theory]
    [InlineData("diff --against dev", "opened")]
    [InlineData("verify", "differences")]
    [InlineData("reach a b tcp/1", "ends")]
    [InlineData("adopt --group-id sg-0123abcd", "groups")]
    [InlineData("deploy --no-such-option", "blockers")]
    public void A_failed_command_keeps_its_JSON_lists(string words, string list) =>
        Assert.Empty(Sgctl($"{words} --json").Expect(2).Json[list].AsArray());
}
