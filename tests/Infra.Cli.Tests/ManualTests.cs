using System.Text.RegularExpressions;

namespace Infra.Cli.Tests;

public sealed class ManualTests : IDisposable
{
    private readonly TempFolder folder = new();

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Checkout.At("docs"), "*.md").Append(Checkout.At("README.md"));

    public void Dispose() => folder.Dispose();

    [LongTheory]
    [InlineData("README.md", 2)]
    [InlineData("docs/own-file.md", 2)]
    public void A_page_shows_what_its_commands_print_in_a_new_project(string page, int commands)
    {
        new Shell(folder.Path).Sgctl("init project").Expect();
        Assert.Equal(commands, new Walkthrough(folder.At("project")).Follow(page));
    }

    [LongTheory]
    [InlineData("docs/getting-started.md", 10)]
    [InlineData("docs/cutover.md", 1)]
    [InlineData("docs/many-stacks.md", 15)]
    public void A_page_shows_what_its_commands_print_in_an_empty_folder(string page, int commands) =>
        Assert.Equal(commands, new Walkthrough(folder.Path).Follow(page));

    [LongTheory]
    [InlineData("docs/usage.md", 3)]
    [InlineData("docs/review.md", 7)]
    [InlineData("docs/extras.md", 1)]
    public void A_page_shows_what_its_commands_print_in_a_clone(string page, int commands)
    {
        folder.CopyFrom(Checkout.At("config"), "config");
        folder.CopyFrom(Checkout.At("docs/examples"), "docs/examples");
        foreach (string file in Directory.GetFiles(Checkout.Root, "Pulumi*.yaml"))
        {
            folder.Write(Path.GetFileName(file), File.ReadAllText(file));
        }

        var shell = new Shell(folder.Path);
        shell.Git("init");
        shell.Git("add", ".");
        shell.Git("commit", "-m", "Rules");
        Assert.Equal(commands, new Walkthrough(folder.Path).Follow(page));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        static IEnumerable<string> Anchors(string page) =>
            Regex
                .Matches(File.ReadAllText(page), "(?m)^#+ (.+)")
                .Select(title => Regex.Replace(title.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", ""))
                .Select(title => title.Replace(' ', '-'));
        var links =
            from page in Pages
            from link in Regex.Matches(File.ReadAllText(page), @"\]\(([^)#]*)#?([^)]*)\)")
            let file = link.Groups[1].Value
            select (page, Target: file == "" ? page : Path.Combine(page, "..", file), Anchor: link.Groups[2].Value);
        Assert.NotEmpty(links);
        Assert.All(links, link =>
        {
            Assert.True(Path.Exists(Path.GetFullPath(link.Target)));
            Assert.True(link.Anchor == "" || Anchors(Path.GetFullPath(link.Target)).Contains(link.Anchor));
        });
    }

    [Fact]
    public void The_README_lists_every_page() =>
        Assert.All(Pages.SkipLast(1), page =>
            Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Checkout.At("README.md")))
        );
}
