using System.Globalization;
using Infra.Core.Settings;

namespace Infra.Core.Tests.Reading;

public class FixtureTests
{
    public static TheoryData<string> Layouts =>
        [.. Directory.GetDirectories(Checkout.Fixture("layouts")).Select(Path.GetFileName)];

    public static TheoryData<string> Inputs =>
        [.. Directory.GetFiles(Checkout.Fixture("inputs"), "*.csv").Select(Path.GetFileNameWithoutExtension)];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Each_layout_gives_its_rules(string name) =>
        Assert.Equal(
            File.ReadAllLines(Checkout.Fixture($"layouts/{name}/expected.txt")),
            Planner.Plan(StackLoader.Load(Checkout.Fixture($"layouts/{name}"), "dev")).Lines()
        );

    [Theory]
    [MemberData(nameof(Inputs))]
    public void Each_input_gives_its_rules_or_its_error(string name)
    {
        string[] expected = File.ReadAllLines(Checkout.Fixture($"inputs/{name}.expected"));
        var result = Bytes(File.ReadAllBytes(Checkout.Fixture($"inputs/{name}.csv")));
        if (expected[0].Split(' ') is ["error", var line, ..])
        {
            var error = Assert.Single(result.Diagnostics, diagnostic => diagnostic.Severity == Severity.Error);
            Assert.Equal(int.Parse(line, CultureInfo.InvariantCulture), error.Location.Line);
            ManualPage.Is($"tests/fixtures/inputs/{name}.message", $"{error}\n");
        }
        else
        {
            Assert.Equal(expected, result.Lines());
        }
    }

    [Theory]
    [InlineData("dev")]
    [InlineData("prod")]
    public void The_example_stacks_give_no_warning_and_nothing_that_costs_money(string stack)
    {
        var result = Planner.Plan(StackLoader.Load(Checkout.Root, stack));
        Assert.Empty(result.Diagnostics);
        Assert.Contains("db-ingress-tcp-5432-web", result.Names());
        Assert.Empty(result.Plan.Instances);
    }
}
