using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace Infra.Cli.Tests;

public class ArchitectureTests
{
    /// <summary>Every namespace, lowest first. Each may use only those before it, so there can be no circle.</summary>
    private static readonly string[] Order =
    [
        "Core.Diagnostics",
        "Core.Model",
        "Core.PrefixLists",
        "Core.Roles",
        "Core.Instances",
        "Core.Spec",
        "Core.Reading.Files",
        "Core.Reading.Cells",
        "Core.Reading.Tables",
        "Core.Reading.Entries",
        "Core.Reading.Screening",
        "Core.Reading.Layouts",
        "Core.Reading.Infer",
        "Core.Reading.Settings",
        "Core.Settings",
        "Core.Reading.Imports",
        "Core.Reading.Declaring",
        "Core.Planning(.Checks|.Extras|.Traffic)?",
        "Core.Review",
        "Core.Code",
        "Stacks.Writing",
        "Stacks.Review",
        "Stacks.Programs",
        "Stacks.Live",
        "Add.Proposals",
        "Add.Questions",
        "FlowLogs.Reading",
        "FlowLogs.Usage",
        "Terraform.State",
        "Terraform.Hcl",
        "Terraform.Export",
        "Terraform.Release",
        "Terraform.Surgery",
        "Terraform.Adoption",
        "Deploy.Engine",
        "Deploy.Gate",
        "Deploy.Locks",
        "Deploy.Runs",
        "Deploy.Adopting",
        "Cli.Ec2",
        "Cli.Inputs",
        "Cli.Json",
        "Cli.Output",
        "Cli.Report",
        "Cli.Scaffolding",
        "Cli.Commands",
    ];

    private static readonly Architecture Code = new ArchLoader()
        .LoadFilteredDirectory(Path.GetDirectoryName(Shell.Tool), "Infra.*.dll")
        .LoadFilteredDirectory(Path.GetDirectoryName(Shell.Tool), "sgctl.dll")
        .Build();

    [LongFact]
    public void Every_namespace_has_its_place_in_the_order() =>
        Assert.All(
            Code.Types.Select(type => type.Namespace.FullName)
                .Where(name => name.StartsWith("Infra", StringComparison.Ordinal))
                .Distinct(),
            name => Assert.Single(Order, stage => Regex.IsMatch(name, $"^Infra.{stage}$"))
        );

    [LongFact]
    public void No_namespace_uses_a_later_one()
    {
        for (int i = 0; i < Order.Length - 1; i++)
        {
            var later = Types().That().ResideInNamespaceMatching($@"^Infra\.({string.Join('|', Order[(i + 1)..])})$");
            var rule = Types().That().ResideInNamespaceMatching($"^Infra.{Order[i]}$").Should().NotDependOnAny(later);
            Assert.Empty(rule.Evaluate(Code).Where(result => !result.Passed).Select(result => result.Description));
        }
    }

    // RuleFile calls it only for an entry that is not strict. So a new guess cannot change the rules of a strict one.
    [LongFact]
    public void Only_RuleFile_and_the_proposals_of_add_use_Infer() =>
        Assert.Equal(["RuleFile", "Survey"], UsersOf("Infra.Core.Reading.Infer").Select(type => type.Name).Order());

    [LongFact]
    public void Of_the_tool_only_add_uses_the_word_lists_of_the_screens() =>
        Assert.Equal(
            ["Add", "Core"],
            UsersOf("Infra.Core.Reading.Screening").Select(type => type.FullName.Split('.')[1]).Distinct().Order()
        );

    [Theory]
    [InlineData("Infra.Program", "Infra.Components")]
    [InlineData("Infra.Components", "Infra.Core")]
    [InlineData("Infra.Core")]
    [InlineData("Infra.Stacks", "Infra.Core")]
    [InlineData("Infra.Terraform", "Infra.Stacks")]
    [InlineData("Infra.Deploy", "Infra.Terraform")]
    [InlineData("Infra.FlowLogs", "Infra.Stacks")]
    [InlineData("Infra.Add", "Infra.Stacks")]
    public void Each_project_refers_only_to_the_one_below_it(string project, params string[] references)
    {
        var file = System.Xml.Linq.XDocument.Load(Checkout.At($"infra/{project}/{project}.csproj"));
        Assert.Equal(
            references,
            file.Descendants("ProjectReference")
                .Select(item => Path.GetFileNameWithoutExtension(item.Attribute("Include").Value))
        );
    }

    private static IEnumerable<IType> UsersOf(string space) =>
        Code.Types.Where(type =>
            type.Namespace.FullName != space && type.Dependencies.Any(one => one.Target.Namespace?.FullName == space)
        );
}
