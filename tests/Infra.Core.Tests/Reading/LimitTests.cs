using System.Text;
using Infra.Operations.Cutover.Terraform;

namespace Infra.Core.Tests.Reading;

public class LimitTests
{
    [Fact]
    public void A_file_past_the_size_limit_is_not_read()
    {
        using var project = TempFolder.Project(rules: Head);
        using (var file = File.OpenWrite(project.At("rules.csv")))
        {
            file.SetLength(Limits.RuleFileBytes + 1L);
        }

        Load(project).Fails("SG004", null, "MiB");
    }

    [Fact]
    public void Too_many_rows_are_refused() =>
        Csv(Head + new string('\n', Limits.Rows + 1)).Fails("SG004", null, "rows");

    [Fact]
    public void Too_many_columns_are_refused() => Table(new string(',', Limits.Columns)).Fails("SG004", 2, "columns");

    [Fact]
    public void One_row_cannot_expand_past_the_rule_limit()
    {
        string ports = string.Join(';', Enumerable.Range(1000, 1001));
        string peers = string.Join(' ', Enumerable.Range(0, 1000).Select(n => $"10.{n / 256}.{n % 256}.0/24"));
        Table($"a,in,tcp,{ports},{peers}").Fails("SG004", 2, "rules in one stack");
    }

    [Fact]
    public void Variables_cannot_multiply_without_bound()
    {
        string levels = string.Concat(
            Enumerable
                .Range(1, 12)
                .Select(n => $"  v{n}: [{string.Join(", ", Enumerable.Repeat($"\"${{v{n - 1}}}\"", 9))}]\n")
        );
        Stack($"variables:\n  v0: 10.0.0.0/8\n{levels}", Head + "a,in,tcp,22,${v12}")
            .Fails("SG004", 2, "values in one cell");
    }

    [Fact]
    public void Aliases_cannot_multiply_without_bound()
    {
        string levels = string.Concat(
            Enumerable
                .Range(1, 12)
                .Select(n => $"  v{n}: &v{n} [{string.Join(", ", Enumerable.Repeat($"*v{n - 1}", 9))}]\n")
        );
        Stack($"variables:\n  v0: &v0 x\n{levels}").Fails("SG004", 10, "aliases");
    }

    [Fact]
    public void Deep_YAML_is_refused() => Stack($"tags: {new string('[', 10_000)}").Fails("SG004", 2, "nesting");

    [Fact]
    public void Deep_JSON_is_refused() =>
        Assert.Equal(
            "SG004",
            Assert
                .Throws<InputException>(() =>
                    TerraformState.Read(Encoding.UTF8.GetBytes(new string('[', 10_000)), "state", new DiagnosticBag())
                )
                .Code
        );
}
