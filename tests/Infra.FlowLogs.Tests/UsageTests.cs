using Infra.FlowLogs.Usage;
using static Infra.FlowLogs.Tests.Estate;

namespace Infra.FlowLogs.Tests;

public class UsageTests
{
    private static RuleUse Use(string row, IEnumerable<string> records, params string[] others) =>
        With(records, logs => StackUsage.Of(PlanOf([row, .. others]), Ec2(), logs))
            .Rules.Last(use => use.Rule.Location.Line == 2);

    private static string Accepted(string record) => $"{record} 100 ACCEPT OK";

    [Theory]
    [InlineData("a,in,tcp,443,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 40000 443 6 -", "used")]
    [InlineData("a,in,tcp,443,::/0", "eni-1 192.0.2.9 10.0.0.1 40000 443 6 2", "unused")]
    [InlineData("a,in,tcp,all,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 443 40000 6 -", "possible")]
    [InlineData("a,in,tcp,all,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 443 40000 6 19", "unused")]
    [InlineData("a,in,tcp,all,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 443 40000 6 3", "used")]
    [InlineData("a,out,tcp,443,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 443 40000 6 18", "used")]
    [InlineData("a,out,tcp,443,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 443 40000 6 0", "possible")]
    [InlineData("a,in,tcp,9100,b", "eni-2 10.0.0.1 10.0.0.2 9100 40000 6 18", "possible")]
    [InlineData("a,in,tcp,9100,b", "eni-2 10.0.0.1 10.0.0.2 9100 40000 6 -", "possible")]
    [InlineData("a,in,tcp,9100,b", "eni-2 10.0.0.2 10.0.0.1 40000 9100 6 2", "unused")]
    [InlineData("a,out,tcp,9100,b", "eni-2 10.0.0.1 10.0.0.2 40000 9100 6 2", "possible")]
    [InlineData("a,in,udp,123,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 123 123 17 0", "used")]
    [InlineData("a,in,udp,4789,192.0.2.0/24", "eni-1 192.0.2.9 10.0.0.1 0 0 17 0", "possible")]
    [InlineData("a,in,udp,4789,192.0.2.0/29", "eni-1 192.0.2.9 10.0.0.1 0 0 17 0", "unused")]
    [InlineData("a,in,icmp,8,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 0 0 1 0", "possible")]
    [InlineData("a,in,tcp,22,c", "eni-1 10.0.0.3 10.0.0.1 40000 22 6 2", "used")]
    [InlineData("a,in,tcp,22,c", "eni-1 10.0.0.2 10.0.0.1 40000 22 6 2", "possible")]
    [InlineData("a,in,tcp,22,c 10.0.0.2/32", "eni-1 10.0.0.2 10.0.0.1 40000 22 6 2", "unused")]
    [InlineData("a,in,icmp,3,0.0.0.0/0", "eni-1 10.0.0.2 10.0.0.1 40000 22 6 2", "unknown")]
    [InlineData("a,out,udp,53,10.0.0.2/32", "eni-1 10.0.0.2 10.0.0.1 40000 22 6 2", "unknown")]
    [InlineData("a,out,tcp,80,169.254.169.254/32", "eni-1 10.0.0.2 10.0.0.1 40000 22 6 2", "unknown")]
    [InlineData("a,in,tcp,22,c", "eni-1 10.0.0.99 10.0.0.1 40000 22 6 2", "possible")]
    [InlineData("a,in,tcp,22,c", "eni-1 192.0.2.9 10.0.0.1 40000 22 6 2", "possible")]
    [InlineData("a,in,tcp,22,pl-0123abcd", "eni-1 192.0.2.9 10.0.0.1 40000 22 6 2", "possible")]
    [InlineData("a,in,tcp,22,0.0.0.0/0", "eni-99 192.0.2.9 10.0.0.99 40000 22 6 2", "possible")]
    [InlineData("a,in,tcp,50051,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 2000 65536 6 -", "possible")]
    [InlineData("b,in,tcp,22,0.0.0.0/0", "eni-1 192.0.2.9 10.0.0.1 40000 22 6 2", "unknown")]
    public void A_record_gives_its_rule_a_status(string row, string record, string status) =>
        Assert.Equal(status, Use(row, Quiet(1, 2).Append(Accepted(record))).StatusName);

    [Theory]
    [InlineData("eni-1 192.0.2.9 10.0.0.1 40000 22 6 2 100 REJECT OK")]
    [InlineData("eni-1 - - - - - - 100 - SKIPDATA")]
    public void Rejected_or_lost_records_alone_cover_nothing(string record) =>
        Assert.Equal(UseStatus.Unknown, Use("a,in,tcp,22,0.0.0.0/0", [record]).Status);

    [Fact]
    public void A_wide_rule_gets_the_row_for_what_was_seen_without_the_replies()
    {
        string[] records =
        [
            "eni-1 10.0.0.1 192.0.2.8 40000 443 6 -",
            "eni-1 192.0.2.8 10.0.0.1 443 40000 6 -",
            "eni-1 10.0.0.1 192.0.2.9 40001 80 6 -",
            "eni-1 192.0.2.9 10.0.0.1 80 40001 6 -",
            "eni-1 10.0.0.1 203.0.113.5 22 40002 6 -",
        ];
        var use = Use("a,out,all,,0.0.0.0/0", records.Select(Accepted), "a,in,tcp,22,0.0.0.0/0");
        Assert.Equal(["a,egress,tcp,\"80;443\",0.0.0.0/0,"], use.Narrower);
        Assert.Equal((2, 100), (use.Records, use.LastSeen.Value.ToUnixTimeSeconds()));
    }

    [Theory]
    [InlineData("21 8080 8080", "a,ingress,tcp,\"21;8080\",0.0.0.0/0,")]
    [InlineData("21 20137 20544", "")]
    [InlineData("21 8080 8080 20137", "")]
    public void A_high_port_that_was_used_once_may_be_dynamic_and_gives_no_row(string ports, string row)
    {
        var records = ports
            .Split(' ')
            .SelectMany(
                (port, n) =>
                    new[]
                    {
                        $"eni-1 192.0.2.9 10.0.0.1 {40000 + n} {port} 6 2",
                        $"eni-1 10.0.0.1 192.0.2.9 {port} {40000 + n} 6 18",
                    }
            );

        // Each connection lasts for two records.
        var use = Use("a,in,tcp,all,0.0.0.0/0", records.Concat(records).Select(Accepted));
        Assert.Equal(row, use.Narrower.SingleOrDefault(""));
    }

    [Theory]
    [InlineData("10.0.0.0/16", "10.0.0.2", 18, "a,ingress,tcp,22,b,")]
    [InlineData("10.0.0.0/16", "10.0.0.77", 18, "a,ingress,tcp,22,10.0.0.0/16,")]
    [InlineData("0.0.0.0/0", "10.0.0.2", 18, "a,ingress,tcp,22,0.0.0.0/0,")]
    [InlineData("0.0.0.0/0", "192.0.2.9", 20, "")]
    public void A_peer_narrows_only_to_a_group_and_a_probe_gives_no_row(
        string peer,
        string client,
        int flags,
        string row
    )
    {
        string[] records = [$"eni-1 {client} 10.0.0.1 40000 22 6 2", $"eni-1 10.0.0.1 {client} 22 40000 6 {flags}"];
        Assert.Equal(row, Use($"a,in,tcp,all,{peer}", records.Select(Accepted)).Narrower.SingleOrDefault(""));
    }

    [Theory]
    [InlineData("c,in,tcp,7,0.0.0.0/0", "eni-4 192.0.2.9 10.0.0.4 40000 7 6 2", "")]
    [InlineData("c,in,tcp,7,0.0.0.0/0", "eni-3 192.0.2.9 10.0.0.3 40000 7 6 2", "cut")]
    [InlineData("c,in,tcp,8,0.0.0.0/0", "eni-3 192.0.2.9 10.0.0.3 40000 8 6 2", "")]
    [InlineData("c,in,tcp,7,a", "eni-3 10.0.0.99 10.0.0.3 40000 7 6 2", "maybe")]
    [InlineData("b,in,tcp,9-10,a", "eni-3 10.0.0.99 10.0.0.3 40000 9 6 2", "")]
    [InlineData("c,in,tcp,7,0.0.0.0/0", "eni-99 192.0.2.9 10.0.0.99 40000 7 6 2", "maybe")]
    [InlineData("c,in,tcp,7,a", "eni-1 10.0.0.3 10.0.0.1 7 40000 6 18", "maybe")]
    [InlineData("c,out,all,,0.0.0.0/0", "eni-3 10.0.0.3 192.0.2.9 8 40000 6 18", "")]
    public void A_removed_rule_cuts_what_no_group_of_the_interface_still_allows(
        string removed,
        string record,
        string expected
    )
    {
        string[] kept = ["b,in,tcp,8,0.0.0.0/0", "b,in,tcp,9,a"];
        var cuts = With([Accepted(record)], logs =>
            CutConnections.Between(PlanOf([removed, .. kept]), PlanOf(kept), Ec2(), logs)
        );
        Assert.Equal(
            expected,
            string.Concat(cuts.Certain.Cuts.Select(_ => "cut").Concat(cuts.Doubtful.Cuts.Select(_ => "maybe")))
        );
    }

    [Fact]
    public void Scanners_cannot_push_a_private_peer_off_the_list_and_the_rest_is_counted()
    {
        var records = Enumerable
            .Range(0, 50_000)
            .Select(n => $"198.0.{n / 256}.{n % 256}")
            .Append("172.31.0.9")
            .Select(peer => Accepted($"eni-1 {peer} 10.0.0.1 40000 22 6 2"));
        var cut = With(records, logs =>
            CutConnections.Between(PlanOf("a,in,tcp,22,0.0.0.0/0"), PlanOf(), Ec2(), logs)
        ).Certain;
        Assert.Equal(
            ("172.31.0.9", CutTable.Most, 50_001 - CutTable.Most),
            (cut.Cuts[0].Peer, cut.Cuts.Count, cut.Unlisted)
        );
    }
}
