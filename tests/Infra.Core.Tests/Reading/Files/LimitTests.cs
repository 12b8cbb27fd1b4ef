namespace Infra.Core.Tests.Reading.Files;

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
        Csv(Head + string.Concat(Enumerable.Repeat("#\n", Limits.Rows + 1))).Fails("SG004", null, "rows");

    [Fact]
    public void Too_many_columns_are_refused() =>
        Table(new string(',', Limits.Columns) + "x").Fails("SG004", 2, "columns");

    [Fact]
    public void Empty_rows_and_columns_to_the_edge_of_a_sheet_count_against_no_limit()
    {
        string edge = new(',', 16_379);
        Assert.Single(
            Csv(
                    $"{Head.TrimEnd()}{edge}\na,in,tcp,1,self{edge}\n"
                        + string.Concat(Enumerable.Repeat(",,,,\n", 1_048_574))
                )
                .Lines()
        );
    }

    [Fact]
    public void An_open_quote_is_given_up_at_the_length_of_a_cell() =>
        Table("a,in,tcp,\"1,self", new string('x', 3 * Limits.CellLength)).Fails("SG004", 2, "quote");

    [Fact]
    public void Warnings_of_one_kind_are_counted_after_the_first_hundred()
    {
        var warnings = Table([.. Enumerable.Repeat("a,in,tcp,1,self", 1000)]).With("SG012");
        Assert.Equal(101, warnings.Length);
        Assert.EndsWith("898 more of this kind are not shown", warnings[^1].Message);
    }

    [Fact]
    public void A_pattern_follows_folder_links_but_not_in_circles()
    {
        using var project = TempFolder.Project("ruleFiles: ['config/**/*.csv']");
        project.Write("elsewhere/a.csv", Head + "a,in,tcp,1,self");
        project.Write("config/b.csv", Head + "b,in,tcp,1,self");
        foreach (
            var (link, target) in new[]
            {
                ("config/x", "."),
                ("config/y", "../config"),
                ("config/z", "../elsewhere"),
                ("elsewhere/back", "../config"),
            }
        )
        {
            Directory.CreateSymbolicLink(project.At(link), target);
        }

        Assert.Equal(2, Load(project).Lines().Length);
    }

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
}
