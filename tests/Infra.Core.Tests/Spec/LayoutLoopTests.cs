using System.Text.RegularExpressions;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Tests.Spec;

public class LayoutLoopTests
{
    private static readonly Dictionary<string, string> Sections = File.ReadAllText(Checkout.At("docs/layouts.md"))
        .Split("\n## ")
        .Skip(1)
        .ToDictionary(section => Regex.Match(section, @"\w[\w ]+").Value.Replace(' ', '_'));

    public static TheoryData<string> Layouts => [.. Sections.Keys];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void The_manuals_loop_gives_the_resources_of_its_settings(string layout)
    {
        using var project = TempFolder.Project();
        string source = File.ReadAllText(Checkout.At("tests/Infra.Core.Tests/Spec/LayoutLoops.cs"));
        foreach (Match block in Regex.Matches(Sections[layout], @"(?s)```(\w+) ?(\S*)\n(.*?)```"))
        {
            string Indented(int spaces) => Regex.Replace(block.Groups[3].Value, "(?m)^(?=.)", new string(' ', spaces));
            switch (block.Groups[1].Value)
            {
                case "yaml":
                    project.Write("Pulumi.dev.yaml", $"config:\n{Indented(2)}");
                    break;
                case "csv":
                    project.Write(block.Groups[2].Value, block.Groups[3].Value);
                    break;
                default:
                    Assert.Contains($"{layout}(Args args)\n    {{\n{Indented(8)}    }}", source);
                    break;
            }
        }

        var inCode = new StackSpec("dev", ".");
        typeof(LayoutLoops).GetMethod(layout).Invoke(null, [new LayoutLoops.Args(inCode)]);
        Assert.Equal(Resources(StackLoader.Load(project.Path, "dev")), Resources(inCode));
    }

    private static string[] Resources(StackSpec spec)
    {
        var plan = Planner.Plan(spec).Plan;
        return
        [
            .. plan.Groups.Select(group => $"{group.Key} {group.Name} {group.Description}"),
            .. plan.Rules.Select(rule => $"{rule.Resource} {rule.Description} {TagSet.Format(rule.Tags)}"),
        ];
    }
}
