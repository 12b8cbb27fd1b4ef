using System.IO.Compression;
using ClosedXML.Excel;

namespace Infra.Core.Tests.Reading.Tables;

public class WorkbookTests
{
    private static PlanResult Book(Action<IXLWorksheet> change, string select = null)
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet("Rules");
        sheet.Cell("A1").Value = "Firewall rules";
        sheet
            .Cell("A3")
            .InsertData(
                new object[][]
                {
                    ["Group", "Type", "Protocol", "Port", "Source", "Expires"],
                    ["web", "Inbound", "tcp", 443, "0.0.0.0/0", new DateTime(2031, 2, 1)],
                    ["web", "Outbound", -1, null, "10.0.0.0/8"],
                }
            );
        change(sheet);
        using var saved = new MemoryStream();
        book.SaveAs(saved);
        return Source(saved.ToArray(), new("rules.xlsx") { Select = select });
    }

    [Fact]
    public void Numbers_dates_and_merged_cells_are_read_as_they_show()
    {
        var result = Book(sheet => sheet.Range("A4:A5").Merge());
        Assert.Equal(["web egress -1 - - 10.0.0.0/8", "web ingress tcp 443 443 0.0.0.0/0"], result.Lines());
        Assert.Equal(new DateOnly(2031, 2, 1), result.Plan.Rules[1].Spec.Expires);
    }

    [Fact]
    public void A_range_that_became_a_date_is_an_error_by_sheet_and_row() =>
        Assert.Equal(
            "rules.xlsx[Rules]:4",
            Book(sheet => sheet.Cell("D4").Value = new DateTime(2026, 1, 12))
                .Fails("SG015", 4, "is a date")
                .Location.ToString()
        );

    [Fact]
    public void An_escaped_line_break_parts_two_peers() =>
        Assert.Equal(3, Book(sheet => sheet.Cell("E4").Value = "10.1.0.0/16\r\n10.2.0.0/16").Lines().Length);

    [Fact]
    public void A_sheet_of_rejected_rules_is_an_error_unless_another_is_selected()
    {
        static void Change(IXLWorksheet sheet) => sheet.CopyTo("Rejected").Cell("D4").Value = 22;
        Book(Change).Fails("SG043", null, "--select");
        Assert.Equal(2, Book(Change, "rules").Lines().Length);
    }

    [Fact]
    public void A_struck_row_is_an_error() =>
        Book(sheet => sheet.Row(5).Style.Font.Strikethrough = true).Fails("SG003", 5, "struck");

    [Fact]
    public void An_error_cell_is_an_error() =>
        Book(sheet => sheet.Cell("E4").Value = XLError.NoValueAvailable).Fails("SG003", 4, "#N/A");

    [Fact]
    public void A_formula_with_no_saved_result_is_an_error() =>
        Book(sheet => sheet.Cell("D4").FormulaA1 = "400+43").Fails("SG003", 4, "formula");

    [Fact]
    public void Rules_on_a_hidden_sheet_are_an_error() =>
        Book(sheet => sheet.CopyTo("Old").Hide()).Fails("SG003", null, "hidden");

    [Fact]
    public void Every_sheet_with_a_header_is_read_and_the_others_are_named()
    {
        var result = Book(sheet =>
        {
            sheet.CopyTo("More").Range("A4:A5").Value = "db";
            sheet.Workbook.AddWorksheet("Notes").Cell("A1").Value = "Ask the platform team";
        });
        Assert.Equal(4, result.Lines().Length);
        Assert.Equal("Notes", Assert.Single(result.With("SG006")).Location.Sheet);
    }

    [Fact]
    public void A_damaged_workbook_is_an_error() =>
        Bytes([.. "PK\u0003\u0004"u8, 1, 2, 3], "r.xlsx").Fails("SG003", null, "damaged");

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused()
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create, leaveOpen: true))
        {
            using var entry = archive.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            byte[] megabyte = new byte[1 << 20];
            for (int i = 0; i <= Limits.UnpackedWorkbookBytes >> 20; i++)
            {
                entry.Write(megabyte);
            }
        }

        Bytes(packed.ToArray(), "rules.xlsx").Fails("SG004", null, "unpacked");
    }
}
