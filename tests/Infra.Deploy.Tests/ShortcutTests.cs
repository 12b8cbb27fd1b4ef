using System.Text;
using Infra.Deploy.Engine;
using Infra.Deploy.Runs;
using Infra.Stacks.Live;

namespace Infra.Deploy.Tests;

public class ShortcutTests
{
    [Theory]
    // held, new rules, other creations, other writes, what else, the choice
    [InlineData(0, 99, 3, 0, "", "None")]
    [InlineData(0, 100, 3, 0, "", "RulesLast")]
    [InlineData(500, 100, 1, 0, "", "RulesLast")]
    [InlineData(0, 100, 3, 0, "refreshes", "None")]
    [InlineData(500, 100, 1, 0, "refreshes", "None")]
    [InlineData(500, 100, 0, 0, "imports", "None")]
    [InlineData(500, 100, 0, 0, "rest differs", "None")]
    [InlineData(20, 100, 0, 1, "", "None")]
    [InlineData(500, 100, 0, 1, "", "Targets")]
    [InlineData(99, 1, 0, 1, "", "None")]
    [InlineData(100, 1, 0, 1, "", "Targets")]
    [InlineData(100, 1, 0, 0, "refreshes", "None")]
    [InlineData(100, 1, 0, 0, "imports", "None")]
    [InlineData(100, 1, 0, 0, "rest differs", "None")]
    [InlineData(0, 0, 0, 0, "imports", "NoCheckpoints")]
    [InlineData(500, 0, 0, 0, "refreshes", "NoCheckpoints")]
    [InlineData(0, 0, 1, 0, "imports", "None")]
    public void A_shortcut_is_for_the_plain_case(int held, int rules, int made, int writes, string also, string choice)
    {
        var facts = new RunFacts
        {
            Held = held,
            NewRules = rules,
            OtherCreations = made,
            OtherWrites = writes,
            Refreshes = also == "refreshes",
            Imports = also == "imports",
            IsRestUnchanged = also != "rest differs",
        };
        Assert.Equal(choice, $"{Shortcuts.Choose(facts)}");
    }

    [Theory]
    [InlineData("{}", false)]
    [InlineData("""{"adds": {"__defaults": []}}""", true)]
    [InlineData("""{"updates": {"__defaults": []}}""", true)]
    [InlineData("""{"deletes": ["__defaults"]}""", true)]
    public void Inputs_that_differ_with_no_step_are_seen(string inputDiff, bool differs)
    {
        const string Urn = "urn:pulumi:dev::p::aws:iam/rolePolicy:RolePolicy::app";
        string export = $$"""{"deployment": {"resources": [{"urn": "{{Urn}}"}]} }""";
        string plan = $$"""
            {"resourcePlans": {
              "{{Urn}}": {"steps": ["same"], "goal": {"custom": true, "inputDiff": {{inputDiff}} } }
            } }
            """;
        var state = PulumiState.Read(Encoding.UTF8.GetBytes(export), "export", "dev");
        Assert.Equal(differs, SavedPlan.Compare(Encoding.UTF8.GetBytes(plan), state).HasSilentChanges);
    }
}
