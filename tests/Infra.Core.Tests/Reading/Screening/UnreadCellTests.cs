using CsCheck;

namespace Infra.Core.Tests.Reading.Screening;

public class UnreadCellTests
{
    private static PlanResult WithColumn(string label, string first, string second, string service = "tcp,443") =>
        Csv(
            $"{Head.TrimEnd()},{label}\nweb,in,tcp,80,::/0,{first}\n"
                + $"web,in,{service},10.0.0.0/8,{second}\ndb,in,tcp,1,self,{first}\n"
        );

    [Theory]
    [InlineData("Approval", "Approved", "Pending approval")]
    [InlineData("State", "present", "Not needed")]
    [InlineData("Outcome", "", "REJECTED")]
    [InlineData("Approved?", "", "No")]
    [InlineData("Archived", "FALSE", "TRUE")]
    [InlineData("Is suspended?", "", "x")]
    [InlineData("Live", "1", "0")]
    [InlineData("Removed on", "", "2025-03-01")]
    [InlineData("Environment", "dev", "prod")]
    [InlineData("AWS Account", "111122223333", "444455556666")]
    [InlineData("Network", "vpc-0000000a", "vpc-0000000b")]
    [InlineData("Except", "", "10.1.0.0/16")]
    public void A_cell_that_withdraws_or_narrows_its_row_is_an_error(string label, string first, string second) =>
        WithColumn(label, first, second)
            .Fails(
                first is "dev" or "111122223333" or "vpc-0000000a" || label == "Except" ? "SG043" : "SG022",
                3,
                label
            );

    [Theory]
    [InlineData("icmp,", "ICMP message", "8")]
    [InlineData("tcp,all", "Real ports", "443")]
    [InlineData("all,", "Dienst", "tcp/443")]
    public void Ports_in_an_unread_column_of_a_wide_row_are_an_error(string service, string label, string text) =>
        WithColumn(label, "", text, service).Fails("SG005", 3, label);

    [Theory]
    [InlineData("Also", "sg-0123abcd")]
    [InlineData("Also", "db")]
    [InlineData("More ports", "8443")]
    public void Peers_or_ports_in_an_unread_column_get_a_warning(string label, string text) =>
        Assert.Contains(label, Assert.Single(WithColumn(label, "", text).With("SG044")).Message);

    [Theory]
    [InlineData("Status", "Active", "Implemented")]
    [InlineData("Ticket status", "Closed", "Pending")]
    [InlineData("Approved by", "security", "")]
    [InlineData("Approved on", "2025-01-02", "")]
    [InlineData("Notes", "Replaces the removed rule", "No expiry")]
    [InlineData("Environment", "prod", "PROD")]
    [InlineData("Priority", "100", "200")]
    [InlineData("Team", "", "web")]
    [InlineData("Temporary", "yes", "no")]
    [InlineData("Pending review", "yes", "no")]
    [InlineData("Logging", "enabled", "disabled")]
    public void Audit_columns_are_only_listed(string label, string first, string second) =>
        Assert.Equal(
            ["SG006"],
            WithColumn(label, first, second, "all,").Diagnostics.Select(d => d.Code).Except(["SG029"])
        );

    [Fact]
    public void A_spelling_that_is_new_never_adds_a_peer_to_a_file_that_has_one() =>
        Assert.DoesNotContain(
            "web ingress tcp 443 443 192.0.2.0/24",
            WithColumn("dst_cidr", "", "192.0.2.0/24").Lines()
        );

    [Fact]
    public void A_direction_is_not_implied_against_an_unread_column() =>
        Csv("group,port,source,Way\na,22,::/0,outbound").Fails("SG005", 2, "'Way' holds");

    [Theory]
    [InlineData("| group | type | port | peer |\n|---|---|---|---|\n| a | in | 1 | self |", 2, "Markdown")]
    [InlineData(Head + "a,in,tcp,1,self\nReviewed in March,,,,", 3, "note")]
    [InlineData("GroupName,InboundPorts\nweb,80", 1, "Unknown columns: 'InboundPorts'")]
    [InlineData("type,port,peer,source_name\nin,1,self,a", 1, "may name the peer")]
    public void The_cause_is_named(string text, int line, string cause)
    {
        var error = Assert.Single(Csv(text).Diagnostics, diagnostic => diagnostic.Severity == Severity.Error);
        Assert.Equal(line, error.Location.Line);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void A_header_error_names_the_columns_and_guesses_nothing() =>
        Assert.EndsWith(
            "run 'sgctl add rules.csv', which asks what the file means",
            Csv("Wer,Dienst,Richtung\n10.0.0.0/8,443,inbound\n")
                .Fails("SG005", 1, "'Wer', 'Dienst', 'Richtung'")
                .Message
        );

    [Theory]
    [InlineData("where: {status: [approved, LIVE]}", "SG042", "leaves out 1 of 3")]
    [InlineData("where: {status: gone}", "SG002", "none of the 3")]
    [InlineData("where: {statsu: live}", "SG005", "did you mean 'Status'")]
    [InlineData("columns: {Status: ignore, Form: peer}", "SG005", "no such column")]
    [InlineData("columns: {Status: pear}", "SG008", "did you mean 'peer'")]
    [InlineData("set: {direction: egress}", "SG005", "so does the column 'type'")]
    public void An_entry_says_what_it_did_and_hides_the_pattern_that_matches_its_file(
        string keys,
        string code,
        string text
    )
    {
        using var project = TempFolder.Project($"ruleFiles: ['*.csv', {{path: a.csv, {keys}}}]");
        project.Write("a.csv", "type,port,peer,Status\nout,1,self,Approved\nout,2,self,Rejected\nout,3,self,live\n");
        var only = Assert.Single(Load(project).Diagnostics);
        Assert.Equal(code, only.Code);
        Assert.Contains(text, only.Message);
    }

    [Fact]
    public void Flows_name_their_new_groups_once_and_take_a_list_of_known_ones() =>
        Assert.StartsWith(
            "only flows declare 'a', 'b', 'c'",
            Assert.Single(Csv("source,destination,port\na,b,1\na b,c,2").With("SG045")).Message
        );

    [Fact]
    public void Groups_with_no_egress_share_one_warning_that_can_be_waived()
    {
        const string Rows = "group,type,port,peer,waive\na,in,1,self,\nb,in,1,self,no-egress: a database\nc,in,1,self,";
        Assert.StartsWith("'a', 'c' have", Assert.Single(Csv(Rows, Finding.NoEgress).With("SG029")).Message);
    }

    [Fact]
    public void An_extra_column_or_row_gives_the_same_rules_or_a_diagnostic_that_names_it()
    {
        var labels = Gen.OneOf(
            "Status",
            "Owner",
            "vpc",
            "dst_cidr",
            "Ports 2",
            "icmp_type",
            "Enabled",
            "#",
            "Action",
            "service",
            "source_name",
            "Type 2",
            "gruop",
            "Approved",
            "Src SG"
        );
        var texts = Gen.OneOf(
            "",
            "Rejected",
            "ok",
            "22",
            "8",
            "udp",
            "10.9.0.0/16",
            "db",
            "egress",
            "x",
            "no",
            "#REF!",
            "# old",
            "vpc-0000000a",
            "see the wiki",
            "-"
        );
        string[] clean = [Head.TrimEnd(), "web,in,tcp,443,0.0.0.0/0", "db,in,icmp,,web", "db,out,all,,10.0.0.0/8"];
        string[] expected = Csv(string.Join('\n', clean)).Lines();
        Gen.Select(labels, texts.Array[5], Gen.Int[0, 3], Gen.Int[0, 5])
            .Check(3000, input =>
            {
                var (label, cells, kind, count) = input;
                string[] lines = kind switch
                {
                    0 => [.. clean.Zip(cells.Prepend(label), (line, cell) => $"{line},{cell}")],
                    1 => [.. clean.Zip(cells.Prepend(label), (line, cell) => $"{cell},{line}")],
                    _ => [.. clean[..kind], string.Join(',', cells[..count]), .. clean[kind..]],
                };

                // That is the documented way to switch a row off.
                if (kind == 1 && cells.Contains("# old"))
                {
                    return;
                }

                var result = Csv(string.Join('\n', lines) + "\n");
                if (result.Plan is null)
                {
                    Assert.Contains(result.Diagnostics, d =>
                        d.Severity == Severity.Error
                        && (
                            kind > 1
                                ? d.Location.Line == kind + 1
                                : d.Message.Contains(label)
                                    || cells.Any(cell => cell != "" && d.Message.Contains(cell))
                                    || label == "icmp_type"
                        )
                    );
                }
                else if (label != "icmp_type" && !(kind > 1 && count == 5))
                {
                    Assert.Equal(expected, result.Lines());
                }
            });
    }
}
