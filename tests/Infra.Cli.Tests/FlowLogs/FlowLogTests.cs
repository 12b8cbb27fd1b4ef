using System.IO.Compression;
using System.Text;

namespace Infra.Cli.Tests.FlowLogs;

public class FlowLogTests : Ec2Test
{
    private const string Log = "logs/flows.log",
        Command = "usage --live ec2.json --flow-logs";

    public FlowLogTests() => UsageExample.CopyTo(Project);

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    [Fact]
    public void The_example_shows_use_and_the_period()
    {
        string[] rules = UsageExample.Rules(Shell, "logs");
        Assert.Contains("db-ingress-tcp-5432-web used 2 2026-01-05T09:01:00Z", rules);
        Assert.Contains("web-ingress-tcp-22-203.0.113.8/32 unused 0 ", rules);
        Assert.Contains("web-ingress-tcp-22-198.51.100.0/24 used 1 2026-01-05T09:07:40Z", rules);
        Assert.Contains(
            "db-ingress-tcp-5432-web used 1 2026-01-05T09:01:00Z",
            UsageExample.Rules(Shell, "logs --since 2026-01-05T09:00")
        );
        Assert.Contains("from 2026-01-05 08:00 to 2026-01-05 09:12 UTC", Sgctl($"{Command} logs").Expect().Output);
    }

    [Fact]
    public void A_folder_of_gzip_files_with_and_without_headers_gives_the_same()
    {
        string[] lines = Project.Read(Log).Split('\n');
        static string Reversed(string line) => string.Join(' ', line.Split(' ').Reverse());
        Project.Write("s3/AWSLogs/2026/01/a.log.gz", Gzip(string.Join("\r\n", lines[1..10])));
        Project.Write(
            "s3/AWSLogs/2026/02/b.log.gz",
            [
                .. Gzip(string.Join('\n', lines[10..15].Prepend(lines[0]).Select(Reversed)) + "\n"),
                .. Gzip(string.Join('\n', lines[15..20].Prepend(lines[0]))),
            ]
        );
        Project.Write("s3/.DS_Store", "\0");
        string export = string.Join('\n', lines[20..^1].Select(line => $"2026-01-05T08:00:00.000Z {line}"));
        Project.Write("export", Encoding.Unicode.GetBytes("\uFEFF" + export));
        Assert.Equal(
            UsageExample.Rules(Shell, "logs"),
            UsageExample.Rules(Shell, "s3 --flow-logs export --flow-logs s3/AWSLogs")
        );
    }

    [Fact]
    public void The_JSON_of_CloudWatch_and_Firehose_and_a_pipe_give_the_same()
    {
        string[] records = Project.Read(Log).Split('\n')[1..^1];
        string[] events = [.. records.Select(record => $$"""{"message": "{{record}}"}""")];
        const string Control = """{"logEvents": [{"message": "CWL CONTROL MESSAGE: Checking health"}]}""";
        string padding = new(' ', 300_000);
        Project.Write("events.json", $$"""{"events": [{{padding}}{{string.Join(',', events)}}]}""");
        Project.Write(
            "firehose",
            Gzip(Control + string.Concat(events.Select(one => $$"""{"logEvents": [{{one}}]}""")))
        );
        string[] expected = UsageExample.Rules(Shell, "logs");
        Assert.Equal(expected, UsageExample.Rules(Shell, "events.json"));
        Assert.Equal(expected, UsageExample.Rules(Shell, "firehose"));
        Assert.Equal(expected, UsageExample.Rules(Shell with { Input = Gzip(Project.Read(Log)) }, "-"));
        Project.Write("events.json", Project.Read("events.json")[..^2]);
        Assert.Contains("SG401", Sgctl($"{Command} events.json").Expect(2).Errors);
    }

    [Theory]
    [InlineData(
        "version resource-type account-id tgw-id srcaddr dstaddr\n6 TransitGateway 1 tgw-1 10.0.0.1 10.0.0.2\n"
    )]
    [InlineData("6 TransitGateway 1 tgw-1 10.0.0.1 10.0.0.2\n")]
    public void The_log_of_a_transit_gateway_is_passed_over_with_a_note(string text)
    {
        string[] expected = UsageExample.Rules(Shell, "logs");
        Project.Write("logs/gateway.log", text);
        Assert.Equal(expected, UsageExample.Rules(Shell, "logs"));
        Assert.Contains("passed over the flow log of a transit gateway", Sgctl($"{Command} logs").Errors);
    }

    [Fact]
    public void Filler_is_accepted_in_a_record_without_packets_alone()
    {
        const string Record = "2 111122223333 eni-0123abcd None None None None None None None 1767600000 1767600060 ";
        string[] expected = UsageExample.Rules(Shell, "logs");
        Project.Write("logs/quiet.log", Record + "None NODATA\n");
        Assert.Equal(expected, UsageExample.Rules(Shell, "logs"));
        Project.Write("logs/quiet.log", Record + "ACCEPT OK\n");
        Assert.Contains("'None' is no value for srcaddr", Sgctl($"{Command} logs").Expect(2).Errors);
    }

    [Fact]
    public void A_damaged_file_is_an_error_with_its_name()
    {
        string text = Project.Read(Log);
        byte[][] damaged =
        [
            Gzip(text)[..^4],
            Gzip(text)[..200],
            Encoding.UTF8.GetBytes(text[..^12]),
            Encoding.UTF8.GetBytes(text.Replace("10.10.2.30", "10.10.2.300")),
            Encoding.UTF8.GetBytes(text.Replace('\n', '\r')),
            "PAR1 and no more"u8.ToArray(),
            "srcaddr dstaddr\n"u8.ToArray(),
            [],
        ];
        foreach (byte[] content in damaged)
        {
            Project.Write("logs/bad", content);
            var error = Assert.Single(Sgctl($"{Command} logs --json").Expect(2).Json.Each("diagnostics"), d =>
                $"{d["severity"]}" == "error"
            );
            Assert.Equal(("SG401", "logs/bad"), ($"{error["code"]}", $"{error["file"]}"));
        }
    }

    [Fact]
    public void The_comment_of_a_pull_request_leads_with_what_is_cut()
    {
        Project.Write("old.csv", Project.Read("config/dev.csv"));
        Project.Replace("config/dev.csv", "web,ingress,tcp,22", "web,ingress,tcp,2222");
        const string Diff =
            "diff --against-rules old.csv --against-rules config/app.csv --live ec2.json --flow-logs logs";
        var json = Sgctl($"{Diff} --json").Expect(1).Json;
        Assert.Equal(
            """[{"group":"web","direction":"ingress","protocol":"tcp","port":22,"peer":"198.51.100.7","records":1,"""
                + "\"lastSeen\":\"2026-01-05T09:07:40Z\"}]",
            json["cut"].ToJsonString()
        );
        Assert.Empty(json.Each("maybeCut"));
        Assert.Equal(
            "**This cuts 1 connection in the logs.**",
            Sgctl($"{Diff} --format markdown").Output.Split('\n')[2]
        );
    }

    [Fact]
    public void Interfaces_and_prefix_list_entries_are_read_from_EC2_page_by_page()
    {
        Project.Stack("groups: {web: {name: web-2024}}", Head + "web,in,tcp,22;23,pl-0123abcd,");
        (Ec2.Interfaces["eni-1"], Ec2.Interfaces["eni-2"], Ec2.PrefixLists["pl-0123abcd"], Ec2.PageSize) = (
            [Db.Id],
            [Web.Id],
            new FakeList("partners", 2, "192.0.2.0/25", "192.0.2.128/25"),
            1
        );
        Project.Write(
            "a.log",
            "2 1 eni-2 192.0.2.200 10.0.0.2 40000 22 6 1 1 5 9 ACCEPT OK\n2 1 eni-2 198.51.100.1 10.0.0.2 40000 "
                + "23 6 1 1 5 9 ACCEPT OK\n"
        );
        Assert.Equal(
            ["used", "possible"],
            Sgctl("usage --flow-logs a.log --min-days 0 --json").Expect().Json.Pluck("rules", "status")
        );
    }

    [Fact]
    public void The_packets_own_address_is_the_peer_and_saved_entries_name_their_list()
    {
        Project.Stack("", Head + "web,in,tcp,22,pl-0123abcd,");
        Project.Write("pl-0123abcd.json", """{"Entries": [{"Cidr": "2001:db8::/32"}]}""");
        Project.Write(
            "a.log",
            "flow-direction pkt-srcaddr interface-id srcaddr dstaddr srcport dstport protocol action\ningress "
                + "2001:db8::7 eni-0000000b fd00::1 fd00::2 40000 22 6 ACCEPT\n"
        );
        Assert.Equal(
            ["web-ingress-tcp-22-pl-0123abcd used 1 "],
            UsageExample.Rules(Shell, "a.log --live pl-0123abcd.json")
        );
    }
}
