using System.Collections.Concurrent;
using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.FlowLogs.Usage;
using Infra.Stacks.Programs;
using Infra.Stacks.Review;

namespace Infra.Cli.Commands;

internal sealed class DiffCommand : StackCommand
{
    private readonly Option<string?> revision,
        otherStack,
        format;
    private readonly Option<string[]> otherRules,
        failOn;
    private readonly FlowLogOptions logs;

    public DiffCommand()
        : base(
            "diff",
            "Show what a change opens, closes and weakens. Exits 1 if traffic changes.",
            "sgctl diff --stack prod --against origin/main --format markdown"
        )
    {
        revision = this.AddOption<string?>(
            "--against",
            "REF",
            "A git revision or a date such as 2031-02-01 to compare with, or else a stack's name"
        );
        otherStack = this.AddOption<string?>("--against-stack", "NAME", "Another stack to compare with");
        otherRules = this.AddRareOption<string[]>(
            "--against-rules",
            "FILE",
            "Other rule files to compare with; repeatable"
        );
        format = this.AddChoice("--format", ["text", "markdown"], "'markdown' is for a pull request");
        failOn = this.AddOption<string[]>(
            "--fail-on",
            "WHAT",
            "When to exit 1: change, cut (needs flow logs), exceptions, or one kind of exception such as waiver. An "
                + "edit that cannot be deployed always exits 1, and blocked makes that the only case; repeatable "
                + "[default: change]"
        );
        All = new AllOptions(this, Stack);
        logs = new FlowLogOptions(this);
    }

    public override string[] ListsOnFailure => ["opened", "closed"];

    protected override FindingPolicy Policy => FindingPolicy.Ignore;

    protected override bool NeedsIds(ParseResult parsed) => logs.IsGiven(parsed);

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        using var git = parsed.GetValue(revision) is { } name
            ? GitRevision.Find(plan.Spec.Files.Root, name, parsed.Surroundings)
            : null;
        if (Comparison.Of(Other(parsed, plan.Spec, git), plan, reply.Diagnostics) is not { } diff)
        {
            return reply.Fail();
        }

        var cuts = logs.Read(parsed, reply.Diagnostics, plan.Spec.Loaded.Provider, (live, files) =>
            diff.Before.Stack == plan.Stack
                ? CutConnections.Between(diff.Before, plan, live, files)
                : throw Misuse("flow logs belong to one stack's groups: compare that stack with a revision or with "
                    + "rule files")
        );
        if (diff.Resources.MayCutMore)
        {
            cuts?.BlindSpots.Add("the deployment itself may interrupt traffic, as the warning says");
        }

        var output = Output(diff, cuts);
        return reply.Send(
            ExitCode(FailOn(parsed), diff, cuts),
            output.Json,
            parsed.GetValue(format) == "markdown" ? output.WriteMarkdown : output.WriteText
        );
    }

    protected override int RunAll(ParseResult parsed, StackSelection selection, StackReplies replies)
    {
        AllOptions.Refuse(parsed, "--against-stack", "--against-rules", "--flow-logs");
        string name = parsed.GetValue(revision) ?? parsed.GetValue<string?>("--changed-since")
            ?? throw Misuse("give --against REV");
        var failures = FailOn(parsed);
        using var git = AllOptions.Revision(parsed, selection.Folder, name);
        var earlier = git.Stacks(selection.Folder, selection.SourceOf);
        var outputs = new ConcurrentDictionary<RepositoryStack, (DiffOutput Output, string Change)>();
        int Send(RepositoryStack stack, Reply reply, Comparison? diff, string change)
        {
            if (diff is null)
            {
                return reply.Fail();
            }

            outputs[stack] = (Output(diff, null), change);
            var json = new JsonFields(new StackChangeJson(change), outputs[stack].Output.Json);
            return reply.Send(ExitCode(failures, diff, null), json, _ => { });
        }

        var deleted = selection.In(earlier).FindAll(stack => selection.Repository.Stack(stack.Name)?.IsOurs != true);
        int Compare(RepositoryStack stack, Reply reply, Plan plan)
        {
            var before = earlier.Stack(stack.Name) is { IsOurs: true } found ? found.Spec : null;
            if (before is not null && Neighbours.PlanOf(before).Plan is null)
            {
                // An edit that fixes a stack must be able to pass the review.
                string why = $"the stack has errors in {name}, so sgctl cannot tell what changes";
                reply.Diagnostics.Warn(Codes.NoEarlierStack, null, $"{why}: 'sgctl deploy --dry-run' shows it");
                return reply.Fail(failures.SetEquals(["blocked"]) ? Reply.Fine : Reply.No);
            }

            var other = new OtherSide(before, name) { IsRevision = true, IsFoundByName = true };
            return Send(stack, reply, Comparison.Of(other, plan, reply.Diagnostics), before is null ? "added" : "kept");
        }

        RunEach(parsed, selection, replies, Compare, mayBeNone: deleted.Count > 0);
        replies.Run(deleted, (stack, reply) =>
            Send(stack, reply, Comparison.OfDeleted(new(stack.Spec, name), reply.Diagnostics), "deleted")
        );
        var compared = replies.All.Select(one => one.Key).Where(outputs.ContainsKey).ToList();
        List<string> Names(string change) =>
            [.. compared.Where(stack => outputs[stack].Change == change).Select(stack => stack.Name)];
        var output = new ManyDiffsOutput(selection.Folder, compared.ConvertAll(one => (one, outputs[one].Output)))
        {
            Against = name,
            Added = Names("added"),
            Deleted = Names("deleted"),
            Failed = [.. replies.All.Select(one => one.Key).Except(compared).Select(stack => stack.Name)],
        };
        return replies.Send(
            replies.Worst,
            null,
            parsed.GetValue(format) == "markdown"
                ? text => output.WriteMarkdown(text, replies.Diagnostics)
                : output.WriteText
        );
    }

    private static DiffOutput Output(Comparison diff, CutConnections? cuts) =>
        new($"{diff.After.Stack} against {diff.Other.Label}", diff.Traffic, diff.Resources)
        {
            HasEarlierStack = diff.Other.Spec is not null,
            Cuts = cuts is null ? null : new CutOutput(cuts),
            HasUnseenCode = diff.After.HasUnseenCode,
            Exceptions = diff.Exceptions,
        };

    private static int ExitCode(HashSet<string> failOn, Comparison diff, CutConnections? cuts) =>
        diff.Resources.IsBlocked
        || (failOn.Contains("change") && diff.ChangesTraffic)
        || (failOn.Contains("cut") && cuts!.Verdict != CutVerdict.None)
        || diff.Exceptions.Exists(one => failOn.Contains("exceptions") || failOn.Contains(one.Kind))
            ? Reply.No
            : Reply.Fine;

    private HashSet<string> FailOn(ParseResult parsed)
    {
        string[] known = ["change", "cut", "blocked", "exceptions", .. Weakenings.Kinds];
        HashSet<string> given = [.. (parsed.GetValue(failOn) ?? []).SelectMany(list => list.Split(','))];
        if (given.Except(known).FirstOrDefault() is { } wrong)
        {
            throw Misuse($"--fail-on takes {string.Join(", ", known)}, and not {Wording.Quote(wrong)}");
        }

        if (given.Contains("cut") && !logs.IsGiven(parsed))
        {
            throw Misuse("--fail-on cut needs evidence: add --flow-logs PATH");
        }

        return given.Count == 0 ? ["change"] : given;
    }

    private OtherSide Other(ParseResult parsed, StackSpec now, GitRevision? git) =>
        (parsed.GetValue(revision), parsed.GetValue(otherStack), parsed.GetValue(otherRules) ?? []) switch
        {
            ({ } name, null, []) => RevisionOrStack(parsed, now, name, git),
            (null, { } name, []) => OfStack(parsed, name),
            (null, null, [_, ..] paths) => Stack.RuleFiles(parsed).Length > 0
                ? new(Stack.Loose(parsed, now.Files, paths), Wording.List(paths))
                : OtherSide.WithFiles(parsed.Programs, now, paths.Select(parsed.Surroundings.At), Wording.List(paths)),
            _ => throw Misuse("give exactly one of --against, --against-stack and --against-rules"),
        };

    private OtherSide OfStack(ParseResult parsed, string name)
    {
        string root = Stack.Root(parsed);
        var neighbours = Repository.Around(root, StackOptions.SourceOf(parsed, root, !NeedsIds(parsed)));
        return OtherSide.OfStack(parsed.Programs, new DiskFiles(root), name, neighbours);
    }

    private OtherSide RevisionOrStack(ParseResult parsed, StackSpec now, string name, GitRevision? git)
    {
        string[] loose = Stack.RuleFiles(parsed);
        bool isStack = loose.Length == 0 && new PulumiProject(now.Files, new()).Stacks.Contains(name);
        if (git is null)
        {
            return isStack
                ? OfStack(parsed, name)
                : throw new InputException(
                    Codes.Usage,
                    $"{Wording.Quote(name)} is neither a git revision here nor a stack: check the name, or fetch it "
                        + "first"
                );
        }

        var files = new GitFiles(now.Files.Root, git);
        var neighbours = git.Stacks(files.Root, StackOptions.SourceOf(parsed, files.Root, !NeedsIds(parsed)));
        if (isStack)
        {
            throw Misuse(
                $"{Wording.Quote(name)} is both a git revision and a stack: write --against-stack {name} for the "
                    + $"stack, or --against {name}~0 for the revision"
            );
        }

        return loose.Length > 0
            ? new(Stack.Loose(parsed, files, loose), name) { IsRevision = true }
            : OtherSide.AtRevision(parsed.Programs, files, now.Stack, neighbours, name);
    }
}
