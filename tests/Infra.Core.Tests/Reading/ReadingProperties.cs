using CsCheck;

namespace Infra.Core.Tests.Reading;

public class ReadingProperties
{
    private static readonly Gen<string> Noise = Gen.OneOf(
        Gen.String[0, 12],
        Gen.OneOf(
                "${",
                "}",
                "$",
                "self",
                "sg-",
                "/",
                "-",
                "0",
                "22",
                "10.0.0.0",
                "::",
                ",",
                ";",
                " ",
                "\"",
                "'",
                "\n",
                "=",
                "{",
                "[",
                "]",
                "(",
                ")",
                "tcp",
                "all",
                "a_sg_id",
                "_sg_id",
                ":",
                "exposed",
                "#",
                "."
            )
            .Array[1, 5]
            .Select(parts => string.Concat(parts))
    );

    [Fact]
    public void An_IPv4_range_is_taken_exactly_where_it_is_spelt_canonically() =>
        Gen.Select(
                Gen.OneOf("0", "0", "00", "1", "010", "128", "255", "256", "1000", "").Array[4],
                Gen.OneOf("0", "1", "08", "8", "24", "32", "33", "")
            )
            .Check(5000, input =>
            {
                string text = $"{string.Join('.', input.Item1)}/{input.Item2}";
                bool isCanonical = new DiagnosticBag().Try(null, () => Cidr.ParseLoosely(text).ToString()) == text;
                Assert.Equal(
                    isCanonical ? Cidr.ParseLoosely(text) : null,
                    new DiagnosticBag().Try<Cidr?>(null, () => Cidr.Parse(text))
                );
            });

    [Fact]
    public void Any_text_in_any_cell_gives_rules_or_a_diagnostic()
    {
        const string Header =
            "group,type,protocol,port,from,to,source,cidr_ipv4,self,name,description,tags,expires,waive,group_id\n";
        Gen.Select(Gen.Int[0, 14], Noise, Gen.Bool)
            .Check(8000, input =>
            {
                string[] cells = ["a", "in", "tcp", "22", "", "", "10.0.0.0/8", "", "", "", "", "", "", "", ""];
                cells[input.Item1] = input.Item3 ? $"\"{input.Item2.Replace("\"", "\"\"")}\"" : input.Item2;
                var result = Csv(Header + string.Join(',', cells), Findings.All);
                Assert.True(
                    result.Plan?.Rules.Count > 0
                        || result.Diagnostics.Any(d => d.Severity == Severity.Error && d.Location is not null)
                );
            });
    }

    [Fact]
    public void Any_text_in_any_setting_gives_a_plan_or_a_diagnostic()
    {
        string[] settings =
        [
            "vpc: @",
            "vpc: {cidr: @}",
            "ruleFiles: [@]",
            "variables: {@: @}",
            "groups: {@: {}}",
            "adopted: @",
            "tags: @",
            "groups: {a: {ports: @, sources: @, renamedFrom: @, name: @}}",
            "prefixLists: {l: @}",
            "failOn: @",
            "roles: {r: {statements: {@: {actions: @, resources: @}}}}",
            "instances: {i: {ami: @, type: @, groups: @, subnetCidr: @}}",
        ];
        using var project = TempFolder.Project();
        Gen.Select(Gen.OneOf(settings), Noise, Gen.Bool)
            .Check(3000, input =>
            {
                project.Stack(
                    input.Item1.Replace(
                        "@",
                        input.Item3 ? System.Text.Json.JsonSerializer.Serialize(input.Item2) : input.Item2
                    )
                );
                var result = Load(project);
                Assert.True(result.Plan is not null || result.Diagnostics.Any(d => d.Location is not null));
            });
    }
}
