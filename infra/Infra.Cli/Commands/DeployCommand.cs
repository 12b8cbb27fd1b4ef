using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Scaffolding;
using Infra.Core.Spec;
using Infra.Operations.Deploying;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Review;

namespace Infra.Cli.Commands;

internal sealed class DeployCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly Option<bool> yes,
        refresh,
        destroy,
        dryRun;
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
        dryRun = this.AddOption<bool>("--dry-run", null, "Stop before the question, and give the digest");
        expect = this.AddOption<string?>(
            "--expect",
            "DIGEST",
            "Go on, with no question, only if this is still what the dry run showed"
        );
        all = new AllOptions(this, stack, asksPulumi: true);
    }

    public override string[] ListsOnFailure => ["blockers", "differences", "opened", "closed", "imported"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var approval = new Approval(parsed.Session)
        {
            IsDryRun = parsed.GetValue(dryRun),
            IsUnattended = parsed.GetValue(yes),
            Expected = Expected(parsed),
        };
        var mode = new DeployMode(parsed.GetValue(refresh), parsed.GetValue(destroy));
        if (all.Selection(parsed) is { } selection)
        {
            return RunAll(parsed, reply, selection, approval, mode);
        }

        var files = new DiskFiles(stack.Root(parsed));
        var cli = new PulumiCli(files.Root, parsed.Surroundings, approval.User);
        var pulumi = new PulumiStack(cli, stack.Stack(parsed, files));
        ProjectLibraries.Check(files, reply.Diagnostics);
        var readEc2 = LiveOptions.AsPulumi(parsed.Surroundings);
        var opener = new StackOpener(files, pulumi, readEc2, reply.Diagnostics);
        void Show(PreparedDeployment prepared) => reply.SendEarly(new DeployOutput(prepared).WriteReview);
        if (opener.Open(mode, approval) is var (plan, state))
        {
            var run = new DeployRun(pulumi, readEc2, approval, reply.Diagnostics);
            string done = mode.Destroys ? "is destroyed, and holds nothing" : $"is deployed: {Phrases.Totals(plan)}";
            return Send(reply, run.Run(plan, state, mode, Show), approval, $"{plan.Stack} {done}.");
        }

        if (opener.Refusal is not { } refusal)
        {
            return reply.Fail();
        }

        var refused = new PreparedDeployment(new GateResult { Blockers = { refusal } });
        Show(refused);
        return Send(reply, new DeployOutcome(refused), approval, "");
    }

    private int RunAll(ParseResult parsed, Reply reply, Selection selection, Approval approval, DeployMode mode)
    {
        AllOptions.Refuse(parsed, "--destroy");
        var replies = new StackReplies(parsed.Session, reply, selection.Folder, ListsOnFailure);
        var (organization, readEc2) = (all.Organization(parsed), LiveOptions.AsPulumi(parsed.Surroundings));
        var runs = all.Stacks(parsed, selection).ConvertAll(one =>
        {
            var diagnostics = replies.For(one).Diagnostics;
            ProjectLibraries.Check(one.Files, diagnostics);
            var cli = new PulumiCli(one.Files.Root, parsed.Surroundings, approval.User);
            return new StackRun(one, new PulumiStack(cli, one.In(organization)), readEc2, approval, diagnostics);
        });
        var deployment = new RepositoryDeployment(runs, approval, organization, parsed.Surroundings);
        var output = new ManyDeploymentsOutput(selection.Folder, runs, deployment);
        void Show()
        {
            replies.Gather();
            reply.SendEarly(output.WriteReview);
        }

        bool isFine = reply.Diagnostics.Try(null, () => deployment.Run(mode, selection.Clashes, Show));
        runs.ForEach(run => Keep(replies.For(run.Stack), run, approval));
        return replies.Send(
            Math.Max(replies.Worst, isFine ? Reply.Fine : Reply.No),
            new JsonFields(
                new DryRunJson(approval.IsDryRun),
                new WholeJson(isFine && !approval.IsDryRun, deployment.Digest),
                BlockersJson.Of(deployment.Blockers),
                new FilesJson(output.Files)
            ),
            text => output.WriteResult(text, approval.IsDryRun)
        );
    }

    private static void Keep(Reply reply, StackRun run, Approval approval)
    {
        var outcome = new DeployOutcome(run.Prepared)
        {
            IsDeployed = run.Status == StackStatus.Deployed,
            Revoked = run.Revoked,
        };
        bool isBadInput = run.Diagnostics.Sorted().Exists(found =>
            found.Severity == Severity.Error && found.Code != Codes.Pulumi && !found.IsFinding()
        );
        int exitCode =
            isBadInput ? Reply.BadInput
            : run.Status is StackStatus.Failed or StackStatus.Blocked ? Reply.No
            : Reply.Fine;
        var status = new StatusJson(ManyDeploymentsOutput.NameOf(run.Status));
        reply.Send(exitCode, new JsonFields(status, JsonOf(outcome, approval)), _ => { });
    }

    private static JsonFields JsonOf(DeployOutcome outcome, Approval approval) =>
        new(
            new DryRunJson(approval.IsDryRun),
            new DeployOutput(outcome.Prepared).Json,
            new DeployedJson(outcome.IsDeployed, outcome.Revoked.Select(DifferenceJson.Of))
        );

    private static int Send(Reply reply, DeployOutcome outcome, Approval approval, string success) =>
        reply.Send(
            outcome.IsFine ? Reply.Fine : Reply.No,
            JsonOf(outcome, approval),
            text =>
            {
                text.WriteSection("'exclusive' has revoked:", outcome.Revoked.Select(stray => $"  {stray.Message}"));
                if (outcome.IsFine)
                {
                    string digest = outcome.Prepared.Digest is { } known ? $" Its digest is {known}" : "";
                    string last = approval.IsDryRun ? $"This was a dry run: nothing was deployed.{digest}" : success;
                    text.WriteLine(Wording.Printable(last));
                }
            }
        );

    // An empty one, as from a variable that is not set, must not count as none.
    private string? Expected(ParseResult parsed) =>
        parsed.GetValue(expect)?.Trim().ToLowerInvariant() switch
        {
            null => null,
            { Length: PlanDigest.Length } digest when digest.All(char.IsAsciiHexDigit) => digest,
            var other => throw Misuse($"{Wording.Quote(other)} is not a digest that 'sgctl deploy --dry-run' gave"),
        };
}
