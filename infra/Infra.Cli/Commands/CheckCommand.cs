using System.Collections.Concurrent;
using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Stacks.Programs;
using Infra.Stacks.Review;

namespace Infra.Cli.Commands;

internal sealed class CheckCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly Option<string?> format,
        against;
    private readonly AllOptions all;

    public CheckCommand()
        : base("check", "Report mistakes and findings.", "sgctl check --stack prod --format github")
    {
        stack = new StackOptions(this);
        format = this.AddChoice("--format", ["text", "github"], "'github' marks the rows in a pull request");
        against = this.AddOption<string?>(
            "--against",
            "REV",
            "Fail only on problems that are new since a git revision. Older ones are listed as known"
        );
        all = new AllOptions(this, stack);
    }

    public override string[] ListsOnFailure => [];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        if (all.Selection(parsed, runsNeighbours: true) is { } selection)
        {
            return RunAll(parsed, reply, selection);
        }

        var spec = stack.Load(parsed, reply.Diagnostics, runsNeighbours: true).ForReview();
        using var git = Start(parsed, reply, spec.Files.Root);
        IEnumerable<Diagnostic> Earlier()
        {
            var files = new GitFiles(spec.Files.Root, git);
            var neighbours = git.Stacks(files.Root, _ => parsed.Programs);
            var before = OtherSide.AtRevision(parsed.Programs, files, spec.Stack, neighbours, "").Spec;
            return before is null ? [] : Planner.Plan(before).Diagnostics;
        }

        return Send(reply, spec, Planner.Plan(spec), [], git is null ? null : Earlier);
    }

    // 'earlier' gives what the stack had in the revision to compare with, if there is one.
    private static int Send(
        Reply reply,
        StackSpec spec,
        PlanResult result,
        IEnumerable<Diagnostic> clashes,
        Func<IEnumerable<Diagnostic>>? earlier
    )
    {
        List<Diagnostic> found = [.. result.Diagnostics, .. clashes];
        var known = earlier is null || found.Count == 0 ? [] : KnownProblems.Among(found, earlier());
        reply.Known = earlier is null ? null : known;
        reply.Diagnostics.AddRange(found.Except(known));
        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        var news = reply.Diagnostics.Sorted();
        bool isBroken = spec.Loaded.Program.IsBroken && news.Exists(one => one.Code == Codes.UnseenCode);
        string name = reply.IsKept ? spec.Name : spec.Stack,
            totals = result.Draft is { } plan ? Phrases.Totals(plan) : "not deployable",
            rest = known.Count == 0 ? "" : $" and {Wording.Count(known.Count, "known problem")}",
            line = $"{name}: {totals}, with {Wording.Count(news.Count, "warning")}{rest}.";
        return reply.Send(isBroken ? Reply.No : Reply.Fine, null, text => text.WriteLine(Wording.Printable(line)));
    }

    private GitRevision? Start(ParseResult parsed, Reply reply, string folder)
    {
        bool marksRows = parsed.GetValue(format) == "github";
        reply.Annotate = marksRows ? diagnostic => GitHubAnnotation.Format(diagnostic, folder) : null;
        return parsed.GetValue(against) is { } name ? AllOptions.Revision(parsed, folder, name) : null;
    }

    private int RunAll(ParseResult parsed, Reply reply, StackSelection selection)
    {
        using var git = Start(parsed, reply, selection.Folder);
        var before = git?.Stacks(selection.Folder, selection.SourceOf, isWhole: true);
        var (clashes, earlierClashes) = (selection.Clashes, new Lazy<Clashes>(() => selection.ClashesIn(before!)));
        var replies = new StackReplies(parsed.Session, reply, selection.Folder, ListsOnFailure);
        var plans = new ConcurrentBag<Plan>();
        replies.Run(all.Stacks(parsed, selection), (one, own) =>
        {
            IEnumerable<Diagnostic> Earlier() =>
                before.Stack(one.Name) is { } old
                    ? Planner.Plan(old.Spec).Diagnostics.Concat(earlierClashes.Value.Of(old))
                    : [];
            var result = Planner.Plan(one.Spec);
            if (result.Draft is { } plan)
            {
                plans.Add(plan);
            }

            return Send(own, one.Spec, result, clashes.Of(one), before is null ? null : Earlier);
        });

        // That nothing has a use for a thing shows only where every stack could be planned.
        if (plans.Count == selection.Repository.Stacks.Count(one => one.IsOurs))
        {
            reply.Diagnostics.AddRange(new Unused(selection.Folder, [.. plans]).Find());
        }

        return replies.Send();
    }
}
