using Infra.Stacks.Writing;

namespace Infra.Stacks.Tests.Writing;

/// <summary>A write of a new a.txt and a changed b.txt, which is killed at one of its two renames.</summary>
public sealed class KilledWriteTests : IDisposable
{
    private readonly TempFolder folder = TempFolder.Project(rules: Head + "web,in,tcp,1,self");

    public void Dispose() => folder.Dispose();

    private void Kill(bool afterFirstRename)
    {
        folder.Write("b.txt", "old");
        folder.Write(afterFirstRename ? "a.txt" : Drafts.Of("a.txt"), "new");
        folder.Write(Drafts.Of("b.txt"), "new");
        folder.Write(".sgctl-writing", "a.txt\t-\tbmV3\nb.txt\tb2xk\tbmV3\n(all drafts are complete)\n");
    }

    private string[] Files =>
        [
            .. Directory
                .GetFiles(folder.Path, "*.txt*")
                .Order()
                .Select(path => $"{Path.GetFileName(path)}={File.ReadAllText(path)}"),
        ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_is_completed_if_nothing_changed(bool afterFirstRename)
    {
        Kill(afterFirstRename);
        WriteJournal.Recover(folder.Path);
        Assert.Equal(["a.txt=new", "b.txt=new"], Files);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_is_undone_if_it_would_overwrite_an_edit(bool afterFirstRename)
    {
        Kill(afterFirstRename);
        folder.Write("b.txt", "mine");
        WriteJournal.Recover(folder.Path);
        Assert.Equal(["b.txt=mine"], Files);
    }

    [Fact]
    public void With_edits_on_both_sides_it_stops_and_its_advice_works()
    {
        Kill(afterFirstRename: true);
        folder.Write("a.txt", "mine");
        folder.Write("b.txt", "mine");
        Assert.Contains(
            "take your edits out of b.txt",
            Assert.Throws<InputException>(() => WriteJournal.Recover(folder.Path)).Message
        );
        folder.Write("b.txt", "old");
        WriteJournal.Recover(folder.Path);
        Assert.Equal(["a.txt=mine", "b.txt=new"], Files);
    }

    [Fact]
    public void No_plan_comes_of_a_half_written_project()
    {
        Kill(afterFirstRename: true);
        Assert.Null(Load(folder).Plan);
        Assert.Contains(Load(folder).Diagnostics, found => found.Location?.File == ".sgctl-writing");
    }

    [Fact]
    public void An_edit_between_reading_and_writing_is_kept()
    {
        folder.Write("b.txt", "old");
        var files = new FileChanges(folder.Path);
        files.Read("b.txt", 10);
        folder.Write("b.txt", "mine");
        files.Write("a.txt", "new");
        files.Write("b.txt", "new");
        Assert.Throws<InputException>(files.Commit);
        Assert.Equal(["b.txt=mine"], Files);
    }

    [Fact]
    public void A_write_can_be_taken_back()
    {
        folder.Write("b.txt", "old");
        var files = new FileChanges(folder.Path);
        files.Write("a.txt", "new");
        files.Write("b.txt", "new");
        files.Commit();
        files.Undo();
        Assert.Equal(["b.txt=old"], Files);
    }
}
