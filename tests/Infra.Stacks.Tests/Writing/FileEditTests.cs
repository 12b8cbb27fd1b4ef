using System.Text;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Tests.Writing;

public class FileEditTests
{
    [Theory]
    [InlineData("", "config:\n  p:k: v\n")]
    [InlineData("# note\nencryptionsalt: x", "# note\nencryptionsalt: x\nconfig:\n  p:k: v\n")]
    [InlineData("config:", "config:\n  p:k: v\n")]
    [InlineData(
        "config: # ours\r\n    # why\r\n    a:b: 1 # one\r\n",
        "config: # ours\r\n    p:k: v\r\n    # why\r\n    a:b: 1 # one\r\n"
    )]
    [InlineData("config: {}\n", "config: { p:k: v }\n")]
    [InlineData("config: {a:b: 1}\n", "config: { p:k: v,a:b: 1}\n")]
    public void A_setting_is_added_and_every_other_byte_stays(string before, string after)
    {
        using var folder = new TempFolder();
        folder.Write("stack.yaml", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(before)]);
        var files = new FileChanges(folder.Path);
        new StackFileEditor(files, "stack.yaml").Add("p:k", "v");
        files.Commit();
        Assert.Equal(
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(after)],
            File.ReadAllBytes(folder.At("stack.yaml"))
        );
    }

    [Fact]
    public void A_failure_halfway_leaves_every_file_as_it_was()
    {
        using var folder = new TempFolder();
        folder.Write("old.txt", "old");
        folder.Write("folder/keep.txt", "keep");
        string[] before = folder.Snapshot();
        var files = new FileChanges(folder.Path);
        files.Write("old.txt", "new");
        files.Write("new/file.txt", "new");
        files.Write("folder", "a file cannot replace a folder");
        Assert.Contains("nothing was changed", Assert.Throws<InputException>(files.Commit).Message);
        Assert.Equal(before, folder.Snapshot());
    }

    [Theory]
    [InlineData("a.txt\nb.txt\n(all drafts are complete)\n", "new")]
    [InlineData("a.txt\nb.txt\n", "old")]
    public void A_write_that_was_killed_is_completed_or_discarded(string journal, string expected)
    {
        using var folder = new TempFolder();
        folder.Write(".sgctl-writing", journal);
        folder.Write("a.txt", expected);
        folder.Write("b.txt", "old");
        folder.Write(Drafts.Of("b.txt"), "new");
        Assert.True(WriteJournal.Recover(folder.Path));
        Assert.Equal([expected, expected], Directory.GetFiles(folder.Path).Select(File.ReadAllText));
    }

    // Users store this format. It must keep opening.
    [Fact]
    public void An_import_file_of_version_1_pins_the_live_values()
    {
        using var project = TempFolder.Project("adopted: imports.json\ntags: {Env: dev}");
        project.Write("live.csv", Head + "web,in,icmp,3,self");
        project.Write(
            "imports.json",
            """
            {"version": 1, "ruleFiles": ["live.csv"], "groups": {"web": {"id": "sg-0000000a", "name": "web-2024",
              "description": "Old", "vpcId": "vpc-0000000a", "tags": {"Team": "a"},
              "pending": {"web-ingress-icmp-3.any-web": {"id": "sgr-0000000b", "description": "Live"}}}}}
            """
        );
        var plan = Load(project).Valid();
        var (group, rule) = (plan.Groups[0], plan.Rules[0]);
        Assert.Equal(
            ("sg-0000000a", "web-2024", "Old", "Team=a"),
            (group.ImportId, group.Name, group.Description, TagSet.Format(group.Tags))
        );
        Assert.Equal(("sgr-0000000b", "Live", 3, null), (rule.ImportId, rule.Description, rule.FromPort, rule.ToPort));

        Assert.Equal(["tags", "tagsAll", "toPort"], rule.IgnoreChanges);
        project.Replace("imports.json", "\"version\": 1", "\"version\": 2");
        Load(project).Fails("SG003", null, "version 1");
    }
}
