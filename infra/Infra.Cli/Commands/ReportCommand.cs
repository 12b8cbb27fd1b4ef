using System.Collections.Concurrent;
using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Report;
using Infra.Core.Planning;
using Infra.FlowLogs.Usage;
using Infra.Stacks.Programs;
using Infra.Stacks.Review;

namespace Infra.Cli.Commands;

internal sealed class ReportCommand : StackCommand
{
    private readonly Option<string> file;
    private readonly FlowLogOptions logs;

    public ReportCommand()
        : base(
            "report",
            "Write a page with a diagram, a matrix, the rules, quota use and findings.",
            "sgctl report --stack prod --out report.html"
        )
    {
        file = this.AddOption<string>("--out", "FILE", "An .html page, or an .md summary; with --all, the index");
        file.Required = true;
        logs = new FlowLogOptions(this);
        All = new AllOptions(this, Stack);
    }

    public override string[] ListsOnFailure => ["files"];

    protected override FindingPolicy Policy => FindingPolicy.List;

    protected override bool NeedsIds(ParseResult parsed) => logs.IsGiven(parsed);

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        string path = parsed.GetRequiredValue(file);
        bool isHtml = IsHtml(path);
        var usage = logs.Read(parsed, reply.Diagnostics, plan.Spec.Loaded.Provider, (live, logFiles) =>
            StackUsage.Of(plan, live, logFiles)
        );
        var content = new ReportContent(plan, reply.Diagnostics.Sorted(), usage)
        {
            Source = GitRevision.Describe(plan.Spec.Files.Root, parsed.Surroundings),
        };
        var files = parsed.Session.Files();
        files.Write(path, isHtml ? HtmlReport.Write(content) : MarkdownReport.Write(content));
        files.Commit();
        return Send(reply, path);
    }

    protected override int RunAll(ParseResult parsed, StackSelection selection, StackReplies replies)
    {
        AllOptions.Refuse(parsed, "--flow-logs");
        string path = parsed.GetRequiredValue(file);
        var (isHtml, pages) = (IsHtml(path), new ConcurrentDictionary<RepositoryStack, ReportContent>());
        string? source = GitRevision.Describe(selection.Folder, parsed.Surroundings);
        var index = new ReportIndex(path, source);
        RunEach(parsed, selection, replies, (stack, reply, plan) =>
        {
            pages[stack] = new(plan, reply.Diagnostics.Sorted(), null) { Source = source, Name = stack.Name };
            return Send(reply, index.PathOf(stack));
        });

        var files = parsed.Session.Files();
        foreach (var (stack, page) in pages)
        {
            files.Write(index.PathOf(stack), isHtml ? HtmlReport.Write(page) : MarkdownReport.Write(page));
        }

        var entries = replies.All.Select(one => (one.Key, pages.GetValueOrDefault(one.Key)));
        files.Write(path, isHtml ? index.Html(entries) : index.Markdown(entries));
        files.Commit();
        string wrote = $"Wrote {path}, and {Wording.Count(pages.Count, "page")} beside it.";
        return replies.Send(replies.Worst, new FilesJson([path]), text => text.WriteLine(Wording.Printable(wrote)));
    }

    private static int Send(Reply reply, string path) =>
        reply.Send(
            reply.Diagnostics.HasErrors ? Reply.No : Reply.Fine,
            new FilesJson([path]),
            text => text.WriteLine(Wording.Printable($"Wrote {path}."))
        );

    private bool IsHtml(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".html" or ".htm" => true,
            ".md" => false,
            _ => throw Misuse("the file's name must end in .html or .md"),
        };
}
