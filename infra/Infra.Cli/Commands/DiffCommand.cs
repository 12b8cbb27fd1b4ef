using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Review;
using Infra.Operations.Usage;

namespace Infra.Cli.Commands;

internal sealed class DiffCommand : StackCommand
{
    private readonly Option<string?> revision,
        otherStack,
        format,
        failOn;
    private readonly Option<string[]> otherRules;
    private readonly FlowLogOptions logs;

    public DiffCommand()
        : base(
            "diff",
            "Show the traffic that a change opens and closes. Exits 1 if there is any.",
            "sgctl diff --stack prod --against origin/main --format markdown"
        )
    {
        revision = this.AddOption<string?>(
            "--against",
            "REF",
            "A git revision to compare with, or else a stack's name"
        );
        otherStack = this.AddOption<string?>("--against-stack", "NAME", "Another stack to compare with");
        otherRules = this.AddRareOption<string[]>(
            "--against-rules",
            "FILE",
            "Other rule files to compare with; repeatable"
        );
        format = this.AddChoice("--format", ["text", "markdown"], "'markdown' is for a pull request");
        failOn = this.AddChoice(
            "--fail-on",
            ["change", "cut"],
            "'cut' exits 1 only if flow logs show a cut, or cannot tell"
        );
        logs = new FlowLogOptions(this);
    }

    public override string[] ListsOnFailure => ["opened", "closed"];

    protected override FindingPolicy Policy => FindingPolicy.Ignore;

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        var (spec, label) = Earlier(parsed, plan.Spec);
        var before = spec is null ? new Plan(new StackSpec(plan.Stack, plan.Spec.Files)) : Plan(spec, label, reply);
        if (before is null)
        {
            return reply.Fail();
        }

        if (before.IsIncomplete || plan.IsIncomplete)
        {
            throw new InputException(CommandMessages.DiffLacksSettings());
        }

        var traffic = TrafficDiff.Between(before, plan);
        var resources = ResourceDiff.Between(before, plan, isSameStack: before.Stack == plan.Stack);
        if (spec is null)
        {
            resources.Warnings.Add(
                new Diagnostic(Severity.Warning, CommandMessages.NoStackAtRevision(plan.Stack, label), null)
            );
        }

        if (parsed.GetValue(revision) is not null && before.Stack == plan.Stack)
        {
            resources.Warnings.AddRange(GoneFiles.Find(before.RulesByFile, plan, traffic.ClosedRules().ContainsKey));
        }

        reply.Diagnostics.AddRange(resources.Warnings);
        var cuts = logs.Read(parsed, reply.Diagnostics, plan.Spec.Loaded.Provider, (live, files) =>
            before.Stack == plan.Stack
                ? CutConnections.Between(before, plan, live, files)
                : throw Misuse(CommandMessages.FlowLogsOfTwoStacks())
        );
        bool failsOnCut = parsed.GetValue(failOn) == "cut";
        if (failsOnCut && cuts is null)
        {
            throw Misuse(CommandMessages.CutNeedsLogs());
        }

        if (resources.MayCutMore)
        {
            cuts?.BlindSpots.Add("the deployment itself may interrupt traffic, as the warning says");
        }

        bool isFine = failsOnCut ? cuts?.Verdict == CutVerdict.None : traffic.IsEmpty && !resources.MayCutMore;
        var output = new DiffOutput($"{plan.Stack} against {label}", traffic, resources)
        {
            HasEarlierStack = spec is not null,
            Cuts = cuts is null ? null : new CutOutput(cuts),
        };
        return reply.Send(
            isFine ? Reply.Fine : Reply.No,
            output.WriteJson,
            parsed.GetValue(format) == "markdown" ? output.WriteMarkdown : output.WriteText
        );
    }

    // Only the other side's errors matter. Its warnings are about files that the user is not changing.
    private static Plan? Plan(StackSpec spec, string label, Reply reply)
    {
        var result = Planner.PlanWithoutFindings(spec);
        reply.Diagnostics.AddRange(
            result
                .Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error)
                .Select(diagnostic => diagnostic with { Message = $"in {label}: {diagnostic.Message}" })
        );
        return result.Plan;
    }

    /// <summary>The other side, or null for a revision that does not have the stack yet.</summary>
    private (StackSpec? Spec, string Label) Earlier(ParseResult parsed, StackSpec now)
    {
        string[] loose = Stack.RuleFiles(parsed);
        switch (parsed.GetValue(revision), parsed.GetValue(otherStack), parsed.GetValue(otherRules) ?? [])
        {
            case ({ } name, null, [])
                when loose.Length == 0
                    && GitFiles.HasRevision(now.Files.Root, name)
                    && new PulumiProject(now.Files, new()).Stacks.Contains(name):
                throw Misuse(CommandMessages.RevisionAndStack(name));
            case ({ } name, null, []) when GitFiles.HasRevision(now.Files.Root, name):
                var git = new GitFiles(now.Files.Root, name);
                return (loose.Length > 0 ? Stack.Loose(parsed, git, loose) : AtRevision(git, now.Stack), name);
            case ({ } name, null, [])
                when loose.Length > 0 || !new PulumiProject(now.Files, new()).Stacks.Contains(name):
                throw new InputException(CommandMessages.NeitherRevisionNorStack(name));
            case ({ } name, null, []):
                return (StackLoader.Load(now.Files, name), $"the stack {name}");
            case (null, { } name, []):
                return (StackLoader.Load(new DiskFiles(Stack.Root(parsed)), name), $"the stack {name}");
            case (null, null, [_, ..] paths):
                return (
                    loose.Length > 0 ? Stack.Loose(parsed, now.Files, paths) : WithFiles(now, paths),
                    Wording.List(paths)
                );
            default:
                throw Misuse(CommandMessages.OneSideToCompare());
        }
    }

    private static StackSpec? AtRevision(GitFiles git, string stack) =>
        (git.Exists("Pulumi.yaml") || git.Exists("Pulumi.yml"))
        && git.Exists(new PulumiProject(git, new()).StackFile(stack))
            ? StackLoader.Load(git, stack)
            : null;

    // The other files take the place of the stack's, and see the same variables and groups.
    private static StackSpec WithFiles(StackSpec now, string[] paths)
    {
        var spec = StackLoader.Load(now.Files, now.Stack);
        var here = new DiskFiles(".");

        // An earlier copy of the stack's one file has the same columns.
        var entry = spec.AllSources.ToList() is [var only] ? only : new RuleSource("");
        spec.RuleFiles.Clear();
        spec.RuleSources.Clear();
        Array.ForEach(paths, path =>
            spec.RuleSources.Add(entry with { Path = Path.GetRelativePath(now.Files.Root, here.FullPath(path)) })
        );
        return spec;
    }
}
