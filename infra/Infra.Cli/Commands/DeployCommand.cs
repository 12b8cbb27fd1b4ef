using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Scaffolding;
using Infra.Core.Spec;
using Infra.Operations.Deploying;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;

namespace Infra.Cli.Commands;

internal sealed class DeployCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly Option<bool> yes,
        refresh,
        dryRun;
    private readonly Option<string?> expect;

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
        dryRun = this.AddOption<bool>("--dry-run", null, "Stop before the question, and give the digest");
        expect = this.AddOption<string?>(
            "--expect",
            "DIGEST",
            "Go on, with no question, only if this is still what the dry run showed"
        );
    }

    public override string[] ListsOnFailure => ["blockers", "differences", "opened", "closed", "imported"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new DiskFiles(stack.Root(parsed));
        var approval = new Approval(new Confirmation())
        {
            IsDryRun = parsed.GetValue(dryRun),
            IsUnattended = parsed.GetValue(yes),
            Expected = Expected(parsed),
        };
        var mode = new DeployMode(parsed.GetValue(refresh));
        var cli = new PulumiCli(files.Root, ThisProcess.Surroundings, approval.User);
        var pulumi = new PulumiStack(cli, stack.Stack(parsed, files));
        ProjectLibraries.Check(files, reply.Diagnostics);
        var opener = new StackOpener(pulumi, reply.Diagnostics);
        if (opener.Plan(files, approval.IsDryRun ? null : approval.Confirm) is not { } plan)
        {
            return reply.Fail();
        }

        var outcome = new DeployRun(pulumi, LiveOptions.AsPulumi, approval, reply.Diagnostics).Run(
            plan,
            pulumi.State(),
            mode,
            prepared => reply.SendEarly(new DeployOutput(prepared).WriteReview)
        );
        return reply.Send(
            outcome.IsFine ? Reply.Fine : Reply.No,
            json =>
            {
                json.WriteBoolean("dryRun", approval.IsDryRun);
                new DeployOutput(outcome.Prepared).WriteJson(json);
                json.WriteBoolean("deployed", outcome.IsDeployed);
            },
            text =>
                text.Write(
                    !outcome.IsFine ? ""
                    : approval.IsDryRun
                        ? $"This was a dry run: nothing was deployed. Its digest is {outcome.Prepared.Digest}\n"
                    : Wording.Printable($"{plan.Stack} is deployed: {Phrases.Totals(plan)}.") + "\n"
                )
        );
    }

    // An empty one, as from a variable that is not set, must not count as none.
    private string? Expected(ParseResult parsed) =>
        parsed.GetValue(expect)?.Trim().ToLowerInvariant() switch
        {
            null => null,
            { Length: ChangeDigest.Length } digest when digest.All(char.IsAsciiHexDigit) => digest,
            var other => throw Misuse($"{Wording.Quote(other)} is not a digest that 'sgctl deploy --dry-run' gave"),
        };
}
