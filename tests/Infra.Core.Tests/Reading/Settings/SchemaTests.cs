using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Json.Schema;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Infra.Core.Tests.Reading.Settings;

/// <summary>Holds the schema that editors use to what the reader takes.</summary>
public class SchemaTests
{
    private static readonly string Text = File.ReadAllText(Checkout.At("infra/settings.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    [Fact]
    public void The_schema_has_every_setting() =>
        Assert.Equal(
            StackSettings.Names.Split(' ').Select(name => $"security-groups:{name}").Order(),
            Keys(JsonNode.Parse(Text)["properties"]["config"])
        );

    [Theory]
    [InlineData("vpc", "vpc: {zzzzzz: 1}")]
    [InlineData("ruleFile", "ruleFiles: [{path: a.csv, zzzzzz: 1}]")]
    [InlineData("lookup", "lookups: {a: {zzzzzz: 1}}")]
    [InlineData("filter", "lookups: {a: {group: {zzzzzz: 1}}}")]
    [InlineData("group", "groups: {a: {zzzzzz: 1}}")]
    [InlineData("defaultGroup", "defaultGroup: {zzzzzz: 1}")]
    [InlineData("foreignRule", "foreignRules: [{zzzzzz: 1}]")]
    [InlineData("prefixList", "prefixLists: {a: {zzzzzz: 1}, b: {id: pl-0123abcd, zzzzzz: 1}}")]
    [InlineData("prefixListEntry", "prefixLists: {a: [{cidr: 10.0.0.0/8, zzzzzz: 1}]}")]
    [InlineData("role", "roles: {a: {zzzzzz: 1}}")]
    [InlineData("statement", "roles: {a: {statements: {b: {actions: x, resources: x, zzzzzz: 1}}}}")]
    [InlineData("condition", "roles: {a: {statements: {b: {actions: x, resources: x, conditions: [{zzzzzz: 1}]}}}}")]
    [InlineData("instance", "instances: {a: {ami: x, type: x, groups: x, zzzzzz: 1}}")]
    [InlineData("volume", "instances: {a: {ami: x, type: x, groups: x, volumes: [{device: x, size: 1, zzzzzz: 1}]}}")]
    public void Each_map_has_the_keys_that_the_reader_offers_and_no_other(string definition, string settings)
    {
        using var project = TempFolder.Project(settings);
        var offered = Load(project)
            .With("SG008")
            .SelectMany(error => error.Message.Split(": use ")[1].Split(", "))
            .Distinct();
        Assert.Equal(offered.Order(), Keys(JsonNode.Parse(Text)["definitions"][definition]));
        Assert.False(Fits(project.Read("Pulumi.dev.yaml")));
    }

    [Fact]
    public void A_rule_takes_every_spelling_of_a_field() =>
        Assert.All(Fields.Spellings.Where(key => Fields.Find(key) > Field.GroupId), key =>
        {
            string camel = Regex.Replace(key, "_(.)", letter => letter.Groups[1].Value.ToUpperInvariant());
            Assert.All([key, camel], spelling =>
                Assert.True(Fits($"config: {{security-groups:groups: {{a: {{ingress: [{{{spelling}: }}]}}}}}}"))
            );
        });

    [Theory]
    [InlineData("group: {}")]
    [InlineData("groups: [a]")]
    [InlineData("groups: {a: {ingress: [{prot: tcp}]}}")]
    [InlineData("vpc: {id: vpc-0123abcd, cidr: 10.0.0.0/16}")]
    [InlineData("ruleFiles: [{strict: true}]")]
    [InlineData("rulesPerGroup: 0")]
    [InlineData("exclusive: maybe")]
    [InlineData("failOn: [exposd]")]
    [InlineData("tags: {a: [b]}")]
    public void Both_refuse_a_wrong_value(string settings)
    {
        using var project = TempFolder.Project(settings, rules: null);
        Assert.Contains(StackLoader.Load(project.Path, "dev").Loaded.Problems, d => d.Severity == Severity.Error);
        Assert.False(Fits(project.Read("Pulumi.dev.yaml")));
    }

    [Fact]
    public void Every_stack_of_the_examples_and_fixtures_that_loads_fits()
    {
        var loading = new[] { "docs", "tests/fixtures" }
            .SelectMany(folder =>
                Directory.GetFiles(Checkout.At(folder), "Pulumi.*.yaml", SearchOption.AllDirectories)
            )
            .Concat(Directory.GetFiles(Checkout.Root, "Pulumi.*.yaml"))
            .Where(file => PulumiProject.IsAt(Path.GetDirectoryName(file)))
            .Where(file =>
                Planner.Plan(StackLoader.Load(Path.GetDirectoryName(file), file.Split('.')[^2]), []).Plan is not null
            )
            .ToList();
        Assert.InRange(loading.Count, 20, int.MaxValue);
        Assert.All(loading, file => Assert.True(Fits(File.ReadAllText(file))));
    }

    private static IEnumerable<string> Keys(JsonNode map) => map["properties"].AsObject().Select(p => p.Key).Order();

    private static bool Fits(string yaml)
    {
        object tree = new DeserializerBuilder()
            .WithAttemptingUnquotedStringTypeDeserialization()
            .Build()
            .Deserialize(new MergingParser(new Parser(new StringReader(yaml))));
        return Schema.Evaluate(JsonNode.Parse(JsonSerializer.Serialize(tree))).IsValid;
    }
}
