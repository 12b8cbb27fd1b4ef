using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Tests.Reading.Settings;

public class PulumiYamlTests
{
    private static readonly JsonObject Answers = JsonNode
        .Parse(File.ReadAllText(Checkout.Fixture("engine/yaml.json")))
        .AsObject();

    public static TheoryData<string> Lines => [.. Answers.Select(answer => answer.Key)];

    private static string Outline(Setting value) =>
        value.Scalar?.ToLowerInvariant()
        ?? string.Join(
            ',',
            value.Items?.Select(Outline)
                ?? value.Entries?.Select(e => $"{e.Key}={Outline(e.Value)}").Order().AsEnumerable()
                ?? []
        );

    [Theory]
    [MemberData(nameof(Lines))]
    public void A_line_passes_exactly_where_Pulumi_reads_it_as_it_was_typed(string line)
    {
        var problems = new DiagnosticBag();
        var ours = problems.Try(null, () => YamlFile.Parse(line, "a.yaml"));
        Assert.Equal($"{Answers[line]}" == "refused", ours is null);
        if (ours is not null)
        {
            YamlValueCheck.Run(ours, problems);
            Assert.Equal(
                Outline(ours) != Outline(YamlFile.Parse(Answers[line].ToJsonString(), "a.json")),
                problems.Sorted().Count > 0
            );
        }
    }

    [Theory]
    [InlineData("tags: {Since: 2024-01-15}")]
    [InlineData("tags: {Port: 1.10}")]
    [InlineData("groups: {a: {ingress: [{port: 1, peer: self, tags: {expires: 2031-01-15}}]}}")]
    [InlineData("aws:defaultTags: {tags: {010: a}}")]
    public void Text_that_Pulumi_would_change_gets_a_warning(string setting) =>
        Assert.Equal(Severity.Warning, Assert.Single(Stack(setting, Head + "b,in,tcp,1,self").With("SG038")).Severity);

    [Theory]
    [InlineData("variables: {account: 012345678901}")]
    [InlineData("aws:allowedAccountIds: [012345678901]")]
    public void An_account_that_Pulumi_would_change_needs_quotes(string setting) =>
        Stack(setting, Head + "b,in,tcp,1,self").Fails("SG038", 2, "in quotes");

    [Fact]
    public void A_rules_day_and_a_quoted_value_pass() =>
        Assert.Equal(
            "2024-01-15",
            Stack("tags: {Since: '2024-01-15'}\ngroups: {a: {ingress: [{port: 1.0, peer: self, expires: 2031-01-15}]}}")
                .Valid()
                .Groups[0]
                .Tags["Since"]
        );

    [Theory]
    [InlineData(90, null)]
    [InlineData(120, Severity.Warning)]
    [InlineData(140, Severity.Error)]
    public void Settings_near_the_size_of_an_environment_variable_are_reported(int kilobytes, Severity? severity) =>
        Assert.Equal(
            severity,
            Stack($"variables: {{long: {new string('a', kilobytes * 1000)}}}\ngroups: {{a: {{}}}}")
                .With("SG039")
                .SingleOrDefault()
                ?.Severity
        );
}
