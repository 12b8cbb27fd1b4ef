using System.Text;
using System.Text.Json;
using CsCheck;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Tests.Reading.Files;

public class HclTests
{
    private static readonly Gen<string> Gap = Gen.OneOf("", " ", "\n", " # a \"b\n", " // c\n", "/* d\n* e */", "\t");
    private static readonly Gen<string> Quoted = Gen.OneOf(
            "a",
            " ",
            "é",
            "😀",
            "\\n",
            "\\t",
            "\\\"",
            "\\\\",
            "\\u00e9",
            "\\U0001F600",
            "$ ",
            "% ",
            "$$ ",
            "$${",
            "%%{",
            "{",
            "}",
            "#",
            "//",
            "/*",
            "'"
        )
        .Array[0, 5]
        .Select(parts => $"\"{string.Concat(parts)}\"");
    private static readonly Gen<string> Heredoc = Gen.Select(
        Gen.OneOf("", "-"),
        Gen.OneOf("a\n", "  b \\n\n", "    \"c\"\n", "  $${d}\n", "\n", "  EOTX\n").Array[0, 4],
        (dash, lines) => $"<<{dash}EOT\n{string.Concat(lines)}  EOT\n"
    );
    private static readonly Gen<string> Scalar = Gen.OneOf(
        Quoted,
        Heredoc.Select(text => $"[{text}]"),
        Gen.Int[-70000, 70000].Select(n => $"{n}"),
        Gen.OneOf("true", "false", "null", "0443", "443.0", "1.50", "1e3", "25E-1", "- 1")
    );

    private static Gen<string> Value(int depth) =>
        depth == 0
            ? Scalar
            : Gen.OneOf(
                Scalar,
                Gen.Select(Gap, Value(depth - 1), Gap, (before, item, after) => before + item + after)
                    .Array[0, 3]
                    .Select(Gen.Bool, (items, ends) =>
                        $"[{string.Join(',', items)}{(ends && items.Length > 0 ? "," : "")}]"
                    ),
                Gen.Select(
                        Gen.OneOf("k#", "k-#", "\"k #\"", "#", "_é#"),
                        Gen.OneOf(" = ", ":", "="),
                        Value(depth - 1),
                        Gen.OneOf(",", "\n", ",\n", " # f\n")
                    )
                    .Array[0, 3]
                    .Select(pairs =>
                        "{"
                        + string.Concat(
                            pairs.Select(
                                (pair, i) => pair.Item1.Replace("#", $"{i}") + pair.Item2 + pair.Item3 + pair.Item4
                            )
                        )
                        + "}"
                    )
            );

    private static string Outline(Setting value) =>
        value.Items is { } items ? $"[{string.Join(',', items.Select(Outline))}]"
        : value.Entries is { } entries
            ? $"{{{string.Join(',', Listing.Sorted(entries.Select(entry => $"{entry.Key}={Outline(entry.Value)}")))}}}"
        : JsonSerializer.Serialize(value.Scalar);

    [TerraformFact]
    public void Random_values_are_read_as_Terraform_reads_them()
    {
        var texts = new List<string>();
        Value(3).Check(1000, texts.Add);
        using var folder = new TempFolder();
        folder.Write("main.tf", "variable \"all\" {}");
        folder.Write("terraform.tfvars", $"all = [\n{string.Join(",\n", texts)}\n]\n");
        string printed = new Shell(folder.Path) { Input = "base64encode(jsonencode(var.all))"u8.ToArray() }
            .Run("terraform", "console")
            .Expect()
            .Output;
        var theirs = JsonValues.Parse(
            Encoding.UTF8.GetString(Convert.FromBase64String(printed.Split('"')[^2])),
            "console"
        );
        Assert.Equal(
            theirs.Items.Select(Outline),
            HclFile.Parse(folder.Read("terraform.tfvars"), "a")["all"].Items.Select(Outline)
        );
    }

    [Fact]
    public void Damaged_input_gives_a_value_or_an_error_with_its_line() =>
        Gen.Select(
                Value(2),
                Gen.Int[0, 1000],
                Gen.Int[0, 3],
                Gen.OneOf(
                    Gen.String[0, 3],
                    Gen.OneOf("[", "{", "\"", "\\", "<<", "/*", "${", "\\ud800", "\\UFFFFFFFF", "1e999999", "=")
                )
            )
            .Check(10_000, input =>
            {
                string text = $"ingress = {input.Item1}";
                int at = input.Item2 % text.Length;
                var result = Named(
                    "a.tfvars",
                    text[..at] + input.Item4 + text[Math.Min(text.Length, at + input.Item3)..]
                );
                Assert.True(
                    result.Plan is not null
                        || result.Diagnostics.Any(d => d.Severity == Severity.Error && d.Location is not null)
                );
            });

    [Theory]
    [InlineData("[", "SG004")]
    [InlineData("{a=", "SG004")]
    [InlineData("/*", "SG003")]
    [InlineData("-", "SG003")]
    [InlineData("<<A\n", "SG003")]
    [InlineData("\"$$", "SG003")]
    public void A_long_run_of_openings_ends_with_an_error(string part, string code) =>
        Assert.Equal(
            code,
            Assert
                .Throws<InputException>(() =>
                    HclFile.Parse("a = " + string.Concat(Enumerable.Repeat(part + " ", 200_000)), "a")
                )
                .Code
        );

    private sealed class TerraformFactAttribute : FactAttribute
    {
        public TerraformFactAttribute() => Skip = Shell.Find("terraform") is null ? "Needs Terraform on PATH." : null;
    }
}
