using Infra.Add.Proposals;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Add.Tests;

/// <summary>An entry that is applied to a table directly, with no step of Infer.</summary>
public sealed class StrictEntryTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("type,protocol,port,peer\nin,tcp,22,self", "gives the group")]
    [InlineData("group,protocol,port,source\na,tcp,22,self", "no column for the direction")]
    [InlineData("group,type,port,peer\na,in,22,self", "no column for the protocol")]
    [InlineData("group,type,protocol,port,peer\na,in,,22,self", "gives the protocol")]
    [InlineData("group,type,protocol,port,peer,Ticket\na,in,tcp,22,self,N-1", "does not name every column")]
    public void What_it_leaves_open_is_an_error_until_Infer_has_settled_it(string table, string error)
    {
        folder.Write("a.csv", table + "\n");
        var entry = new RuleSource("a.csv") { Strict = true };
        Assert.Contains(error, Assert.Throws<InputException>(() => Apply(entry)).Message);

        var proposal = Proposal.For(new StackSpec("dev", folder.Path), entry, [], _ => false);
        Assert.Empty(proposal.Doubts);
        var row = Assert.Single(Apply(proposal.Entry));
        Assert.Equal(("a", "22"), (row[Field.Group], row[Field.Ports]));
        Assert.DoesNotContain(row.Cells, cell => cell.Field == Field.Unknown);
    }

    private List<Row> Apply(RuleSource source)
    {
        var file = new FileReading(source.Path, new FileEntry(source), new DiagnosticBag());
        var files = new StackSpec("dev", folder.Path).Files;
        var table = FileContent.Read(files, file.Path, null, file.Entry.Score, file.Diagnostics).Tables.Single();
        return [.. new TableRows(new TableHeader(table, file)).Read()];
    }
}
