using DuckDB.NET.Data;

namespace Infra.EndToEnd.Tests;

/// <summary>DuckDB stands in for Athena, and writes Parquet with another library than ours.</summary>
public sealed class DuckDbTests : IDisposable
{
    private readonly TempFolder project = TempFolder.Project();

    public DuckDbTests() => UsageExample.CopyTo(project);

    public void Dispose() => project.Dispose();

    private string[] Rules(string logs) => UsageExample.Rules(new Shell(project.Path), logs);

    private void Save(string query, string file, string options)
    {
        File.AppendAllText(
            project.At("logs/flows.log"),
            "2 123456789012 eni-0000000a - - - - - - - 1767600000 1767600060 - NODATA\n"
        );
        using var database = new DuckDBConnection("DataSource=:memory:");
        database.Open();
        using var command = database.CreateCommand();
        string names = File.ReadLines(project.At("logs/flows.log")).First().Replace('-', '_').Replace(" ", "','");
        command.CommandText =
            $"CREATE TABLE vpc_flow_logs AS FROM read_csv('{project.At("logs/flows.log")}', delim = ' ', header "
            + $"= true, nullstr = '-', names = ['{names}']); COPY ({query}) TO '{project.At(file)}' ({options})";
        command.ExecuteNonQuery();
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("snappy")]
    public void Parquet_gives_the_same_as_text(string compression)
    {
        Save("FROM vpc_flow_logs", "a.parquet", $"FORMAT parquet, COMPRESSION {compression}");
        Assert.Equal(Rules("logs"), Rules("a.parquet"));
    }

    [Fact]
    public void Parquet_may_have_filler_only_in_a_record_without_packets()
    {
        Save(
            "SELECT * REPLACE (coalesce(srcport::text, 'None') AS srcport) FROM vpc_flow_logs",
            "a.parquet",
            "FORMAT parquet"
        );
        Assert.Equal(Rules("logs"), Rules("a.parquet"));

        Save("SELECT * REPLACE ('None' AS srcport) FROM vpc_flow_logs", "b.parquet", "FORMAT parquet");
        var result = new Shell(project.Path).Sgctl("usage --live ec2.json --flow-logs b.parquet");
        Assert.Contains("row 1 of a row group has no valid srcport", result.Errors);
    }

    [Fact]
    public void The_manuals_query_gives_fewer_rows_and_the_same_answer()
    {
        string query = File.ReadAllText(Checkout.At("docs/usage.md")).Split("```sql")[1].Split("```")[0];
        Save(query, "result.csv", "FORMAT csv, FORCE_QUOTE *");
        Assert.Equal(Rules("logs"), Rules("result.csv"));
        Assert.InRange(
            File.ReadAllLines(project.At("result.csv")).Length,
            2,
            File.ReadAllLines(project.At("logs/flows.log")).Length - 5
        );
    }
}
