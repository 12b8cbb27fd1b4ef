using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Report;
using Infra.Core.Planning;
using Infra.Operations.Usage;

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
        file = this.AddOption<string>("--out", "FILE", "An .html page, or an .md summary");
        file.Required = true;
        logs = new FlowLogOptions(this);
    }

    public override string[] ListsOnFailure => ["files"];

    protected override FindingPolicy Policy => FindingPolicy.List;

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        string path = parsed.GetRequiredValue(file);
        Func<ReportContent, string> write = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".html" or ".htm" => HtmlReport.Write,
            ".md" => MarkdownReport.Write,
            _ => throw Misuse("the file's name must end in .html or .md"),
        };
        var usage = logs.Read(parsed, reply.Diagnostics, plan.Spec.Loaded.Provider, (live, logFiles) =>
            StackUsage.Of(plan, live, logFiles)
        );
        var files = parsed.Session.Files();
        files.Write(path, write(new ReportContent(plan, reply.Diagnostics.Sorted(), usage)));
        files.Commit();
        return reply.Send(
            reply.Diagnostics.HasErrors ? Reply.No : Reply.Fine,
            new FilesJson([path]),
            text => text.WriteLine(Wording.Printable($"Wrote {path}."))
        );
    }
}
