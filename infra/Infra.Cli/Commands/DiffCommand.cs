using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Operations.Programs;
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
        if (Comparison.Of(Other(parsed, plan.Spec), plan, reply.Diagnostics) is not { } diff)
        {
            return reply.Fail();
        }

        var cuts = logs.Read(parsed, reply.Diagnostics, plan.Spec.Loaded.Provider, (live, files) =>
            diff.Before.Stack == plan.Stack
                ? CutConnections.Between(diff.Before, plan, live, files)
                : throw Misuse("flow logs are of one stack's groups: compare it with a revision or with rule files")
        );
        bool failsOnCut = parsed.GetValue(failOn) == "cut";
        if (failsOnCut && cuts is null)
        {
            throw Misuse("--fail-on cut needs evidence: add --flow-logs PATH");
        }

        if (diff.Resources.MayCutMore)
        {
            cuts?.BlindSpots.Add("the deployment itself may interrupt traffic, as the warning says");
        }

        bool isFine = failsOnCut ? cuts?.Verdict == CutVerdict.None : !diff.ChangesTraffic;
        var output = new DiffOutput($"{plan.Stack} against {diff.Other.Label}", diff.Traffic, diff.Resources)
        {
            HasEarlierStack = diff.Other.Spec is not null,
            Cuts = cuts is null ? null : new CutOutput(cuts),
        };
        return reply.Send(
            isFine ? Reply.Fine : Reply.No,
            output.Json,
            parsed.GetValue(format) == "markdown" ? output.WriteMarkdown : output.WriteText
        );
    }

    private OtherSide Other(ParseResult parsed, StackSpec now) =>
        (parsed.GetValue(revision), parsed.GetValue(otherStack), parsed.GetValue(otherRules) ?? []) switch
        {
            ({ } name, null, []) => RevisionOrStack(parsed, now, name),
            (null, { } name, []) => OtherSide.OfStack(new DiskFiles(Stack.Root(parsed)), name),
            (null, null, [_, ..] paths) => Stack.RuleFiles(parsed).Length > 0
                ? new(Stack.Loose(parsed, now.Files, paths), Wording.List(paths))
                : OtherSide.WithFiles(now, paths.Select(parsed.Surroundings.At), Wording.List(paths)),
            _ => throw Misuse("give exactly one of --against, --against-stack and --against-rules"),
        };

    private OtherSide RevisionOrStack(ParseResult parsed, StackSpec now, string name)
    {
        string[] loose = Stack.RuleFiles(parsed);
        bool isStack = loose.Length == 0 && new PulumiProject(now.Files, new()).Stacks.Contains(name);
        if (!GitFiles.HasRevision(now.Files.Root, name, parsed.Surroundings))
        {
            return isStack
                ? OtherSide.OfStack(now.Files, name)
                : throw new InputException(
                    Codes.Usage,
                    $"{Wording.Quote(name)} is neither a git revision here nor a stack: check the name, or fetch it "
                        + "first"
                );
        }

        var git = isStack
            ? throw Misuse(
                $"{Wording.Quote(name)} is both a git revision and a stack: write --against-stack {name} for the "
                    + $"stack, or --against {name}~0 for the revision"
            )
            : new GitFiles(now.Files.Root, name, parsed.Surroundings);
        return loose.Length > 0
            ? new(Stack.Loose(parsed, git, loose), name) { IsRevision = true }
            : OtherSide.AtRevision(git, now.Stack, name);
    }
}
