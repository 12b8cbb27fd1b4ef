using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Scaffolding;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Deploy.Runs;
using Infra.Stacks.Review;

namespace Infra.Cli.Commands;

internal sealed class DeployCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly Option<bool> yes,
        refresh,
        destroy,
        dryRun,
        noWait;
    private readonly Option<string?> expect;
    private readonly AllOptions all;

    public DeployCommand()
        : base(
            "deploy",
            "Preview, check against EC2, show the change in traffic, ask, and run 'pulumi up'.",
            "sgctl deploy --stack dev"
        )
    {
        stack = new StackOptions(this, takesRules: false, takesConfig: false);
        yes = this.AddOption<bool>("--yes", null, "Do not ask");
        refresh = this.AddOption<bool>(
            "--refresh",
            null,
            "Also restore missing rules, and revoke the strays of exclusive groups"
        );
        destroy = this.AddOption<bool>("--destroy", null, "Delete all that the stack holds, through the same gate");
        dryRun = this.AddOption<bool>("--dry-run", null, "Show the changes and deploy nothing. Prints a hash of them "
            + "for --expect");
        expect = this.AddOption<string?>(
            "--expect",
            "DIGEST",
            "Deploy without asking, but only if the changes still match this digest from --dry-run"
        );
        noWait = this.AddOption<bool>(
            "--no-wait",
            null,
            "Close old traffic at once, even if another stack has not opened its end of the new traffic"
        );
        all = new AllOptions(this, stack, asksPulumi: true);
    }

    public override string[] ListsOnFailure => ["blockers", "differences", "opened", "closed", "imported", "waitsFor"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var approval = new Approval(parsed.Session)
        {
            IsDryRun = parsed.GetValue(dryRun),
            IsUnattended = parsed.GetValue(yes),
            Expected = Expected(parsed),
        };
        var surroundings = parsed.Surroundings;
        var context = new RunContext(approval, LiveOptions.AsPulumi(surroundings), StarterProgram.Starter, surroundings)
        {
            Mode = new DeployMode(parsed.GetValue(refresh), parsed.GetValue(destroy)),
            Source = parsed.Programs,
            NeverWaits = parsed.GetValue(noWait),
        };
        return all.Selection(parsed) is { } selection
            ? RunAll(parsed, reply, selection, context)
            : RunOne(parsed, reply, context);
    }

    // Once Pulumi has started, an error is the deployment's, and not the input's.
    private static bool HasBadInput(StackRun run) => !run.HasStarted && DeployOutput.HasBadInput(run.Diagnostics);

    private static StackRun RunOf(StackSpec spec, RunContext context, DiagnosticBag diagnostics)
    {
        ProjectLibraries.Check(spec.Files, diagnostics);
        var cli = new PulumiCli(spec.Files.Root, context.Surroundings, context.Approval.User);
        return new StackRun(spec, new PulumiStack(cli, spec.Loaded.FullName), context, diagnostics);
    }

    private int RunOne(ParseResult parsed, Reply reply, RunContext context)
    {
        var spec = stack.Load(parsed, reply.Diagnostics);
        context = context with { Stacks = [spec.Name], AsksBeforeCreating = true };
        var run = RunOf(spec, context, reply.Diagnostics);
        var deployment = new DeployRun([run], context);
        var output = new OneDeploymentOutput(run, deployment, context);
        bool isDone = reply.Diagnostics.Try(null, () => deployment.Run(() => reply.SendEarly(output.WriteReview)));
        bool wasRefused = run.Plan is null && reply.Diagnostics.HasErrors;
        return wasRefused || HasBadInput(run)
            ? reply.Fail()
            : reply.Send(isDone ? Reply.Fine : Reply.No, output.Json(isDone), text => output.WriteResult(text, isDone));
    }

    private int RunAll(ParseResult parsed, Reply reply, StackSelection selection, RunContext context)
    {
        AllOptions.Refuse(parsed, "--destroy");
        var replies = new StackReplies(parsed.Session, reply, selection.Folder, ListsOnFailure);
        var (stacks, clashes) = (all.Stacks(parsed, selection), selection.Clashes);
        context = context with { Stacks = stacks.Select(one => one.Name).ToHashSet() };
        var runs = stacks.ConvertAll(one =>
        {
            var diagnostics = replies.For(one).Diagnostics;
            diagnostics.AddRange(one.Spec.Loaded.Problems.Where(problem => problem.Code == Codes.OtherStack));
            diagnostics.AddRange(clashes.Of(one));
            return (Stack: one, Run: RunOf(one.Load(all.Organization(parsed)), context, diagnostics));
        });
        var deployment = new DeployRun(runs.ConvertAll(one => one.Run), context);
        var output = new ManyDeploymentsOutput(selection.Folder, runs, deployment);
        bool isDryRun = context.Approval.IsDryRun;
        void Show()
        {
            replies.Gather();
            reply.SendEarly(output.WriteReview);
        }

        bool isDone = reply.Diagnostics.Try(null, () => deployment.Run(Show));
        runs.ForEach(one => Keep(replies.For(one.Stack), one.Run, isDryRun));
        return replies.Send(
            Math.Max(replies.Worst, isDone ? Reply.Fine : Reply.No),
            new JsonFields(
                new DryRunJson(isDryRun),
                new WholeJson(isDone && !isDryRun, deployment.Digest, runs.Exists(one => one.Run.Question is not null)),
                new WaitsJson(deployment.WaitsFor),
                BlockersJson.Of(deployment.Blockers),
                new FilesJson(output.Files)
            ),
            text => output.WriteResult(text, isDryRun)
        );
    }

    private static void Keep(Reply reply, StackRun run, bool isDryRun)
    {
        bool waits = run.Status == StackStatus.PartlyDeployed && run.Holdback.Waits.Count > 0;
        int exitCode = waits || run.Status is StackStatus.Failed or StackStatus.Blocked ? Reply.No : Reply.Fine;
        var json = new JsonFields(
            new StatusJson(ManyDeploymentsOutput.NameOf(run.Status)),
            new DryRunJson(isDryRun),
            new DeployOutput(run.Shown).Json(run.Prepared.Digest),
            new DeployedJson(run.Status == StackStatus.Deployed, run.Revoked.Select(DifferenceJson.Of))
        );
        reply.Send(HasBadInput(run) ? Reply.BadInput : exitCode, json, _ => { });
    }

    // An empty one, as from a variable that is not set, must not count as none.
    private string? Expected(ParseResult parsed) =>
        parsed.GetValue(expect)?.Trim().ToLowerInvariant() switch
        {
            null => null,
            { Length: PlanDigest.Length } digest when digest.All(char.IsAsciiHexDigit) => digest,
            var other => throw Misuse($"{Wording.Quote(other)} is not a digest that 'sgctl deploy --dry-run' gave"),
        };
}
