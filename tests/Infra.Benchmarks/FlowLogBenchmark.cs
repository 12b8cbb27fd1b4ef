using System.IO.Compression;
using System.Text.Json;
using DuckDB.NET.Data;

namespace Infra.Benchmarks;

/// <summary>Times 20 million records beside two programs that do less with the same files.</summary>
internal static class FlowLogBenchmark
{
    private const int Files = 40,
        RecordsInFile = 500_000,
        Groups = 20,
        Interfaces = 200;

    public static void Run(string sgctl)
    {
        using var project = TempFolder.Project(rules: Workload.Rules(1000, 1000 / Groups) + Open);
        project.Write("old.csv", project.Read("rules.csv") + Open.Replace("443", "22", StringComparison.Ordinal));
        project.Write(
            "ec2.json",
            JsonSerializer.Serialize(
                new
                {
                    SecurityGroups = Enumerable
                        .Range(0, Groups)
                        .Select(n => new
                        {
                            GroupId = FakeEc2.Id("sg", n),
                            GroupName = $"g{n}-dev",
                            FakeEc2.VpcId,
                        }),
                    NetworkInterfaces = Enumerable
                        .Range(0, Interfaces)
                        .Select(n => new
                        {
                            NetworkInterfaceId = FakeEc2.Id("eni", n),
                            FakeEc2.VpcId,
                            PrivateIpAddress = Address(n),
                            Groups = new[] { new { GroupId = FakeEc2.Id("sg", n % Groups) } },
                        }),
                }
            )
        );
        Directory.CreateDirectory(project.At("logs"));
        Parallel.For(0, Files, number => WriteLog(project.At($"logs/{number}.log.gz"), number));

        var shell = new Shell(project.Path);
        var gzip = Measurement.Of(3, shell, "sh", project.Write("unpack.sh", "gzip -dc logs/*.gz > /dev/null"));
        Console.WriteLine($"| gzip -dc | {gzip} |");
        void Print(string name, Measurement time) =>
            Console.WriteLine($"| {name} | {time} | {time.Seconds / gzip.Seconds:F2} | {time.PeakBytes / 1e6:F0} MB |");
        Print("DuckDB", Measurement.Of(3, shell, Environment.ProcessPath!, nameof(DuckDb)));
        Print("sgctl usage", Measurement.Of(3, shell, sgctl, "usage --json --live ec2.json --flow-logs logs"));
        Print(
            "sgctl diff",
            Measurement.Of(
                3,
                shell,
                sgctl,
                "diff --against-rules old.csv --json --live ec2.json --flow-logs logs",
                exitCode: 1
            )
        );
    }

    /// <summary>
    /// Groups the logs in the current folder. It runs as a process of its own, to be measured as the others are.
    /// </summary>
    public static void DuckDb()
    {
        using var database = new DuckDBConnection("DataSource=:memory:");
        database.Open();
        using var command = database.CreateCommand();
        command.CommandText = """
            SELECT count(*) FROM (
              SELECT "interface-id", srcaddr, dstaddr, protocol, least(srcport, dstport), count(*), max("end")
              FROM read_csv('logs/*.gz', delim = ' ', header = true, nullstr = '-')
              WHERE action = 'ACCEPT' GROUP BY ALL)
            """;
        Console.WriteLine(command.ExecuteScalar());
    }

    private static string Open =>
        string.Concat(
            Enumerable
                .Range(0, Groups)
                .Select(n => $"g{n},ingress,,,0.0.0.0/0,,tcp,443,443\ng{n},egress,,,0.0.0.0/0,,tcp,32768,65535\n")
        );

    private static string Address(int host) => $"10.200.0.{host + 10}";

    // Of ten connections, six are between groups, one is from an interface that is gone, and three from any address.
    private static void WriteLog(string path, int seed)
    {
        var random = new Random(seed);
        using var log = new StreamWriter(new GZipStream(File.Create(path), CompressionLevel.Optimal));
        log.Write(
            "version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes "
                + "start end action log-status\n"
        );
        for (int i = 0; i < RecordsInFile / 2; i++)
        {
            int kind = random.Next(10),
                host = random.Next(Interfaces),
                client = random.Next(32768, 61000);
            string id = FakeEc2.Id("eni", kind == 6 ? 1000 + random.Next(5000) : host);
            string peer =
                kind < 7
                    ? Address((host + Interfaces - 1) % Interfaces)
                    : $"{random.Next(11, 100)}.{random.Next(256)}.{random.Next(256)}.{random.Next(256)}";
            int port =
                kind < 7 ? 1024 + (random.Next(5) * 50)
                : kind == 7 ? 22
                : 443;
            long time = 1_767_600_000 + (seed * 3600) + (i / 70);
            string End() => $"6 {random.Next(1, 99)} {random.Next(40, 99_999)} {time} {time + 60} ACCEPT OK\n";
            log.Write($"2 {FakeEc2.Account} {id} {peer} {Address(host)} {client} {port} {End()}");
            log.Write($"2 {FakeEc2.Account} {id} {Address(host)} {peer} {port} {client} {End()}");
        }
    }
}
